"""Measures PPP against the 5G PDCCH. scripts/control-channel runs it, and names the binary in PPPOLAR."""

import itertools
import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

Record = dict[str, Any]
Claims = Iterable[tuple[bool, str]]

LEVELS = [1, 2, 4, 8, 16]
PAYLOADS = [40, 70, 140]
ERRORS = 400
ALARM_OCCASIONS = 150_000
NEIGHBOUR_FRAMES = 10_000
# `blind` tries each of these, and 10 dB above it.
NEIGHBOUR_EBN0 = [0, 3, 6, 10]
MARGIN_FRAMES = 300_000
MARGIN_DB = 0.01
# A count is beyond a rate if that rate would give as many less often than this.
CHANCE = 1e-3

SAFE = str(Path(__file__).resolve().parents[1] / "src/config/examples/safe.yaml")
FIVE_G = ["code={family: nr_pdcch, rnti: 0x4601, scrambling: {id: 500}}", "decoder.margin=12"]
HARDWARE = {
    "plain": [],
    "compact": [
        "fixed={channel_bits: 5, metric_bits: 8}",
        "hardware={schedule: fast, nodes: {rate0: 16, repetition: 16, forks: 3, rate1_forks: 2}, "
        "skip_frozen: true, levels_per_pass: 2, weakest_per_cycle: 2}",
    ],
}


def pppolar(arguments: str, *keys: str) -> list[Record]:
    """Runs a command on the design that `init` writes."""
    with tempfile.TemporaryDirectory() as folder:
        binary = os.path.abspath(os.environ["PPPOLAR"])
        command = [binary, *arguments.split(), SAFE, "--json", *(f"--set={key}" for key in keys)]
        run = subprocess.run(command, capture_output=True, text=True, check=False, cwd=folder)
    if run.returncode != 0:
        sys.exit(f"{' '.join(command)}\n{run.stderr}")
    return [json.loads(line) for line in run.stdout.splitlines()]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def sizes(scheme: str, level: int, payload: int) -> list[str]:
    """PPP has the code that a search space gives it."""
    sent = 108 * level
    code = FIVE_G if scheme == "pdcch" else [f"code.n={min(1024, 1 << (sent - 1).bit_length())}"]
    return [*code, f"code.payload_bits={payload}", f"code.sent_bits={sent}"]


def is_within(count: int, expected: float) -> bool:
    fewer = sum(math.exp(k * math.log(expected) - expected - math.lgamma(k + 1)) for k in range(count))
    return 1 - fewer > CHANCE


def gain() -> Claims:
    heading("level", *(f"{payload} bits" for payload in PAYLOADS), f"{PAYLOADS[-1]} bits, Rayleigh")
    cases = [(payload, "awgn") for payload in PAYLOADS] + [(PAYLOADS[-1], "rayleigh")]
    for level in LEVELS:
        cells = []
        for payload, model in cases:
            if payload + 30 > 108 * level:
                cells.append("does not fit")
                continue
            study = f"study --scheme pdcch,ppp --list-size 8 --errors {ERRORS}"
            pdcch, ppp = pppolar(study, *sizes("ppp", level, payload), f"channel.model={model}")
            saved = pdcch["ebn0"] - ppp["ebn0"]
            cells.append(f"{saved:+.2f}, τ = {round(8 * ppp['tau'])}/8 ({pdcch['ebn0']:.2f})")
            ours, theirs = (point["alarms"]["noise"]["forecast"] for point in (ppp, pdcch))
            kinds = {warning["kind"] for point in (ppp, pdcch) for warning in point["design_warnings"]}
            is_safe = ours <= theirs and not kinds & {"open_to_neighbours", "undetected_errors"}
            yield is_safe, f"both are as safe as 5G with {payload} bits at level {level}"
            if payload == PAYLOADS[-1] and level >= 8:
                yield saved > 0.2, f"PPP gains 0.2 dB with {payload} bits at level {level} on {model}"
        row(level, *cells)


def by_level(result: Record, value: Callable[[Record], float]) -> list[float]:
    return [sum(value(entry) for entry in result["levels"] if entry["level"] == level) for level in LEVELS]


def cycles() -> Claims:
    heading("schedule", "receiver", *(f"level {level}" for level in LEVELS), "all", "worst case", "µs", "worst case")
    for schedule in ["plain", "fast"]:
        blind = "blind --search-space typical --slots 100 --timed 100 --neighbours 0 --clock-mhz 500"
        results = pppolar(blind, f"hardware.schedule={schedule}")
        total = {result["name"]: result["total_cycles"]["mean"] for result in results}
        for result in results:
            levels = by_level(result, lambda entry: entry["total_cycles"]["mean"])
            amounts = [*levels, total[result["name"]], result["worst_case_cycles"], *result["time_us"].values()]
            row(schedule, f"`{result['name']}`", *(f"{amount:,.0f}" for amount in amounts))
        yield total["pdcch"] < total["pdcch_no_early_stop"], f"5G's early stop saves cycles under {schedule}"
        yield total["ppp_only"] < total["pdcch"], f"PPP at every level takes fewer cycles than 5G under {schedule}"


