"""Puts faults into our RTL, and counts those that a sign-off set catches. Run it by scripts/faults."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path

from bench import RTL, Bench, VectorSet
from kinds import ChangedOperator, Fault, PlantedBug, StuckBit
from proof import Instance
from sieve import first_failures
from sites import LOOP_DEPTH, Module, without_comments
from tables import with_table

PROVER_CHECKS = 4
# After so many frames a quick proof costs less than running the rest of the set.
FRAMES_BEFORE_PROOFS = 256


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/faults", description=__doc__, allow_abbrev=False)
    parser.add_argument("--count", type=int, default=1000, help="faults: half stuck bits, half changed operators")
    parser.add_argument(
        "--draw", type=int, default=1, help="the seed of the faults; report one that you did not tune to"
    )
    parser.add_argument(
        "--planted",
        nargs="?",
        const="",
        metavar="TEXT",
        help="the planted bugs instead, or those whose line holds TEXT",
    )
    parser.add_argument(
        "--threshold", type=float, help="the percentage below which the run fails: 99, or 100 with --planted"
    )
    parser.add_argument("--by-line", action="store_true", help="an operator in a loop counts once, not once a turn")
    parser.add_argument("--frames", type=int, help="the fewest frames of the sign-off set")
    parser.add_argument("--ebn0", default="0,1,2,3", help="of the plain noisy frames")
    parser.add_argument("--noisy-frames", type=int, help="by default as many as the sign-off set has; 0 for none")
    parser.add_argument("--proof-seconds", type=float, default=60, help="for each proof that a fault is harmless")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("design", nargs=argparse.REMAINDER, help="a configuration and its --set, as for `vectors`")
    return parser.parse_args()


def write_set(folder: Path, arguments: list[str]) -> VectorSet:
    command = [os.environ["PPPOLAR"], "vectors", *arguments, "--out", str(folder), "--json"]
    frames = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["frames"]
    vectors = VectorSet(folder)
    if vectors.frames != frames:
        raise RuntimeError(f"{folder}/code.hex has {vectors.frames} frames, and not {frames}")
    return vectors


class Design:
    """The RTL as a set's design builds it: its instances, and each register with its bits."""

    def __init__(self, work: Path, vectors: VectorSet) -> None:
        self.work, self.vectors = work, vectors
        self.modules = {path.stem: Module(path.stem, path.read_text()) for path in sorted(RTL.glob("dut/*.sv"))}
        plain = {name: module.with_inner_registers() for name, module in self.modules.items()}
        public = [(name, register) for name, (_, registers) in plain.items() for register in sorted(registers)]
        sources = {name: with_table(self.modules[name], text) for name, (text, _) in plain.items()}
        self.bench = Bench(work / "state", vectors, sources, public, "-O1")
        rows = sorted(line.split() for line in self.bench.run(vectors, range(1), ["+list"]).splitlines())

        def listed(kind: str) -> list[list[str]]:
            return [row[1:] for row in rows if row[:1] == [kind]]

        def owner(scope: str) -> Instance | None:
            return (self.instances.get(scope) or owner(scope.rpartition(".")[0])) if scope else None

        self.instances: dict[str, Instance] = {}
        for scope, name, *values in listed("INSTANCE"):
            parameters = dict(pair.split("=") for pair in values)
            self.instances[scope] = Instance(self.modules[name], scope, parameters, owner(scope))
        # By instance and place: the turns of the generate loops in which that block exists.
        self.blocks: dict[tuple[str, int], list[list[int]]] = {}
        for scope, place, *turns in listed("BLOCK"):
            if instance := owner(scope):
                turn = [int(pair.partition("=")[2]) for pair in turns]
                self.blocks.setdefault((instance.scope, int(place)), []).append(turn)
        self.copies: Counter[tuple[str, int]] = Counter()
        for scope, number, count in listed("COPIES"):
            if instance := owner(scope):
                self.copies[instance.scope, int(number)] += int(count)
        self.states = [
            (scope, name, int(bits))
            for scope, name, bits in listed("STATE")
            if (instance := owner(scope)) and name in plain[instance.module.name][1]
        ]

    def build(self, name: str, changed: Mapping[str, str], level: str) -> Bench:
        sources = {name: module.text for name, module in self.modules.items()} | dict(changed)
        return Bench(self.work / name, self.vectors, sources, [], level)


