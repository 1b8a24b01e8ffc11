"""BenchExec support for unheap."""
