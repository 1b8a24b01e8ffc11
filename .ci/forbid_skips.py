#!/usr/bin/env python3
"""Fails if CTest's JUnit report has a test that did not run, unless it needs SeaHorn or TriCera, which Debian lacks."""

import re
import sys
from xml.etree import ElementTree

EXCUSE = re.compile(r"the outside verifier \S+ is not on PATH")

skipped = [case.get("name", "") for case in ElementTree.parse(sys.argv[1]).iter("testcase")
           if case.get("status") not in ("run", "fail") and not EXCUSE.search(case.findtext("system-out", ""))]
if skipped:
    sys.exit("These tests must not be skipped:\n  " + "\n  ".join(skipped))
