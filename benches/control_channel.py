"""Measures PPP against 5G's control channels. scripts/control-channel runs it, and names the binary in PPPOLAR."""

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
Cells = dict[tuple[int, int], dict[str, Record]]
Claims = Iterable[tuple[bool, str]]

LEVELS = [1, 2, 4, 8, 16]
# Payload, sent bits, Eb/N0 and the BLER of a code that was picked without a search.
TO_BEAT = [(40, 864, 2.5, 5.3e-2), (140, 864, 1.5, 3.7e-2), (400, 1728, 1.25, 6e-2)]
FADING = "channel.model=rayleigh"
ALARM_OCCASIONS = 150_000
NEIGHBOUR_FRAMES = 10_000
# `blind` tries each of these, and 10 dB above it.
NEIGHBOUR_EBN0 = [0, 3, 6, 10]
MARGIN_FRAMES = 300_000
MARGIN_DB = 0.01
# The payloads on which `modem` is judged, by level: the shortest, the usual, the longest, and where its scale changes.
MODEM_PAYLOADS = {
    "pdcch": {1: [12, 40, 70], 2: [40, 140], 4: [40, 140], 8: [40, 140], 16: [12, 40, 120, 140]},
    "ppp": {1: [40, 70], 2: [140], 4: [40, 300], 8: [140, 400], 16: [40, 140, 400]},
}
MODEM_DB = 0.05
MODEM_FRAMES = 300_000
# So many dB above a BLER of 1e-3, that of FLOOR_FRAMES frames must be below 1e-5.
FLOOR_DB = [2, 5]
FLOOR_FRAMES = 1_000_000
# A count is beyond a rate if that rate would give as many less often than this.
CHANCE = 1e-3

ROOT = Path(__file__).resolve().parents[1]
SAFE = str(ROOT / "src/config/examples/safe.yaml")
MODEM = str(ROOT / "src/config/examples/modem.yaml")
FIVE_G = ["code={family: nr_pdcch, rnti: 0x4601, scrambling: {id: 500}}", "decoder.margin=12"]
HARDWARE = {
    "plain": [],
    "compact": [
        "fixed={channel_bits: 5, metric_bits: 8}",
        "hardware={schedule: fast, nodes: {rate0: 16, repetition: 16, forks: 3, rate1_forks: 2}, "
        "skip_frozen: true, levels_per_pass: 2, weakest_per_cycle: 2}",
    ],
}


def pppolar(arguments: str, *keys: str, config: str = SAFE, out: Path | None = None) -> list[Record]:
    """Runs a command, by default on the design that `init` writes."""
    with tempfile.TemporaryDirectory() as folder:
        binary = os.path.abspath(os.environ["PPPOLAR"])
        command = [binary, *arguments.split(), config, "--json", *(f"--set={key}" for key in keys)]
        command += [f"--out={out}"] if out else []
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


def search(name: str, arguments: str, *keys: str) -> Cells:
    """Runs `study codes`, whose folder stays so that it can resume, and prints PPP's gain over each rival."""
    cells: Cells = {}
    for found in pppolar(f"study codes {arguments}", *keys, out=ROOT / "target/codes" / name):
        if found["scheme"]:
            cells.setdefault((found["payload_bits"], found["sent_bits"]), {})[found["scheme"]] = found
    rivals = [rival for rival in ["segmentation", "pdcch", "conventional"] if any(rival in c for c in cells.values())]
    heading("payload", "sent", "chosen", "PPP", "τ", "CRCs", "its Es/N0", *(f"over `{rival}`" for rival in rivals))

    def decibels(found: Record | None, field: str) -> str:
        values = [target[field] for target in found["targets"]] if found else []
        return " / ".join("-" if value is None else f"{value:+.2f}".replace("-", "−") for value in values)

    for sizes_of_cell, schemes in cells.items():
        if ppp := schemes.get("ppp"):
            chosen = next((f"`{scheme}`" for scheme, found in schemes.items() if found["chosen"]), "none")
            code = [f"{len(ppp['crc_bits'])} × {ppp['segment_length']}"]
            code += [", ".join(map(str, ppp[field])) for field in ["tau", "crc_bits"]]
            gains = [decibels(schemes.get(rival), "ppp_gain") for rival in rivals]
            row(*sizes_of_cell, chosen, *code, decibels(ppp, "esn0"), *gains)
    return cells


def gain() -> Claims:
    core = ["code.n=2048", "code.segments=4"]
    awgn = search("dci", "--grid dci --payload-bits 40,60,140,200,300,400", *core)
    fading = search("fading", "--payload-bits 140 --sent-bits 864,1728 --target-bler 1e-2", *core, FADING)
    for (model, cells), sent in itertools.product([("awgn", awgn), ("rayleigh", fading)], [864, 1728]):
        yield cells[140, sent]["pdcch"]["ppp_gain"] > 0.2, f"PPP gains 0.2 dB with 140 bits in {sent} on {model}"
    for cell, schemes in awgn.items():
        kinds = {warning["kind"] for found in schemes.values() for warning in found["design_warnings"]}
        yield not kinds & {"open_to_neighbours", "undetected_errors"}, f"no code is less safe than 5G at {cell}"
    heading("payload", "sent", "Eb/N0", "BLER", "95% interval")
    for payload, sent, ebn0, most in TO_BEAT:
        [chosen] = [found for found in awgn[payload, sent].values() if found["chosen"]]
        [point] = pppolar(f"simulate --seed 2 --errors 1000 --ebn0 {ebn0}", config=chosen["config"])
        row(payload, sent, ebn0, f"{point['bler']:.2e}", f"{point['bler_low']:.2e} to {point['bler_high']:.2e}")
        yield point["bler_high"] < most, f"{payload} bits in {sent} have a BLER under {most} at {ebn0} dB"


