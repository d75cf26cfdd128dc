"""Measures PPP against the 5G PDCCH. scripts/control-channel runs it, and names the binary in PPPOLAR."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from typing import Any

Record = dict[str, Any]

LEVELS = [1, 2, 4, 8, 16]
PAYLOADS = [40, 70, 140]
ERRORS = 400
ALARM_OCCASIONS = 150_000


def pppolar(arguments: str, *keys: str) -> list[Record]:
    command = [os.environ["PPPOLAR"], *arguments.split(), "--json", *(f"--set={key}" for key in keys)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        sys.exit(f"{' '.join(command)}\n{run.stderr}")
    return [json.loads(line) for line in run.stdout.splitlines()]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def needed_ebn0(level: int, payload: int, model: str) -> tuple[float, float]:
    """What 5G and PPP need for a BLER of 1e-2. PPP has the code that a search space gives it."""
    sent = 108 * level
    length = min(1024, 1 << (sent - 1).bit_length())
    keys = [f"code.n={length}", f"code.payload_bits={payload}", f"code.sent_bits={sent}", "code.tau=auto"]
    with tempfile.TemporaryDirectory() as folder:
        study = f"study --scheme pdcch,ppp --list-size 8 --errors {ERRORS} --out {folder}/report"
        pdcch, ppp = pppolar(study, *keys, f"channel.model={model}")
    return pdcch["ebn0"], ppp["ebn0"]


def gain() -> Iterable[tuple[bool, str]]:
    heading("level", *(f"{payload} bits" for payload in PAYLOADS), f"{PAYLOADS[-1]} bits, Rayleigh")
    cases = [(payload, "awgn") for payload in PAYLOADS] + [(PAYLOADS[-1], "rayleigh")]
    for level in LEVELS:
        cells = []
        for payload, model in cases:
            if payload + 24 > 108 * level:
                cells.append("does not fit")
                continue
            pdcch, ppp = needed_ebn0(level, payload, model)
            cells.append(f"{pdcch - ppp:+.2f} ({pdcch:.2f})")
            if payload == PAYLOADS[-1] and level >= 8:
                yield pdcch - ppp > 0.2, f"PPP gains 0.2 dB with {payload} bits at level {level} on {model}"
        row(level, *cells)


def by_level(result: Record, value: Callable[[Record], float]) -> list[float]:
    return [sum(value(entry) for entry in result["levels"] if entry["level"] == level) for level in LEVELS]


def cycles() -> Iterable[tuple[bool, str]]:
    heading("schedule", "receiver", *(f"level {level}" for level in LEVELS), "all", "of which loading")
    for schedule in ["plain", "fast"]:
        results = pppolar("blind --search-space typical --slots 100 --timed 100", f"hardware.schedule={schedule}")
        total = {result["name"]: result["total_cycles"]["mean"] for result in results}
        for result in results:
            levels = by_level(result, lambda entry: entry["total_cycles"]["mean"])
            amounts = [*levels, total[result["name"]], result["loading_cycles"]]
            row(schedule, f"`{result['name']}`", *(f"{amount:,.0f}" for amount in amounts))
        yield total["pdcch"] < total["pdcch_no_early_stop"], f"5G's early stop saves cycles under {schedule}"
        yield total["ppp_only"] < total["pdcch"], f"PPP at every level takes fewer cycles than 5G under {schedule}"


def alarms() -> Iterable[tuple[bool, str]]:
    heading("receiver", *(f"level {level}" for level in LEVELS), "all", "a candidate", "misses")
    results = pppolar(f"blind --search-space typical --slots {ALARM_OCCASIONS} --timed 1 --only pdcch,ppp_only")
    for result in results:
        levels = by_level(result, lambda entry: entry["false_alarms"])
        rate = result["false_alarms"] / (result["other"]["candidates"] + result["noise"]["candidates"])
        row(f"`{result['name']}`", *levels, result["false_alarms"], f"{rate:.1e}", result["misses"])
        yield rate < 2e-5, f"{result['name']} accepts under 2e-5 of the candidates that hold nothing for it"


def main() -> int:
    tables = {"gain": gain, "cycles": cycles, "alarms": alarms}
    names = sys.argv[1:] or list(tables)
    if not set(names) <= set(tables):
        print(f"the tables are {', '.join(tables)}", file=sys.stderr)
        return 2
    failed = [claim for name in names for holds, claim in tables[name]() if not holds]
    for claim in failed:
        print(f"no longer holds: {claim}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
