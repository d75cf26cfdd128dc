"""Puts faults into our RTL, and counts those that vector sets catch. It exits with 1 if a score falls short."""

import argparse
import os
import random
import sys
import tempfile
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path

from bench import MODULES, VectorSet, is_block
from design import Design
from kinds import Fault
from planted import DESIGNS, Bug, first_cycles, read_bugs
from proof import meets_specification
from sieve import first_failures
from sites import Module

PROVER_CHECKS = 4
# After so many frames a quick proof costs less than running the rest of the set.
FRAMES_BEFORE_PROOFS = 256


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/faults", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("--count", type=int, default=1000, help="faults: half stuck bits, half changed operators")
    add("--draw", type=int, default=1, help="the seed of the faults; report one that you did not tune to")
    add("--by-line", action="store_true", help="an operator in a loop counts once, and constants change too")
    add("--modules", metavar="REGEX", default="", help="draw only in the modules whose names match")
    add("--planted", metavar="TEXT", help="the planted bugs whose design or name holds TEXT, or `all`")
    add("--proofs", metavar="TEXT", help="the proofs whose line holds TEXT, such as quick, slow or sorter")
    add("--mix", action="store_true", help="score the default set with --mix, and not the sign-off set")
    add("--threshold", type=float, default=99, help="the percentage of a draw below which the run fails")
    add("--ebn0", default="0,1,2,3", help="of the plain noisy frames")
    add("--noisy-frames", type=int, help="by default as many as the scored set has; 0 for none")
    add("--proof-seconds", type=float, help="for each proof: 60 that a fault is harmless, and 3600 with --proofs")
    add("--jobs", type=int, default=os.cpu_count())
    add("design", nargs=argparse.REMAINDER, help="as for `vectors`; without one, each planted bug has its small design")
    return parser.parse_args()


def report(name: str, caught: int, counted: int) -> float:
    score = 100 * caught / max(counted, 1)
    print(f"{name}: {caught} of {counted}, {score:.1f}%", flush=True)
    return score


