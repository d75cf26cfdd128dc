"""The two kinds of fault, and the bench that runs a vector set with one of them."""

import re
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sites import CHANGES, Module

RTL = Path(__file__).resolve().parent.parent
# The assertions of our RTL are left out, so that only the vectors can catch a fault.
VERILATOR = """verilator --cc --exe --build --prefix Vbench --top-module ppp_tb -DSYNTHESIS --no-timing
    -Wno-fatal -Wno-lint -Wno-style --x-assign unique --x-initial unique --unroll-count 8192 --unroll-stmts 200
    -MAKEFLAGS OPT_FAST=-O1"""
# As `verify` runs a set by default. +code_byte spares the bench a first reading of the whole set.
PLUSARGS = "+stall=20 +resets=20 +fail_fast +code_byte=0 +verilator+rand+reset+2 +verilator+seed+1"


@dataclass(frozen=True)
class Instance:
    module: Module
    scope: str
    parameters: Mapping[str, str]


def short(scope: str) -> str:
    return scope.partition("u_decoder")[2].lstrip(".") or "u_decoder"


@dataclass(frozen=True)
class StuckBit:
    scope: str
    name: str
    bit: int
    value: int

    def __str__(self) -> str:
        return f"{short(self.scope)}.{self.name}, bit {self.bit}, is stuck at {self.value}"

    def kind(self) -> str:
        return "stuck bit in " + re.sub(r"\[\d+\]", "", f"{short(self.scope)}.{self.name}")

    def plusargs(self) -> list[str]:
        return [f"+stuck={self.scope}:{self.name}:{self.bit}:{self.value}"]

    def is_proven_harmless(self, folder: Path, seconds: float) -> bool:
        return False


@dataclass(frozen=True)
class ChangedOperator:
    instance: Instance
    site: int
    turns: Sequence[int]

    def __str__(self) -> str:
        module = self.instance.module
        site = module.sites[self.site]
        column = site.start - module.text.rfind("\n", 0, site.start)
        change = f"{site.operator} becomes {CHANGES[site.operator] or 'nothing'}"
        return f"{short(self.instance.scope)}, {module.name}.sv:{site.line}:{column}: {change}"

    def kind(self) -> str:
        return f"operator in {self.instance.module.name}"

    def plusargs(self) -> list[str]:
        turns = [f"+fault_turn_{depth}={turn}" for depth, turn in enumerate(self.turns)]
        return [f"+fault_scope={self.instance.scope}", f"+fault_site={self.site}", *turns]

    def is_proven_harmless(self, folder: Path, seconds: float) -> bool:
        """Whether Yosys proves that the instance keeps its outputs and its registers, whatever its inputs are."""
        module, parameters = self.instance.module, self.instance.parameters
        texts = [
            module.fixed(name, parameters, site, self.turns) for name, site in [("gold", None), ("gate", self.site)]
        ]
        (folder / "pair.sv").write_text("\n".join([*texts, "module pair; gold u_gold (); gate u_gate (); endmodule\n"]))
        registers = " ".join(f"w:*{name}* %d" for name in module.registers)
        script = f"""read_verilog -sv -lib -defer -DSYNTHESIS {RTL}/dut/*.sv; read_verilog -sv {folder}/pair.sv
            hierarchy -top pair; select gold gate; proc; memory; async2sync; opt -fast; select -clear
            rename -hide gold/w:* gate/w:* %u {registers}; equiv_make gold gate both; select both
            opt_merge; equiv_simple; equiv_induct -seq 1; equiv_status -assert"""
        try:
            command = ["yosys", "-q", "-p", script]
            return subprocess.run(command, capture_output=True, timeout=seconds, check=False).returncode == 0
        except subprocess.TimeoutExpired:
            return False


Fault = StuckBit | ChangedOperator


class Bench:
    """Our bench around the RTL, built once for many faults."""

    def __init__(self, folder: Path, design: Path, sources: Mapping[Module, str], public: bool, jobs: int) -> None:
        folder.mkdir()
        for module, text in sources.items():
            (folder / f"{module.name}.sv").write_text(text)
        registers = [(module.name, name) for module in sources for name in sorted(module.registers) if public]
        rules = [f'public_flat_rd -module "{module}" -var "{name}"' for module, name in registers]
        (folder / "public.vlt").write_text("\n".join(["`verilator_config", *rules, ""]))
        files = [folder / "public.vlt", *folder.glob("*.sv"), RTL / "tb/ppp_tb.sv", RTL / "tb/ppp_wrapper.sv"]
        command = [*VERILATOR.split(), "-j", jobs, "--Mdir", folder / "obj", f"-I{RTL / 'tb'}", f"-I{design}", *files]
        built = subprocess.run([*map(str, command), RTL / "faults/stuck_main.cpp"], capture_output=True, text=True)
        if built.returncode != 0:
            raise RuntimeError(f"the bench does not build:\n{built.stderr[-4000:]}")
        self.program = folder / "obj/Vbench"

    def run(self, vectors: Path, plusargs: Sequence[str]) -> str:
        command = [str(self.program), *PLUSARGS.split(), *plusargs]
        return subprocess.run(command, cwd=vectors, capture_output=True, text=True, errors="replace").stdout

    def first_failure(self, vectors: Path, plusargs: Sequence[str]) -> int | None:
        """The first frame that fails, if one does."""
        output = self.run(vectors, plusargs)
        if failure := re.search(r"^PPP (?:mismatch|protocol|timeout) frame=(\d+)", output, re.M):
            return int(failure[1])
        if not re.search(r"^PPP done frames=\d+ failed=0 ", output, re.M):
            raise RuntimeError(f"the bench gave no verdict with {' '.join(plusargs)}:\n{output[-2000:]}")
        return None