def random_faults(design: Design, count: int, by_line: bool, dice: random.Random) -> list[tuple[Fault, Bench]]:
    """Each bit of state is equally likely. So is each copy of an operator, or with `by_line` each that is written."""
    operators = [
        (instance, number, turns)
        for instance in design.instances.values()
        for number, site in enumerate(instance.module.sites)
        if (turns := design.blocks.get((instance.scope, site.place.block)))
    ]
    copies = [
        sum(design.copies[instance.scope, n] for n in instance.module.copies(instance.module.sites[site].place))
        for instance, site, _ in operators
    ]
    sizes = [bits for _, _, bits in design.states]
    print(f"The design has {sum(sizes)} bits of state, and {sum(copies)} copies of {len(operators)} operators")
    stuck = [
        StuckBit(scope, name, dice.randrange(bits), dice.randrange(2))
        for scope, name, bits in dice.choices(design.states, sizes, k=count - count // 2)
    ]
    changes = []
    for instance, site, turns in dice.choices(operators, None if by_line else copies, k=count // 2):
        outer = dice.choice(turns)
        changes.append(
            ChangedOperator(instance, site, outer + [dice.randrange(1 << 30) for _ in range(len(outer), LOOP_DEPTH)])
        )
    sources = {
        name: with_table(
            module, module.switchable({fault.site for fault in changes if fault.instance.module is module})
        )
        for name, module in design.modules.items()
    }
    bench = design.build("operators", sources, "-O1")
    return [(fault, design.bench) for fault in stuck] + [(fault, bench) for fault in changes]


def planted_bugs(design: Design, wanted: str) -> list[PlantedBug]:
    bugs = []
    for number, line in enumerate((RTL / "mutants/planted.txt").read_text().splitlines()):
        if not line.startswith("#") and wanted in line:
            _, _, name, what, right, wrong = line.split("\t")
            module, source = design.modules[f"ppp_{name}"], (RTL / f"dut/ppp_{name}.sv").read_text()
            if source.count(right) != 1:
                raise RuntimeError(f"not exactly once in {module.name}: {right}")
            instances = [instance for instance in design.instances.values() if instance.module is module]
            bugs.append(PlantedBug(number, what, module, without_comments(source.replace(right, wrong)), instances))
    return bugs


def with_benches(pool: Executor, design: Design, bugs: Sequence[PlantedBug]) -> list[tuple[Fault, Bench]]:
    """One bench has every bug that lies in one expression, and each other bug has its own."""
    shared = [bug for bug in bugs if bug.plusargs()]
    sources = {
        name: module.with_bugs({bug.number: bug.wrong for bug in shared if bug.module is module})
        for name, module in design.modules.items()
    }
    common = pool.submit(design.build, "planted", sources, "-O1")
    benches = [
        common if bug in shared else pool.submit(design.build, f"bug-{bug.number}", {bug.module.name: bug.wrong}, "-Og")
        for bug in bugs
    ]
    return [(bug, bench.result()) for bug, bench in zip(bugs, benches, strict=True)]


def score_set(
    pool: Executor, vectors: VectorSet, runs: Sequence[tuple[Fault, Bench]], span: range, sound: Collection[Bench]
) -> dict[Fault, int]:
    """As `first_failures`, once the frames that caught a fault have passed on the `sound` benches without one."""
    caught = first_failures(pool, vectors, runs, span)
    checks = {(bench, caught[fault]) for fault, bench in runs if fault in caught and bench in sound}
    for frame in pool.map(lambda check: check[0].first_failure(vectors, range(check[1], check[1] + 1), []), checks):
        if frame is not None:
            raise RuntimeError(f"the RTL fails frame {frame} without a fault")
    return caught


def proven_harmless(pool: Executor, faults: Sequence[Fault], seconds: float, alone: bool) -> set[Fault]:
    proofs = pool.map(lambda fault: fault.is_proven_harmless(seconds, alone), faults)
    return {fault for fault, is_proven in zip(faults, proofs, strict=True) if is_proven}


def check_the_prover(pool: Executor, caught: Sequence[Fault], seconds: float) -> None:
    """A prover that called everything harmless would give a perfect score. So it must fail on caught faults."""
    sample = [fault for fault in caught if not isinstance(fault, StuckBit)][:PROVER_CHECKS]
    for alone in (True, False):
        for fault in proven_harmless(pool, sample, seconds, alone):
            raise RuntimeError(f"caught, and yet proven harmless: {fault}")


def report(name: str, frames: int, caught: int, counted: Collection[Fault]) -> float:
    score = 100 * caught / max(len(counted), 1)
    print(f"{name}, {frames} frames: {caught} of {len(counted)} caught, {score:.1f}%", flush=True)
    return score


def campaign(options: argparse.Namespace, work: Path, pool: Executor) -> bool:
    length = [f"--frames={options.frames}"] if options.frames else []
    sign_off = write_set(work / "sign-off", [*options.design, "--sign-off", *length])
    # A sign-off set starts with this one.
    default_frames = write_set(work / "default", [*options.design, "--mix"]).frames
    design = Design(work, sign_off)
    faults: Sequence[Fault]
    if options.planted is None:
        runs = random_faults(design, options.count, options.by_line, random.Random(options.draw))
        faults = [fault for fault, _ in runs]
    else:
        faults = bugs = planted_bugs(design, options.planted)
        runs = with_benches(pool, design, [bug for bug in bugs if bug.instances])

    sound = {bench for fault, bench in runs if fault.plusargs()}
    caught: dict[Fault, int] = {}
    harmless: set[Fault] = set()
    early = min(FRAMES_BEFORE_PROOFS, sign_off.frames)
    for span, is_last in [(range(early), False), (range(early, sign_off.frames), True)]:
        caught |= score_set(
            pool, sign_off, [run for run in runs if run[0] not in caught and run[0] not in harmless], span, sound
        )
        passed = [fault for fault in faults if fault not in caught and fault not in harmless]
        # A fault that shows in another lane is unlikely to be harmless, so its proof waits until it has escaped.
        shown = {fault.origin() for fault in caught} if not is_last else set()
        likely = [fault for fault in passed if fault.origin() not in shown]
        harmless |= proven_harmless(pool, likely, options.proof_seconds, alone=True)
        if is_last:
            rest = [fault for fault in likely if fault not in harmless]
            harmless |= proven_harmless(pool, rest, options.proof_seconds, alone=False)
        print(f"After {span.stop} frames: {len(caught)} caught, {len(harmless)} proven harmless", flush=True)
    check_the_prover(pool, [fault for fault in faults if fault in caught], options.proof_seconds)
    for fault in faults:
        fate = "harmless" if fault in harmless else f"frame {caught[fault]}" if fault in caught else "ESCAPED"
        print(f"{fate:<12} {fault}")
    print(f"\n{len(faults)} faults, of which {len(harmless)} are proven harmless")
    counted = {fault for fault in faults if fault not in harmless}
    for kind, count in Counter(fault.kind() for fault in passed if fault in counted).most_common():
        print(f"escaped: {count} × {kind}")
    score = report("sign-off set", sign_off.frames, len(caught), counted)
    report("default set with --mix", default_frames, sum(frame < default_frames for frame in caught.values()), counted)
    if options.noisy_frames != 0:
        length = [f"--frames={options.noisy_frames or sign_off.frames}"]
        noisy = write_set(work / "noisy", [*options.design, f"--ebn0={options.ebn0}", *length])
        by_noise = score_set(pool, noisy, [run for run in runs if run[0] in counted], range(noisy.frames), sound)
        report("noisy frames", noisy.frames, len(by_noise), counted)
    usual = 99 if options.planted is None else 100
    return bool(score >= (usual if options.threshold is None else options.threshold))


if __name__ == "__main__":
    try:
        arguments = parse_arguments()
        with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(arguments.jobs) as workers:
            sys.exit(0 if campaign(arguments, Path(scratch), workers) else 1)
    except (RuntimeError, subprocess.CalledProcessError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
