"""The keywords of each job, for editors and type checkers. `pppolar COMMAND --help` says what they mean.

Do not edit: `PPPOLAR_WRITE=1 cargo test --test compatibility python_keywords` writes this file.
"""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import TypedDict

Path = str | PathLike[str]
Count = int | float
"""A whole number, which may be written 1e6."""


class LlrFile(TypedDict, total=False):
    path: Path
    negate: bool
    format: str
    hex_bits: Count | None
    decimal_comma: bool
    layout: str
    variable: str | None
    big_endian: bool


class Construct(TypedDict, total=False):
    error_rates: bool
    svg: Path | None
    write_sequence: Path | None


class Tau(TypedDict, total=False):
    esn0: float | None
    erasure: float | None
    first_bits: Count | None
    steps: Count
    match_bler: float | None
    errors: Count
    seed: Count
    threads: Count | None


class Simulate(TypedDict, total=False):
    ebn0: float | Iterable[float]
    esn0: float | Iterable[float] | None
    errors: Count | None
    frames: Count | None
    csv: Path | None
    svg: Path | None
    checkpoint: Path | None
    shard: str | None
    out: Path | None
    engine: str
    seed: Count
    threads: Count | None
    automatic_checkpoint: bool


class Compare(TypedDict, total=False):
    against: str
    target_bler: float
    ebn0: float | Iterable[float] | None
    errors: Count | None
    frames: Count | None
    seed: Count
    threads: Count | None


class Baseline(TypedDict, total=False):
    only: str | Iterable[str]
    pdcch_bits: Count | None
    ebn0: float | Iterable[float]
    errors: Count | None
    frames: Count | None
    svg: Path | None
    seed: Count
    threads: Count | None


class Blind(TypedDict, total=False):
    slots: Count
    search_space: Path | None
    candidates: Count | None
    ours: Count
    others: Count | None
    users: Count | None
    neighbours: Count | None
    clock_mhz: float | None
    halves: Count
    ebn0: float | None
    timed: Count
    measure_energy: bool
    liberty: Path | Iterable[Path]
    dont_use: str | Iterable[str]
    variant: str | Iterable[str]
    stage_decoders: bool
    only: str | Iterable[str]
    vectors: Path | None
    slot: Count
    seed: Count
    threads: Count | None


class Detect(TypedDict, total=False):
    ebn0: float
    thresholds: float | Iterable[float]
    frames: Count
    svg: Path | None
    seed: Count
    threads: Count | None


class Snapshot(TypedDict, total=False):
    against: str
    frames: Count
    ebn0: float | Iterable[float]
    seed: Count


class Vectors(TypedDict, total=False):
    out: Path
    frames: Count | None
    seed: Count
    index: Count | Iterable[Count]
    ebn0: float | Iterable[float]
    mix: bool
    variant: str | Iterable[str]
    codes: Path | None
    encoder: bool
    portable: bool
    probes: bool
    sign_off: bool
    fixed_code: bool
    any_architecture: bool
    waivers: Path | None
    block: str | None
    reduce: Path | None
    tick_all: bool
    threads: Count | None
    llr: Path | LlrFile | None


class Verify(TypedDict, total=False):
    junit: Path | None
    no_checksums: bool
    check: str | Iterable[str] | None
    no_cycles: bool
    fail_fast: bool
    waivers: Path | None
    sim: str
    threads: Count | None
    unbroken: bool
    dut: Path | Iterable[Path]
    top: str | None
    include: Path | Iterable[Path]
    define: str | Iterable[str]
    sim_arg: str | Iterable[str]
    stalls: Count
    resets: Count
    seed: Count
    timeout: Count | None
    watchdog: Count
    write: Path | None
    record: Path | None
    responses: Path | Iterable[Path]
    answer: str
    answer_radix: str
    answer_bits: Count | None
    answer_order: str
    gives: str | Iterable[str]
    debug_out: Path | None
    no_debug: bool
    shrink: bool
    trace: Path | None
    shard: str | None
    out: Path | None


class Match(TypedDict, total=False):
    out: Path
    check: str | Iterable[str] | None
    frames: Count
    debug_out: Path | None
    sim: str
    threads: Count | None
    unbroken: bool
    dut: Path | Iterable[Path]
    top: str | None
    include: Path | Iterable[Path]
    define: str | Iterable[str]
    sim_arg: str | Iterable[str]
    stalls: Count
    resets: Count
    seed: Count
    timeout: Count | None
    watchdog: Count
    responses: Path | Iterable[Path]
    vectors: Path | None
    answer: str
    answer_radix: str
    answer_bits: Count | None
    answer_order: str
    gives: str | Iterable[str]


class Wrapper(TypedDict, total=False):
    out: Path
    name: str | None
    force: bool
    encoder: bool
    style: str
    lanes: Count
    read_latency: Count
    start_cycles: Count
    ready: bool
    llr_format: str
    negate: bool
    order: str
    length: Count | None
    takes_u: bool
    answer: str
    output: str | None
    out_bits: Count | None
    answer_order: str | None
    gives: str | Iterable[str]
    systematic: bool
    bit_reversed: bool


class Export(TypedDict, total=False):
    out: Path
    per_frame: bool
    radix: str
    lanes: Count
    separator: str | None
    order: str
    llr_format: str
    llr_bits: Count | None
    negate: bool
    answer: str
    answer_radix: str
    answer_bits: Count | None
    answer_order: str
    gives: str | Iterable[str]


class Sweep(TypedDict, total=False):
    out: Path | None
    synth: bool
    liberty: Path | Iterable[Path]
    dont_use: str | Iterable[str]
    measure_energy: bool
    threads: Count | None
    shard: str | None
    sweep: Path | None
    list_size: float | str | Iterable[float | str]
    pes: float | str | Iterable[float | str]
    tau: float | str | Iterable[float | str]
    widths: str | Iterable[str]
    schedule: str | Iterable[str]
    vary: str | Iterable[str] | Mapping[str, object]
    scheme: str | Iterable[str]
    target_bler: float | None
    errors: Count | None
    seed: Count | None


class Area(TypedDict, total=False):
    variant: str | Iterable[str]
    codes: Path | None
    synth: bool
    encoder: bool
    liberty: Path | Iterable[Path]
    dont_use: str | Iterable[str]
    netlist: Path | None
    measure_energy: bool
    threads: Count | None


class Widths(TypedDict, total=False):
    codes: Path | None
    loss: float
    target_bler: float
    errors: Count
    seed: Count
    threads: Count | None


class Codes(TypedDict, total=False):
    out: Path | None
    target_bler: float | Iterable[float]
    errors: Count
    shard: str | None
    payload_bits: Count | Iterable[Count]
    sent_bits: Count | Iterable[Count]
    rate: str | Iterable[str]
    grid: str | None
    link: str | None
    max_noise: float | None
    max_other_user: float | None
    max_wrong_payload: float | None
    stop_within: float
    seed: Count
    threads: Count | None


class Paper(TypedDict, total=False):
    out: Path
    figure: str | Iterable[str]
    quick: bool
    target_bler: float | None
    errors: Count | None
    reuse: bool
    set: str | Iterable[str]
    seed: Count
    threads: Count | None