class Campaign:
    def __init__(self, options: argparse.Namespace, work: Path, pool: Executor) -> None:
        self.options, self.work, self.pool = options, work, pool
        self.modules = {file.stem: Module(file.stem, file.read_text()) for file in MODULES}

    def run(self) -> bool:
        if self.options.planted is None and self.options.proofs is None:
            return self.in_one_design([])
        bugs = read_bugs(self.modules)
        if self.options.proofs is not None:
            return self.proofs(bugs)
        bugs = [bug for bug in bugs if self.options.planted in ("all", bug.design) or self.options.planted in bug.name]
        if not bugs:
            raise RuntimeError(f"no planted bug holds `{self.options.planted}`")
        return self.in_one_design(bugs) if self.options.design else self.in_small_designs(bugs)

    def folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.work))

    def vectors(self, *arguments: str) -> VectorSet:
        return VectorSet(self.folder() / "set", *arguments)

    def usual(self, design: Sequence[str]) -> VectorSet:
        return self.vectors(*design, *["--mix"] * (not is_block(design)))

    def catches(self, vectors: VectorSet, faults: Sequence[Fault]) -> dict[Fault, int]:
        return first_failures(self.pool, vectors, faults, range(vectors.frames))

    def noisy(self, design: Sequence[str], frames: int) -> list[VectorSet]:
        """A decoder's plain noisy frames, unless none are wanted."""
        if is_block(design) or "--encoder" in design:
            return []
        count = frames if self.options.noisy_frames is None else self.options.noisy_frames
        return [self.vectors(*design, f"--ebn0={self.options.ebn0}", f"--frames={count}")] if count else []

    def harmless(self, faults: Collection[Fault], alone: bool) -> set[Fault]:
        seconds = self.options.proof_seconds or 60
        proofs = self.pool.map(
            lambda fault: fault.is_proven_harmless and fault.is_proven_harmless(seconds, alone), faults
        )
        return {fault for fault, is_proven in zip(faults, proofs, strict=True) if is_proven}

    def sort_out(self, vectors: VectorSet, faults: Sequence[Fault]) -> tuple[Mapping[Fault, int], set[Fault]]:
        """Those that the set catches, and those that are proven harmless."""
        early = min(FRAMES_BEFORE_PROOFS, vectors.frames)
        caught = first_failures(self.pool, vectors, [fault for fault in faults if fault.plusargs], range(early))
        # A fault that shows in another lane is unlikely to be harmless, so its proof waits until it has escaped.
        shown = {fault.origin for fault in caught}
        tried = {fault for fault in faults if fault.origin not in shown}
        harmless = self.harmless(tried, alone=True)
        print(f"After {early} frames: {len(caught)} caught, {len(harmless)} proven harmless", flush=True)
        rest = [fault for fault in faults if fault not in caught and fault not in harmless]
        caught |= first_failures(self.pool, vectors, rest, range(early, vectors.frames))
        harmless |= self.harmless({*rest} - {*caught} - tried, alone=True)
        harmless |= self.harmless({*rest} - {*caught} - harmless, alone=False)
        # A prover that called everything harmless would give a perfect score. So it must fail on caught faults.
        sample = [fault for fault in faults if fault in caught and fault.is_proven_harmless][:PROVER_CHECKS]
        for fault in self.harmless(sample, alone=True) | self.harmless(sample, alone=False):
            raise RuntimeError(f"caught, and yet proven harmless: {fault.name}")
        return caught, harmless

    def in_one_design(self, bugs: Sequence[Bug]) -> bool:
        """These bugs, or else a draw."""
        options = self.options
        sets = {"default set with --mix": self.usual(options.design)}
        if not options.mix and not is_block(options.design):
            sets["sign-off set"] = self.vectors(*options.design, "--sign-off")
        name, scored = sets.popitem()
        design = Design(self.folder(), scored, self.modules, bugs)
        dice = random.Random(options.draw)
        faults = [*design.planted.values()] or design.draw(options.count, options.by_line, options.modules, dice)
        caught, harmless = self.sort_out(scored, faults)
        for fault in faults:
            fate = "harmless" if fault in harmless else f"frame {caught[fault]}" if fault in caught else "ESCAPED"
            print(f"{fate:<12} {fault.name}")
        print(f"\n{len(faults)} faults, of which {len(harmless)} are proven harmless")
        counted = [fault for fault in faults if fault not in harmless]
        for origin, count in Counter(fault.origin for fault in counted if fault not in caught).most_common():
            print(f"escaped: {count} × {origin}")
        score = report(f"{name}, {scored.frames} frames", len(caught), len(counted))
        for name, other in [*sets.items(), *(("noisy frames", n) for n in self.noisy(options.design, scored.frames))]:
            report(f"{name}, {other.frames} frames", len(self.catches(other, counted)), len(counted))
        return bool(score >= (100 if bugs else options.threshold))

    def in_small_designs(self, bugs: Sequence[Bug]) -> bool:
        """The default set must catch each bug but the rare ones, and `verify` must blame the cycle in which it acts."""
        total: Counter[str] = Counter()
        for name in dict.fromkeys(bug.design for bug in bugs):
            own = [bug for bug in bugs if bug.design == name]
            usual = self.usual(DESIGNS[name])
            # The bench is built for the set with the longest frames.
            fullest = self.vectors(*DESIGNS[name], "--sign-off") if any(bug.kind == "rare" for bug in own) else usual
            faults = Design(self.folder(), fullest, self.modules, own).planted
            caught = self.catches(usual, [*faults.values()])
            total["default"] += len(caught)
            for noisy in self.noisy(DESIGNS[name], usual.frames):
                total["in decoders"] += len(own)
                total["noisy"] += len(self.catches(noisy, [*faults.values()]))
            rare = [fault for bug, fault in faults.items() if bug.kind == "rare" and fault not in caught]
            late = self.catches(fullest, rare)
            total["sign-off"] += len(late)
            cycles = {
                bug: self.pool.submit(first_cycles, bug, DESIGNS[name], caught[fault], self.folder())
                for bug, fault in faults.items()
                if bug.kind == "datapath" and fault in caught
            }
            for bug, fault in faults.items():
                fate = f"frame {caught[fault]}" if fault in caught else "sign-off" if fault in late else "ESCAPED"
                place = ""
                if bug in cycles:
                    blamed, first = cycles[bug].result()
                    total["placed"] += blamed == first
                    place = f"; reported in cycle {blamed}" + f", but FIRST ACTS in {first}" * (blamed != first)
                print(f"{fate:<12} {bug.name}{place}", flush=True)
        report("default sets with --mix", total["default"], len(bugs))
        if self.options.noisy_frames != 0:
            report("noisy frames", total["noisy"], total["in decoders"])
        report("default sets, and sign-off sets for the rare bugs", total["default"] + total["sign-off"], len(bugs))
        datapath = sum(bug.kind == "datapath" for bug in bugs)
        print(f"first difference in the right cycle: {total['placed']} of {datapath} datapath bugs")
        return total["default"] + total["sign-off"] == len(bugs) and total["placed"] == datapath

    def proofs(self, bugs: Sequence[Bug]) -> bool:
        """Each must hold, and must fail with its bug."""

        def holds(bug: Bug, name: str, parameters: str) -> bool:
            right, wrong = (
                meets_specification(name, parameters, changed, self.options.proof_seconds or 3600)
                for changed in ({}, {bug.module.name: bug.source})
            )
            print(f"{right:<9} {name} {parameters}; {wrong} with {bug.name}", flush=True)
            return (right, wrong) == ("proven", "refuted")

        wanted = [(bug, *line[1:]) for bug in bugs for line in bug.proofs if self.options.proofs in " ".join(line)]
        good = sum(self.pool.map(lambda proof: holds(*proof), wanted))
        print(f"All {len(bugs)} planted bugs apply. {good} of {len(wanted)} proofs hold, and fail with their bug")
        return 0 < good == len(wanted)


if __name__ == "__main__":
    try:
        arguments = parse_arguments()
        with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(arguments.jobs) as workers:
            sys.exit(0 if Campaign(arguments, Path(scratch), workers).run() else 1)
    except (RuntimeError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
