#!/usr/bin/env python3
"""Counts the lines that unheap-check is built from, by library, and those of the whole product and of the tests.

Every line counts, blank ones and comments too, in headers, sources and the C models of the library.
"""

import argparse
import re
from collections.abc import Iterable
from pathlib import Path

import tasksets

CODE_SUFFIXES = {".c", ".cpp", ".css", ".h", ".js", ".sh"}
CHECKER = "tools/unheap-check"


def lines_in(folders: Iterable[Path]) -> int:
    files = [file for folder in folders for file in folder.rglob("*") if file.suffix in CODE_SUFFIXES]
    return sum(file.read_bytes().count(b"\n") for file in files)


def trusted_libraries(root: Path) -> list[str]:
    """The folders of the libraries that unheap-check links, in the order in which they are built."""
    linked = re.findall(r"set\(trusted ([^)]*)\)", (root / CHECKER / "CMakeLists.txt").read_text())[0].split()
    folders = re.findall(r"^unheap_add_library\(([\w/]+)", (root / "lib/CMakeLists.txt").read_text(), re.MULTILINE)
    return [folder for folder in folders if Path(folder).name in linked]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("root", nargs="?", type=Path, default=tasksets.ROOT, help="a checkout (default: this one)")
    root = parser.parse_args().root

    counts = {name: lines_in([root / "lib" / name, root / "include/unheap" / name]) for name in trusted_libraries(root)}
    counts[CHECKER] = lines_in([root / CHECKER])
    counts["All of unheap-check"] = sum(counts.values())
    counts["The product"] = lines_in(root / folder for folder in ("include", "lib", "tools"))
    counts["The tests"] = lines_in([root / "test"])
    print(tasksets.markdown_table([["Part", "Lines"], *([name, f"{count:,}"] for name, count in counts.items())]))


if __name__ == "__main__":
    main()