def alarms() -> Claims:
    kinds = ["noise", "other_user", "wrong_payload"]
    heading("receiver", *kinds, "found in part", "misses")
    blind = f"blind --search-space typical --slots {ALARM_OCCASIONS} --timed 1 --neighbours 0 --only pdcch,ppp_only"
    for result in pppolar(blind):
        name, counted = result["name"], [result["alarms"][kind] for kind in kinds]
        cells = [f"{alarm['count']} of {alarm['trials']:,} ({alarm['forecast']:.1e})" for alarm in counted]
        row(f"`{name}`", *cells, result["found_in_part"], result["misses"])
        rate = sum(alarm["count"] for alarm in counted[:2]) / sum(alarm["trials"] for alarm in counted[:2])
        yield rate < 2e-5, f"{name} accepts under 2e-5 of the candidates that hold nothing for it"
        for kind, alarm in zip(kinds, counted, strict=True):
            holds = is_within(alarm["count"], alarm["trials"] * alarm["forecast"])
            yield holds, f"{name} keeps to its forecast for {kind}"


def designs() -> Iterable[tuple[list[object], list[str]]]:
    """Each one's cells in a table, and its keys."""
    for scheme, hardware, level in itertools.product(["ppp", "pdcch"], HARDWARE, [1, 4, 16]):
        yield [scheme, hardware, level], [*sizes(scheme, level, 40), *HARDWARE[hardware]]


def neighbours() -> Claims:
    heading(
        "code", "hardware", "level", "bits 0 to 14: accepted", "of", "bit 15: accepted", "of", "its most at one Eb/N0"
    )
    for cells, keys in designs():
        blind = f"blind --slots 1 --candidates 1 --neighbours {NEIGHBOUR_FRAMES} --only {cells[0]} --ebn0"
        found = [pppolar(f"{blind} {ebn0}", *keys)[0]["alarms"] for ebn0 in NEIGHBOUR_EBN0]
        tried = {point["ebn0"]: point["accepted"] for alarms in found for point in alarms["neighbours"]}
        frames, noise = NEIGHBOUR_FRAMES * len(tried), found[0]["noise"]["forecast"]
        low, top = sum(sum(counts[:15]) for counts in tried.values()), [counts[15] for counts in tried.values()]
        row(*cells, low, f"{15 * frames:,}", sum(top), f"{frames:,}", max(top))
        # 5G's scrambling drops the top bit, so that one is only measured.
        count, bits = (low, 15) if cells[0] == "pdcch" else (low + sum(top), 16)
        yield is_within(count, bits * frames * noise), f"neighbours pass no more than noise does: {cells}"


def margin() -> Claims:
    heading("code", "hardware", "level", "Eb/N0", "errors without", "with the margin", "dB")
    for cells, keys in designs():
        bare = [*keys, "decoder.margin=null"]
        steps = (quarter / 4 for quarter in range(8, 48))
        scout = "simulate --errors 30 --frames 30000 --ebn0"
        ebn0 = next((step for step in steps if pppolar(f"{scout} {step}", *bare)[0]["bler"] < 1e-3), None)
        if ebn0 is None:
            row(*cells, "not reached", "", "", "")
            yield False, f"a BLER of 1e-3 is reached: {cells}"
            continue
        simulate = f"simulate --seed 2 --frames {MARGIN_FRAMES} --ebn0 {ebn0:.2f}"
        without, within = (pppolar(simulate, *own)[0] for own in (bare, keys))
        below = pppolar(f"simulate --errors 300 --ebn0 {ebn0 - 0.5:.2f}", *bare)[0]
        cost = 0.5 * math.log(within["bler"] / without["bler"]) / math.log(below["bler"] / without["bler"])
        row(*cells, f"{ebn0:.2f}", without["errors"], within["errors"], f"{cost:.4f}")
        yield cost < MARGIN_DB, f"the margin costs under {MARGIN_DB} dB: {cells}"


def main() -> int:
    tables = {table.__name__: table for table in [gain, cycles, alarms, neighbours, margin]}
    names = sys.argv[1:] or list(tables)
    if not set(names) <= set(tables):
        print(f"the tables are {', '.join(tables)}", file=sys.stderr)
        return 2
    failed = [claim for name in names for holds, claim in tables[name]() if not holds]
    for claim in failed:
        print(f"does not hold: {claim}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
