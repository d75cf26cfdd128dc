"""Proofs by Yosys and ABC: that a block meets its specification, and that a fault changes nothing around it."""

import re
import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from bench import MODULES, RTL, TYPES
from sites import Module, specialised

# These are small, and rule out many inputs of the others. So they are part of every proof.
CONTROL = {"core", "controller", "retire", "classifier", "code", "encoder_control"}
# Registers and the other instances are cut out: what they give becomes a free input, and what they take an output.
CUT_AND_COMPARE = """flatten gold gate; delete pair *_part; delete $paramod* =A:blackbox %d
    memory; opt_clean; rename -wire t:$*dff*; async2sync; dffunmap
    expose -evert t:$dff t:*ppp_*; select -assert-none t:$*dff*
    miter -equiv -flatten gold gate both; hierarchy -top both; setundef -undriven -zero; opt -fast -noff
    techmap; setundef -zero; aigmap; write_aiger proof.aig"""
# Flip-flops without a reset start in any state, and an undefined value is any value.
TO_GATES = """memory; async2sync; setundef -undriven -anyseq; opt -fast -keepdc; techmap
    setundef -undriven -anyseq; dffunmap; aigmap; opt_clean; write_aiger -zinit proof.aig"""
# What a specification cannot say in SystemVerilog.
PREPARATIONS = {
    "crc_step": "connect -nomap -nounset -set registers_q u_dut.registers_q",
    "zero_signs": """memory -nordff; select -set words w:*u_bank*_q* w:*llrs_q w:*first_chunk_q %u %u %a %ci1:+$dff[Q]
        techmap -max_iter 1 -autoproc -map {proofs}/loose_zeros.v -D BITS=WIDTH/2/{P} w:*if_*_q %a %ci1:+$dff[Q]
        techmap -max_iter 1 -autoproc -map {proofs}/loose_zeros.v -D BITS={LLR_BITS} @words
        setundef -zero -init""",
}
PES = "ppp_magnitude_pes"


@dataclass(frozen=True)
class Instance:
    module: Module
    scope: str
    parameters: Mapping[str, str]
    parent: "Instance | None"


def prove(files: Mapping[str, str], script: str, engine: str, seconds: float) -> str:
    """Whether no output of the circuit that the script writes can be high: proven, refuted or undecided."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        try:
            for command in [
                ["yosys", "-q", "-p", script],
                ["yosys-abc", "-c", f"read proof.aig; strash; {engine}; print_status"],
            ]:
                done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=seconds)
                if done.returncode != 0:
                    print(f"{command[0]} fails: {done.stderr.strip()[-400:]}")
                    return "undecided"
        except subprocess.TimeoutExpired:
            return "undecided"
    return "proven" if "Status = 1" in done.stdout else "refuted" if "Status = 0" in done.stdout else "undecided"


def with_zero_sign(pes: str, sign: str) -> str:
    """The text of ppp_magnitude_pes, changed to give each zero this sign."""
    head, _, body = pes.partition(");")
    word = "llrs[lane*BITS+:BITS-1]"
    return f"""{head}); logic [P*BITS-1:0] llrs; {body.replace("llrs_o", "llrs").replace("endmodule", "")}
        for (genvar lane = 0; lane < P; lane++) begin : g_zero
          wire sign = {sign};
          assign llrs_o[lane*BITS+:BITS] = {{{word} == '0 ? sign : llrs[lane*BITS+BITS-1], {word}}};
        end endmodule"""


def meets_specification(name: str, parameters: str, changed: Mapping[str, str], seconds: float) -> str:
    """The outcome of `prove_NAME` with these modules changed; for a range, the first that is not `proven`."""
    texts = {file.stem: file.read_text() for file in MODULES} | dict(changed)
    if name == "zero_signs":
        texts[PES] = with_zero_sign(texts[PES], "$anyseq")
    if span := re.search(r"(\d+)\.\.(\d+)", parameters):
        cases = (parameters.replace(span[0], str(value)) for value in range(int(span[1]), int(span[2]) + 1))
        outcomes = (meets_specification(name, case, changed, seconds) for case in cases)
        return next((outcome for outcome in outcomes if outcome != "proven"), "proven")
    values = dict(pair.split("=") for pair in parameters.split())
    script = f"""read_verilog -sv -defer -DSYNTHESIS {TYPES} dut.sv {RTL}/proofs/*.sv
        chparam {" ".join(f"-set {key} {value}" for key, value in values.items())} $abstract\\prove_{name}
        hierarchy -check -top prove_{name}; proc; flatten
        {PREPARATIONS.get(name, "").format(proofs=RTL / "proofs", **values)}; {TO_GATES}"""
    return prove({"dut.sv": "".join(texts.values())}, script, "orpos; dprove", seconds)


def are_equivalent(instance: Instance, right: str, wrong: str, seconds: float, alone: bool) -> bool:
    """Whether two texts are proven alike for the instance `alone`, which is quick, or else in the decoder around it."""
    if instance.module.name == PES:
        # prove_zero_signs shows that no reader of a PE can tell one zero from the other.
        right, wrong = with_zero_sign(right, "1'b0"), with_zero_sign(wrong, "1'b0")
    if alone:
        return are_equivalent_in(instance, set(), instance, (right, wrong), seconds)
    chain = [instance]
    while parent := chain[-1].parent:
        chain.append(parent)
    around = {f"ppp_{name}" for name in CONTROL} | {link.module.name for link in chain}
    # Its parent often settles the matter, and is far smaller.
    tops = chain[1:2] + chain[2:][-1:]
    return any(
        are_equivalent_in(top, around - {instance.module.name}, instance, (right, wrong), seconds) for top in tops
    )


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
    reads = [f"read_verilog -sv -defer -DSYNTHESIS {'-lib' * (file.stem not in opened)} {file}" for file in MODULES]
    script = [
        f"read_verilog -sv {TYPES}",
        *reads,
        "read_verilog -sv pair.sv; hierarchy -top pair; proc",
        swaps + CUT_AND_COMPARE,
    ]
    return prove({"pair.sv": "\n".join(texts)}, "; ".join(script), "iprove", seconds) == "proven"