def uplink() -> Claims:
    for cell, schemes in search("uplink", "--grid uplink --errors 50", "code.n=8192", "code.segments=8").items():
        yield schemes["segmentation"]["ppp_gain_low"] > 0, f"PPP gains over segmentation at {cell}"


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


def neighbours(among: Iterable[tuple[list[object], list[str]]] | None = None, config: str = SAFE) -> Claims:
    heading(
        "code", "hardware", "level", "bits 0 to 14: accepted", "of", "bit 15: accepted", "of", "its most at one Eb/N0"
    )
    for cells, keys in among or designs():
        blind = f"blind --slots 1 --candidates 1 --neighbours {NEIGHBOUR_FRAMES} --only {cells[0]} --ebn0"
        found = [pppolar(f"{blind} {ebn0}", *keys, config=config)[0]["alarms"] for ebn0 in NEIGHBOUR_EBN0]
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


def on_modem(scheme: str, level: int, payload: int) -> list[str]:
    """Its margin is built, and so is the same for 5G."""
    return [key for key in sizes(scheme, level, payload) if key.startswith("code")]


def modem_errors(ebn0: float, limits: str, *keys: str) -> Record:
    return pppolar(f"simulate --ebn0 {ebn0:.2f} {limits}", *keys, config=MODEM)[0]


def modem_words() -> Claims:
    """Floating point decodes the same frames under the plain schedule, and has no margin to pay for."""
    floating = ["decoder.arithmetic=min_sum", "hardware.schedule=plain", "decoder.margin=null"]
    floors = [f"errors {above} dB higher" for above in FLOOR_DB]
    heading("code", "level", "payload", "Eb/N0", "errors in floating point", "on `modem`", "dB", *floors)
    for scheme, levels in MODEM_PAYLOADS.items():
        for level, payload in [(at, bits) for at in levels for bits in levels[at]]:
            cells, keys = [scheme, level, payload], on_modem(scheme, level, payload)
            steps = (quarter / 4 for quarter in range(8, 48))
            ebn0 = next(x for x in steps if modem_errors(x, "--errors 40 --frames 30000", *keys)["bler"] < 1.3e-3)
            same = f"--seed 2 --frames {MODEM_FRAMES}"
            own, ideal = modem_errors(ebn0, same, *keys), modem_errors(ebn0, same, *keys, *floating)
            below = modem_errors(ebn0 - 0.5, "--seed 2 --errors 300", *keys)
            loss = 0.5 * math.log(own["bler"] / ideal["bler"]) / math.log(below["bler"] / own["bler"])
            left = [modem_errors(ebn0 + above, f"--seed 2 --frames {FLOOR_FRAMES}", *keys) for above in FLOOR_DB]
            row(*cells, f"{ebn0:.2f}", ideal["errors"], own["errors"], f"{loss:+.3f}", *(at["errors"] for at in left))
            yield loss <= MODEM_DB, f"modem loses at most {MODEM_DB} dB: {cells}"
            yield all(at["bler"] < 1e-5 for at in left), f"modem has no floor down to 1e-5: {cells}"


def modem_neighbours() -> Claims:
    levels = itertools.product(MODEM_PAYLOADS, [1, 4, 16])
    return neighbours([([scheme, "modem", level], on_modem(scheme, level, 40)) for scheme, level in levels], MODEM)


def energy() -> Claims:
    """Measured on the netlist of `modem`."""
    results = pppolar(
        "blind --search-space typical --slots 64 --timed 64 --neighbours 0 --measure-energy", config=MODEM
    )
    levels = [f"level {level}" for level in LEVELS]
    heading("receiver", "cycles", "µJ as it is", "gated", "gated, outside RAMs", "kbit read", "written", *levels)
    for result in results:
        shares = [share for entry in result["measured"] for share in entry["blocks"].values()]
        outside = sum(share["switching_nj"] + share["gated_clock_nj"] + share["leakage_nj"] for share in shares)
        rams = [ram for entry in result["measured"] for ram in entry["rams"]]
        bits = [sum(ram[kind] * ram["bits"] for ram in rams) for kind in ["reads", "writes"]]
        totals = [result["energy_nj"], result["gated_energy_nj"], outside]
        parts = by_level(result, lambda entry: entry["gated_energy_nj"])
        cells = [*(f"{nj / 1e3:.1f}" for nj in totals), *(f"{count / 1e3:,.0f}" for count in bits)]
        row(
            f"`{result['name']}`",
            f"{result['total_cycles']['mean']:,.0f}",
            *cells,
            *(f"{nj / 1e3:.2f}" for nj in parts),
        )
    gated = {result["name"]: result["gated_energy_nj"] for result in results}
    yield gated["pdcch"] < gated["pdcch_no_early_stop"], "5G's early stop saves energy"
    yield gated["ppp"] < gated["pdcch"], "on one build, PPP at levels 8 and 16 takes less energy than 5G"


def main() -> int:
    tables = {
        table.__name__: table
        for table in [gain, uplink, cycles, alarms, neighbours, margin, modem_words, modem_neighbours, energy]
    }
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
