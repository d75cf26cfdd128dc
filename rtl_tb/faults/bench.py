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
VERILATOR = """verilator --cc --exe --build --prefix Vbench -DSYNTHESIS --no-timing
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


def is_block(arguments: Sequence[str]) -> bool:
    return any(argument.startswith("--block") for argument in arguments)


class VectorSet:
    """A set that `vectors` makes with these arguments, and where each frame starts in its files."""

    def __init__(self, folder: Path, *arguments: str) -> None:
        self.folder = folder
        pppolar("vectors", *arguments, "--out", folder)
        self.is_block = is_block(arguments)
        # A block's bench runs its set in one piece, which counts as one frame.
        self._starts = {} if self.is_block else self._find_starts("--encoder" in arguments)
        self.frames = 1 if self.is_block else len(self._starts["code"]) - 1

    def _find_starts(self, is_encoder: bool) -> dict[str, list[int]]:
        words = [int(word, 16) for word in (self.folder / "code.hex").read_text().split()]
        lines: dict[str, list[int]] = {"code": [0], "stimulus": [0]}
        while (at := lines["code"][-1]) < len(words):
            # The first words of a code packet say how long the packet and the frame are.
            first = words[at]
            length, is_ppp = 1 << (first & 15), first & 0x200000C0 == 0
            pairs, rows = 1 << (first >> 30), 1 + (first >> 30)
            tables = (2 + rows) * pairs * ((length // 2 // pairs + 31) // 32) if is_ppp else (length + 31) // 32
            lines["code"].append(at + 2 + 6 * pairs + (first >> 28 & 1) + tables)
            frame = words[at + 1] >> 16 if is_encoder else first >> 10 & 0x3FFFF or length
            lines["stimulus"].append(lines["stimulus"][-1] + frame)
        with (self.folder / "response.hex").open("rb") as file:
            starts = {"response": [*accumulate(map(len, file), initial=0)]}
        for name, numbers in lines.items():
            with (self.folder / f"{name}.hex").open("rb") as file:
                line_bytes = len(file.readline())
            starts[name] = [line * line_bytes for line in numbers]
        return starts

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
        tops = ["ppp_block_tb"] if design.is_block else ["ppp_tb", "ppp_wrapper"]
        files += [*(RTL / f"tb/{top}.sv" for top in tops), RTL / "faults/stuck_main.cpp"]
        options = ["--top-module", tops[0], "--Mdir", folder / "obj", f"-I{RTL / 'tb'}", f"-I{design.folder}"]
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
            return 0 if vectors.is_block else int(failure[1])
        if not re.search(r"^PPP done frames=\d+ failed=0 ", output, re.M):
            raise RuntimeError(f"the bench gave no verdict with {' '.join(plusargs)}:\n{output[-2000:]}")
        return None
