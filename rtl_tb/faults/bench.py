"""Our bench around the RTL, built once and run on any frames of a set with any faults."""

import os
import re
import subprocess
from collections.abc import Mapping, Sequence
from itertools import accumulate
from pathlib import Path

RTL = Path(__file__).resolve().parent.parent
# The structs come first, and every other file is a module.
TYPES, *MODULES = sorted(RTL.glob("dut/*.sv"))
# The assertions of our RTL are left out, so that only the vectors can catch a fault.
VERILATOR = """verilator --cc --exe --build --prefix Vbench --top-module ppp_tb -DSYNTHESIS --no-timing
    -Wno-fatal -Wno-lint -Wno-style --x-assign unique --x-initial unique --unroll-count 8192 --unroll-stmts 200
    -MAKEFLAGS OPT_FAST=-O1"""
# As `verify` runs a set by default.
PLUSARGS = "+stall=20 +resets=20 +fail_fast +verilator+rand+reset+2 +verilator+seed+1"


def pppolar(*arguments: object, may_fail: bool = False) -> str:
    command = [os.environ["PPPOLAR"], *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode not in (0, int(may_fail)):
        raise RuntimeError(f"{' '.join(command)}:\n{done.stderr}")
    return done.stdout


class VectorSet:
    """A set that `vectors` makes with these arguments, and where each frame starts in its files."""

    def __init__(self, folder: Path, *arguments: str) -> None:
        self.folder = folder
        pppolar("vectors", *arguments, "--out", folder)
        words = (folder / "code.hex").read_text().split()
        lines: dict[str, list[int]] = {"code": [], "stimulus": [], "response": []}
        at = 0
        while at < len(words):
            # The first word of a code packet says how long the packet and the frame are.
            first = int(words[at], 16)
            length, is_ppp = 1 << (first & 15), first >> 6 & 3 == 0
            packet = 8 + (first >> 28 & 1) + (3 * ((length + 63) // 64) if is_ppp else (length + 31) // 32)
            for name, count in zip(lines, [packet, first >> 10 & 0x3FFFF or length, 1], strict=True):
                lines[name].append(count)
            at += packet
        self.frames = len(lines["response"])
        self._starts = {}
        for name, counts in lines.items():
            with (folder / f"{name}.hex").open("rb") as file:
                line_bytes = len(file.readline())
            self._starts[name] = [line * line_bytes for line in accumulate(counts, initial=0)]

    def plusargs(self, frames: range) -> list[str]:
        """As in `verify`, a run starts a frame early, so that its first frame follows another."""
        first = max(frames.start - 1, 0)
        places = [f"+{name}_byte={starts[first]}" for name, starts in self._starts.items()]
        return [f"+first={first}", f"+end={frames.stop}", *places]


class Bench:
    def __init__(
        self, folder: Path, design: VectorSet, sources: Mapping[str, str], public: Sequence[tuple[str, str]]
    ) -> None:
        """`public` names the registers that can be stuck, by module."""
        folder.mkdir()
        for module, text in sources.items():
            (folder / f"{module}.sv").write_text(text)
        rules = [f'public_flat_rd -module "{module}" -var "{name}"' for module, name in public]
        (folder / "public.vlt").write_text("\n".join(["`verilator_config", *rules, ""]))
        files = [folder / "public.vlt", RTL / "tb/tuning.vlt", TYPES, *sorted(folder.glob("*.sv"))]
        files += [RTL / "tb/ppp_tb.sv", RTL / "tb/ppp_wrapper.sv", RTL / "faults/stuck_main.cpp"]
        options = ["--Mdir", folder / "obj", f"-I{RTL / 'tb'}", f"-I{design.folder}"]
        built = subprocess.run([*VERILATOR.split(), *map(str, options + files)], capture_output=True, text=True)
        if built.returncode != 0:
            raise RuntimeError(f"the bench does not build:\n{built.stderr[-4000:]}")
        self.program = folder / "obj/Vbench"

    def run(self, vectors: VectorSet, frames: range, plusargs: Sequence[str]) -> str:
        command = [str(self.program), *PLUSARGS.split(), *vectors.plusargs(frames), *plusargs]
        return subprocess.run(command, cwd=vectors.folder, capture_output=True, text=True, errors="replace").stdout

    def first_failure(self, vectors: VectorSet, frames: range, plusargs: Sequence[str]) -> int | None:
        """The first frame that fails, if one does."""
        output = self.run(vectors, frames, plusargs)
        if failure := re.search(r"^PPP (?:mismatch|protocol|timeout) frame=(\d+)", output, re.M):
            return int(failure[1])
        if not re.search(r"^PPP done frames=\d+ failed=0 ", output, re.M):
            raise RuntimeError(f"the bench gave no verdict with {' '.join(plusargs)}:\n{output[-2000:]}")
        return None
