"""The list of planted bugs, and where `verify` reports one."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bench import MODULES, RTL, pppolar
from sites import Module


@dataclass(frozen=True, eq=False)
class Bug:
    design: str
    kind: str
    name: str
    module: Module
    site: int
    source: str
    """The module's file with the bug."""
    proofs: list[list[str]] = field(default_factory=list)


def rows(file: str, separator: str) -> list[list[str]]:
    return [line.split(separator) for line in (RTL / "faults" / file).read_text().splitlines() if line[0] != "#"]


# The arguments of `vectors` for each small design.
DESIGNS = {name: arguments for name, *arguments in rows("designs.txt", "|")}


def read_bugs(modules: Mapping[str, Module]) -> list[Bug]:
    """Plants each in its module, and so fails if one no longer applies."""
    bugs: list[Bug] = []
    for design, *fields in rows("planted.txt", "\t"):
        if not design:
            bugs[-1].proofs.append(fields)
            continue
        kind, name, what, right, wrong = fields
        if design not in DESIGNS or (module := modules.get(f"ppp_{name}")) is None:
            raise RuntimeError(f"planted.txt has a bug in ppp_{name} of the design {design}, and there is none such")
        source = (RTL / f"dut/{module.name}.sv").read_text().replace(right, wrong)
        bugs.append(Bug(design, kind, f"{name}: {what}", module, module.plant(right, wrong), source))
    return bugs


def first_cycles(bug: Bug, design: Sequence[str], frame: int, folder: Path) -> tuple[str, str]:
    """In a frame that fails: the cycle that `verify` blames, and the first in which an unchanged twin differs."""
    pppolar("vectors", *design, "--mix", "--index", frame, "--out", folder / "set")
    wrapper, probe, first_act = (RTL / "tb/ppp_wrapper.sv").read_text(), "ppp_trace u_trace", folder / "first_act"
    twin = "".join([re.sub(f"{probe}.*", "", wrapper), *(file.read_text() for file in MODULES)])
    twin = re.sub(rf"\bppp_(wrapper|{'|'.join(file.stem[4:] for file in MODULES)})\b", r"gold_\1", twin)
    monitor = (RTL / "faults/ppp_first_act.sv").read_text().replace("FIRST_ACT_FILE", str(first_act))
    wrapper = wrapper.replace(probe, f"ppp_first_act u_first_act (); {probe}")
    (folder / "dut.sv").write_text(f"{bug.source}{wrapper}`ifdef PPP_DEBUG\n{twin}{monitor}`endif\n")
    # Icarus builds at once, and one frame is quick.
    dut = ["--sim", "icarus", "--dut", folder / "dut.sv", "--debug-out", folder / "debug"]
    blamed = re.search(r'"model":"(?:load|\w+ cycle=(\d+)) ', pppolar("verify", folder / "set", *dut, may_fail=True))
    # A difference while loading has no cycle, which the monitor writes as -1.
    return (blamed[1] or "-1") if blamed else "none", first_act.read_text().strip() if first_act.exists() else "never"
