"""Holds `tau: auto` and the design warnings to measured error rates.

For each length and rate it finds the Eb/N0 at which BLER is 1e-2: with default keys at every eighth of tau, and in
floating point at the default tau. It exits 1 if `tau: auto` is over 0.1 dB from the best eighth, if a design that is
over 0.5 dB from its best tau or from floating point gets no warning, or if one within 0.2 dB of its best tau is called
overloaded.

Thresholds that the CSV file already holds are not measured again. An empty file takes about twelve minutes of one core.
"""

import argparse
import csv
import json
import math
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PPPOLAR = os.environ.get("PPPOLAR", str(ROOT / "target/release/pppolar"))
TARGET_BLER = 1e-2
# The errors behind a threshold. A long code's curve is steep, so fewer give the same 0.02 dB.
ERRORS = {64: 800, 128: 600, 256: 400, 512: 250, 1024: 150, 2048: 100, 4096: 60}
# In 64ths. The model's constants were fitted on the first set only.
RATES = {"fitted": [2, 4, 8, 16, 24, 32, 40, 48], "held_out": [3, 6, 11, 20, 28, 44]}
CRC_BITS = 24
DEFAULT_EIGHTHS = 7
# A tau that a rough search puts this far from the best is not measured closely.
FAR_DB = 0.25
NEVER_DB = 20.0


@dataclass(frozen=True)
class Design:
    n: int
    payload_bits: int
    eighths: int
    keys: str = ""

    def arguments(self, tau: str = "") -> list[str]:
        keys = [f"code.n={self.n}", f"code.payload_bits={self.payload_bits}", f"code.tau={tau or self.eighths / 8}"]
        return [word for key in keys + self.keys.split(";") if key for word in ("--set", key)]


def pppolar(*arguments: str) -> Any:
    done = subprocess.run([PPPOLAR, *arguments, "--json"], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"pppolar {' '.join(arguments)}: {done.stderr}")
    return json.loads(done.stdout.splitlines()[0])


def excess(design: Design, ebn0: float, errors: int) -> float:
    """The logarithm of the BLER over the target."""
    limits = ["--errors", str(errors), "--frames", str(int(1.3 * errors / TARGET_BLER)), "--threads", "1"]
    point = pppolar("simulate", *design.arguments(), f"--ebn0={ebn0:.3f}", *limits)
    return math.log(max(point["errors"], 0.5) / point["frames"] / TARGET_BLER)


def search(design: Design, ebn0: float, errors: int, tolerance: float) -> float:
    """Steps along the usual slope until a point is near the target, and interpolates once two bracket it."""
    slope = 2.2 * (design.n / 64) ** 0.33
    sides: dict[bool, tuple[float, float]] = {}
    for attempt in range(12):
        found = excess(design, ebn0, errors)
        sides[found > 0] = (ebn0, found)
        is_near = abs(found) < tolerance
        if len(sides) == 2 and not is_near:
            (low, above), (high, below) = sides[True], sides[False]
            ebn0 = low + (high - low) * above / (above - below)
            is_near = high - low < 0.1
        else:
            ebn0 += found / slope * (1 if is_near else 1.5**attempt)
        if is_near or ebn0 >= NEVER_DB:
            break
    return min(ebn0, NEVER_DB)


class Thresholds:
    """The measured Eb/N0 of each design, kept in a CSV file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.exists():
            path.write_text("n,payload_bits,eighths,keys,ebn0\n")
        with path.open(newline="") as file:
            rows = list(csv.reader(file))[1:]
        self.known = {Design(int(n), int(bits), int(tau), keys): float(ebn0) for n, bits, tau, keys, ebn0 in rows}

    def of(self, design: Design, guess: float, far: float = NEVER_DB) -> float:
        if design not in self.known:
            errors = ERRORS[design.n]
            ebn0 = search(design, guess, max(errors // 10, 12), 0.6)
            self.known[design] = round(search(design, ebn0, errors, 0.5) if ebn0 < far else ebn0, 3)
            with self.path.open("a", newline="") as file:
                row = [design.n, design.payload_bits, design.eighths, design.keys, self.known[design]]
                csv.writer(file, lineterminator="\n").writerow(row)
        return self.known[design]

    def by_eighth(self, n: int, payload_bits: int) -> dict[int, float]:
        found: dict[int, float] = {}
        guess = 2.0
        for eighths in [DEFAULT_EIGHTHS, 8, *range(DEFAULT_EIGHTHS - 1, -1, -1)]:
            far = min(found.values(), default=NEVER_DB) + FAR_DB
            guess = found[eighths] = self.of(Design(n, payload_bits, eighths), min(guess, 9.0), far)
        return found


def grid(sets: list[str]) -> Iterator[tuple[str, int, int]]:
    for name in sets:
        for n in ERRORS:
            yield from ((name, n, n * rate // 64) for rate in RATES[name] if n * rate // 64 + CRC_BITS <= n)


def check(thresholds: Thresholds, n: int, payload_bits: int) -> tuple[str, list[str]]:
    """A line of the table, and what falls short in it."""
    measured = thresholds.by_eighth(n, payload_bits)
    default, best = measured[DEFAULT_EIGHTHS], min(measured.values())
    floating = thresholds.of(Design(n, payload_bits, DEFAULT_EIGHTHS, "decoder.arithmetic=min_sum"), min(default, 9.0))
    design = Design(n, payload_bits, DEFAULT_EIGHTHS)
    tau = pppolar("construct", *design.arguments("auto"))["tau"]
    kept, _, period = tau.partition("/")
    chosen = 8 * int(kept) // int(period or 1)
    auto_loss = measured[chosen] - best
    kinds = [warning["kind"] for warning in pppolar("construct", *design.arguments()).get("warnings", [])]
    tau_loss, word_loss = default - best, default - floating
    faults = {
        "tau: auto is over 0.1 dB from the best": auto_loss > 0.1,
        "no warning": max(tau_loss, word_loss) > 0.5 and not {"overloaded_segment", "word_length"} & set(kinds),
        "a needless warning": tau_loss < 0.2 and "overloaded_segment" in kinds,
    }
    line = f"{n:5} {payload_bits:7} {tau:>5} {auto_loss:9.2f} {tau_loss:8.2f} {word_loss:10.2f}  {' '.join(kinds)}"
    return line, [fault for fault, holds in faults.items() if holds]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--thresholds", type=Path, default=ROOT / "tests/cases/thresholds.csv")
    parser.add_argument("--rates", nargs="+", choices=list(RATES), default=list(RATES))
    options = parser.parse_args()
    thresholds = Thresholds(options.thresholds)
    print("rates         N payload  auto auto loss 7/8 loss words loss  warnings")
    short = 0
    for name, n, payload_bits in grid(options.rates):
        line, faults = check(thresholds, n, payload_bits)
        print(f"{name:9} {line}", *(f" FALLS SHORT: {fault}" for fault in faults), flush=True)
        short += bool(faults)
    print(f"{short} designs fall short")
    return 1 if short else 0


if __name__ == "__main__":
    sys.exit(main())
