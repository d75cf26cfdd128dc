"""Ends the target `place` with an error if the routed design is slower than the clock, in MHz, that is given."""

import re
import sys
from pathlib import Path

# nextpnr gives the clock after placing, and then after routing.
*_, routed = re.findall(r"Max frequency for clock .*: ([\d.]+) MHz", Path("next.log").read_text())
if float(routed) < float(sys.argv[1]):
    sys.exit(f"FAIL: {routed} MHz is below {sys.argv[1]}")
print(f"PASS: {routed} MHz")
