"""Proves with Yosys that a change to one instance of the RTL changes nothing around it."""

import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from bench import RTL
from sites import Module, specialised

# These are small, and rule out many inputs of the others. So they are part of every proof.
CONTROL = {"core", "controller", "retire", "node_classifier", "pair_classifier", "code_format"}
# Registers and the other instances are cut out: what they give becomes a free input, and what they take an output.
CUT_AND_COMPARE = """flatten gold gate; delete pair *_part; delete $paramod* =A:blackbox %d
    memory; opt_clean; rename -wire t:$*dff*; async2sync; dffunmap
    expose -evert t:$dff t:*ppp_*; select -assert-none t:$*dff*
    miter -equiv -flatten gold gate both; hierarchy -top both; setundef -undriven -zero; opt -fast -noff
    techmap; setundef -zero; aigmap; write_aiger both.aig"""


@dataclass(frozen=True)
class Instance:
    module: Module
    scope: str
    parameters: Mapping[str, str]
    parent: "Instance | None"


def are_equivalent(instance: Instance, right: str, wrong: str, seconds: float, alone: bool) -> bool:
    """Whether two texts are proven alike for the instance `alone`, which is quick, or else in the decoder around it."""
    if alone:
        return are_equivalent_in(instance, set(), instance, (right, wrong), seconds)
    chain = [instance]
    while parent := chain[-1].parent:
        chain.append(parent)
    around = {f"ppp_{name}" for name in CONTROL} | {link.module.name for link in chain}
    return are_equivalent_in(chain[-1], around - {instance.module.name}, instance, (right, wrong), seconds)


def are_equivalent_in(
    top: Instance, opened: set[str], instance: Instance, pair: tuple[str, str], seconds: float
) -> bool:
    """Whether, from any state and inputs, both texts give `top` the same outputs and the same next state."""
    texts, tops, swaps = [], ["gold", "gate"], ""
    for side, text in zip(["gold", "gate"], pair, strict=True):
        texts.append(specialised(text if top is instance else top.module.text, side, top.parameters))
        if top is not instance:
            texts.append(specialised(text, f"{side}_part", instance.parameters))
            tops.append(f"{side}_part")
            cell = f"{side}/{instance.scope.removeprefix(top.scope + '.')}"
            swaps += f"flatten {side}; select -assert-count 1 {cell}; chtype -set {side}_part {cell}; "
    texts.append(f"module pair; {' '.join(f'{name} u_{name} ();' for name in tops)} endmodule\n")
    reads = [
        f"read_verilog -sv -defer -DSYNTHESIS {'-lib' * (file.stem not in opened)} {file}"
        for file in RTL.glob("dut/*.sv")
    ]
    script = "; ".join([*reads, "read_verilog -sv pair.sv; hierarchy -top pair; proc", swaps + CUT_AND_COMPARE])
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pair.sv").write_text("\n".join(texts))

        def run(*command: str) -> subprocess.CompletedProcess[str]:
            return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=seconds)

        try:
            if (built := run("yosys", "-q", "-p", script)).returncode != 0:
                print(f"no proof for {instance.scope}: {built.stderr.strip().splitlines()[-1]}")
                return False
            return "UNSATISFIABLE" in run("yosys-abc", "-c", "read both.aig; strash; iprove").stdout
        except subprocess.TimeoutExpired:
            return False
