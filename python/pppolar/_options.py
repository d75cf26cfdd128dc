"""The keywords of each job, for editors and type checkers. `pppolar COMMAND --help` says what they mean."""

from collections.abc import Iterable
from os import PathLike
from typing import TypedDict

Path = str | PathLike[str]
Count = int | float
"""A whole number, which may be written 1e6."""
# Where a list is wanted, one value stands for a list of one.
Numbers = float | Iterable[float]
Names = str | Iterable[str]
Paths = Path | Iterable[Path]


class LlrFile(TypedDict, total=False):
    path: Path
    negate: bool
    format: str
    hex_bits: int | None
    decimal_comma: bool
    layout: str
    variable: str | None
    big_endian: bool


class _Threads(TypedDict, total=False):
    threads: int | None


class _Random(_Threads, total=False):
    seed: int


class _Curve(_Random, total=False):
    ebn0: Numbers
    errors: Count | None
    frames: Count | None


class _Synthesis(_Threads, total=False):
    synth: bool
    liberty: Paths
    dont_use: Names


class _Answers(TypedDict, total=False):
    answer: str
    answer_radix: str
    answer_bits: int | None
    answer_order: str
    gives: Names


class _Bench(_Random, _Answers, total=False):
    sim: str
    dut: Paths
    top: str | None
    include: Paths
    define: Names
    sim_arg: Names
    stalls: int
    resets: int
    timeout: Count | None
    watchdog: int
    unbroken: bool
    responses: Paths
    check: Names | None
    debug_out: Path | None


class Construct(TypedDict, total=False):
    error_rates: bool
    svg: Path | None
    write_sequence: Path | None


class Tau(_Random, total=False):
    esn0: float | None
    erasure: float | None
    first_bits: int | None
    steps: int
    match_bler: float | None
    errors: Count


class Simulate(_Curve, total=False):
    engine: str
    csv: Path | None
    svg: Path | None
    checkpoint: Path | None
    automatic_checkpoint: bool
    shard: str | None
    out: Path | None


class Compare(_Curve, total=False):
    against: str
    target_bler: float


class Baseline(_Curve, total=False):
    only: Names
    pdcch_bits: int | None
    svg: Path | None


class Blind(_Random, total=False):
    slots: Count
    search_space: Path | None
    candidates: int | None
    ours: int
    others: int | None
    halves: int
    ebn0: float | None
    timed: Count
    variant: Names
    stage_decoders: bool
    only: Names
    vectors: Path | None
    slot: int


class Detect(_Random, total=False):
    ebn0: float
    thresholds: Numbers
    frames: Count
    svg: Path | None


class Snapshot(TypedDict, total=False):
    against: str
    frames: Count
    ebn0: Numbers
    seed: int


class Vectors(_Random, total=False):
    out: Path
    frames: Count | None
    index: int | Iterable[int]
    ebn0: Numbers
    mix: bool
    variant: Names
    codes: Path | None
    portable: bool
    probes: bool
    sign_off: bool
    fixed_code: bool
    block: str | None
    llr: Path | LlrFile | None
    reduce: Path | None
    tick_all: bool


class Verify(_Bench, total=False):
    no_cycles: bool
    fail_fast: bool
    no_checksums: bool
    junit: Path | None
    no_debug: bool
    shard: str | None
    out: Path | None


class Match(_Bench, total=False):
    out: Path
    frames: Count
    vectors: Path | None


class Wrapper(TypedDict, total=False):
    style: str
    lanes: int
    read_latency: int
    start_cycles: int
    ready: bool
    llr_format: str
    negate: bool
    order: str
    length: int | None
    answer: str
    output: str | None
    out_bits: int | None
    answer_order: str | None
    gives: Names
    systematic: bool
    bit_reversed: bool
    out: Path
    name: str | None
    force: bool


class Export(_Answers, total=False):
    out: Path
    radix: str
    lanes: int
    separator: str | None
    order: str
    llr_format: str
    llr_bits: int | None
    negate: bool
    per_frame: bool


class Sweep(_Synthesis, total=False):
    sweep: Path | None
    list_size: int | Iterable[int]
    pes: int | Iterable[int]
    tau: float | str | Iterable[float | str]
    widths: Names
    schedule: Names
    vary: Names
    scheme: Names
    target_bler: float | None
    errors: Count | None
    seed: int | None
    shard: str | None
    out: Path | None


class Area(_Synthesis, total=False):
    variant: Names
    netlist: Path | None


class Widths(_Random, total=False):
    loss: float
    target_bler: float
    errors: Count


class Paper(_Random, total=False):
    out: Path
    figure: Names
    quick: bool
    target_bler: float | None
    errors: Count | None
    reuse: bool
    set: Names
