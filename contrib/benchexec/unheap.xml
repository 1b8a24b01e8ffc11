<?xml version="1.0"?>
<!DOCTYPE benchmark PUBLIC "+//IDN sosy-lab.org//DTD BenchExec benchmark 1.9//EN" "https://www.sosy-lab.org/benchexec/benchmark-1.9.dtd">
<!-- SV-COMP's limits. The paths are relative to this file, and lead to a folder of tasks beside the checkout. -->
<benchmark tool="unheap_benchexec.tool" timelimit="15 min" hardtimelimit="16 min" memlimit="15 GB" cpuCores="4">
  <resultfiles>**/witness.*</resultfiles>

  <rundefinition name="paper">
    <tasks>
      <includesfile>../../../shared/sv-benchmarks/paper.set</includesfile>
      <propertyfile>../../../shared/sv-benchmarks/properties/unreach-call.prp</propertyfile>
    </tasks>
  </rundefinition>
  <rundefinition name="reach-extra">
    <tasks>
      <includesfile>../../../shared/sv-benchmarks/reach-extra.set</includesfile>
      <propertyfile>../../../shared/sv-benchmarks/properties/unreach-call.prp</propertyfile>
    </tasks>
  </rundefinition>
  <rundefinition name="memsafety">
    <tasks>
      <includesfile>../../../shared/sv-benchmarks/memsafety.set</includesfile>
      <propertyfile>../../../shared/sv-benchmarks/properties/valid-memsafety.prp</propertyfile>
    </tasks>
  </rundefinition>
  <rundefinition name="memcleanup">
    <tasks>
      <includesfile>../../../shared/sv-benchmarks/memcleanup.set</includesfile>
      <propertyfile>../../../shared/sv-benchmarks/properties/valid-memcleanup.prp</propertyfile>
    </tasks>
  </rundefinition>
  <rundefinition name="arrays">
    <tasks>
      <includesfile>../../../shared/sv-benchmarks/arrays.set</includesfile>
      <propertyfile>../../../shared/sv-benchmarks/properties/valid-memsafety.prp</propertyfile>
    </tasks>
  </rundefinition>

  <columns>
    <column title="engine">engine</column>
    <column title="encoding">encoding</column>
  </columns>
</benchmark>
