"""Draws local faults of our RTL at random, and counts those that a sign-off set catches. Run it by scripts/faults."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from bench import RTL, Bench, ChangedOperator, Fault, Instance, StuckBit
from sites import LOOP_DEPTH, Module


@dataclass(frozen=True)
class Outcome:
    harmless: bool = False
    frame: int | None = None
    """The first frame of the sign-off set that fails."""
    noisy_frame: int | None = None


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/faults", description=__doc__, allow_abbrev=False)
    parser.add_argument("--count", type=int, default=1000, help="faults: half stuck bits, half changed operators")
    parser.add_argument(
        "--draw", type=int, default=1, help="the seed of the faults; report one that you did not tune to"
    )
    parser.add_argument("--threshold", type=float, default=99, help="the percentage below which the run fails")
    parser.add_argument("--frames", type=int, help="the fewest frames of the sign-off set")
    parser.add_argument("--ebn0", default="0,1,2,3", help="of the plain noisy frames")
    parser.add_argument("--noisy-frames", type=int, help="by default as many as the sign-off set has")
    parser.add_argument("--proof-seconds", type=float, default=60, help="for each proof that a fault is harmless")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("design", nargs=argparse.REMAINDER, help="a configuration and its --set, as for `vectors`")
    return parser.parse_args()


def write_set(folder: Path, arguments: list[str]) -> int:
    command = [os.environ["PPPOLAR"], "vectors", *arguments, "--out", str(folder), "--json"]
    return int(json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["frames"])


def draw_faults(listing: str, modules: dict[str, Module], count: int, dice: random.Random) -> list[Fault]:
    """Each bit of state is equally likely, and so is each operator of each instance."""
    rows = [line.split() for line in listing.splitlines()]
    states = [(row[1], row[2], int(row[3])) for row in rows if row[:1] == ["STATE"]]
    instances = [
        Instance(modules[row[1]], row[2], dict(pair.split("=") for pair in row[3:]))
        for row in sorted(rows)
        if row[:1] == ["INSTANCE"]
    ]
    operators = [(instance, site) for instance in instances for site in range(len(instance.module.sites))]
    sizes = [bits for _, _, bits in states]
    print(f"The design has {sum(sizes)} bits of state, and {len(operators)} operators in {len(instances)} instances")
    faults: list[Fault] = []
    for number in range(count):
        if number % 2 == 0:
            scope, name, bits = dice.choices(states, sizes)[0]
            faults.append(StuckBit(scope, name, dice.randrange(bits), dice.randrange(2)))
        else:
            instance, site = dice.choice(operators)
            faults.append(ChangedOperator(instance, site, [dice.randrange(1 << 30) for _ in range(LOOP_DEPTH)]))
    return faults


def report(results: list[tuple[Fault, Outcome]], default_frames: int, frames: int, noisy_frames: int) -> float:
    """Prints the scores, and gives that of the sign-off set."""
    counted = [(fault, outcome) for fault, outcome in results if not outcome.harmless]
    print(f"\n{len(results)} faults, of which {len(results) - len(counted)} are proven harmless")
    firsts = [outcome.frame for _, outcome in counted if outcome.frame is not None]
    scores = [("sign-off set", frames, len(firsts))]
    scores.append(("default set with --mix", default_frames, sum(frame < default_frames for frame in firsts)))
    scores.append(("noisy frames", noisy_frames, sum(outcome.noisy_frame is not None for _, outcome in counted)))
    for name, length, caught in scores:
        print(f"{name}, {length} frames: {caught} of {len(counted)} caught, {100 * caught / max(len(counted), 1):.1f}%")
    for kind, count in Counter(fault.kind() for fault, outcome in counted if outcome.frame is None).most_common():
        print(f"escaped: {count} × {kind}")
    return 100 * len(firsts) / max(len(counted), 1)


def campaign(options: argparse.Namespace, work: Path) -> bool:
    sign_off, noisy = work / "sign-off", work / "noisy"
    length = [f"--frames={options.frames}"] if options.frames else []
    frames = write_set(sign_off, [*options.design, "--sign-off", *length])
    # A sign-off set starts with this one.
    default_frames = write_set(work / "default", [*options.design, "--mix"])
    noisy_frames = write_set(
        noisy, [*options.design, f"--ebn0={options.ebn0}", f"--frames={options.noisy_frames or frames}"]
    )

    modules = {path.stem: Module(path.stem, path.read_text()) for path in sorted(RTL.glob("dut/*.sv"))}
    plain = {module: module.switchable([]) for module in map(Module.with_inner_registers, modules.values())}
    with_state = Bench(work / "state", sign_off, plain, True, options.jobs)
    faults = draw_faults(with_state.run(sign_off, ["+list"]), modules, options.count, random.Random(options.draw))
    changes = [fault for fault in faults if isinstance(fault, ChangedOperator)]
    switchable = {
        module: module.switchable({fault.site for fault in changes if fault.instance.module is module})
        for module in modules.values()
    }
    with_operators = Bench(work / "operators", sign_off, switchable, False, options.jobs)

    def try_fault(fault: Fault) -> Outcome:
        bench, plusargs = with_state if isinstance(fault, StuckBit) else with_operators, fault.plusargs()
        # Most faults show at once, and a proof is quicker than the whole set.
        frame = bench.first_failure(sign_off, [*plusargs, f"+end={default_frames // 2}"])
        if frame is None:
            with tempfile.TemporaryDirectory(dir=work) as folder:
                if fault.is_proven_harmless(Path(folder), options.proof_seconds):
                    return Outcome(harmless=True)
            frame = bench.first_failure(sign_off, plusargs)
        return Outcome(frame=frame, noisy_frame=bench.first_failure(noisy, plusargs))

    results = []
    with ThreadPoolExecutor(options.jobs) as pool:
        runs = [(with_state, sign_off), (with_operators, sign_off), (with_state, noisy)]
        if any(frame is not None for frame in pool.map(lambda run: run[0].first_failure(run[1], []), runs)):
            raise RuntimeError("the RTL fails without a fault")
        for fault, outcome in zip(faults, pool.map(try_fault, faults), strict=True):
            fate = "harmless" if outcome.harmless else "ESCAPED" if outcome.frame is None else f"frame {outcome.frame}"
            print(f"{fate:<12} {fault}", flush=True)
            results.append((fault, outcome))
    return bool(report(results, default_frames, frames, noisy_frames) >= options.threshold)


if __name__ == "__main__":
    try:
        with tempfile.TemporaryDirectory() as scratch:
            sys.exit(0 if campaign(parse_arguments(), Path(scratch)) else 1)
    except (RuntimeError, subprocess.CalledProcessError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
