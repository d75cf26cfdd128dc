"""A cocotb bench for ppp_decoder, with the pppolar package as its live scoreboard.

    pip install pppolar cocotb cocotbext-axi
    python ppp_cocotb.py small --frames 50

It exits with 1 if a bit or a cycle differs, a handshake is broken, or an assertion in the decoder fails.
"""

import argparse
import json
import logging
import os
import random
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cocotb
import numpy as np
import pppolar
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge, with_timeout
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource
from numpy.typing import NDArray

PERIOD_NS = 10
STALLS = 0.2
# A failed assertion, as Icarus, Verilator, Questa and Xcelium print it. Icarus then runs on.
COMPLAINT = re.compile(r"(ERROR|FATAL): .*:\d+:|%Error|%Fatal|\*\* (Error|Fatal)|\*[EF],")


def stream(dut: Any, name: str, forward: str, backward: str) -> Any:
    """Our ports end in their direction, which cocotbext-axi does not expect."""

    class Bus(AxiStreamBus):  # type: ignore[misc]
        _signals = {"tdata": f"tdata_{forward}"}  # noqa: RUF012
        _optional_signals = {  # noqa: RUF012
            "tvalid": f"tvalid_{forward}",
            "tready": f"tready_{backward}",
            "tlast": f"tlast_{forward}",
        }

    return Bus(dut, name)


def stalls() -> Iterator[bool]:
    while True:
        yield random.random() < STALLS


def pack(values: NDArray[Any], width: int) -> int:
    """The first value in the lowest bits."""
    return sum((int(value) % (1 << width)) << (width * place) for place, value in enumerate(values))


def frame_of_words(config: pppolar.Config, rng: np.random.Generator) -> NDArray[np.int32]:
    """A codeword at 0 to 5 dB, or one time in five noise alone."""
    variance = config.sent_bits / config.payload_bits / 2 / 10 ** (rng.uniform(0, 5) / 10)
    symbols = (1.0 - 2.0 * config.encode(rng.integers(0, 2, config.payload_bits))) * (rng.random() < 0.8)
    return config.quantise(2 * (symbols + rng.normal(0, variance**0.5, config.sent_bits)) / variance)


def beats(config: pppolar.Config, words: NDArray[np.int32]) -> list[int]:
    """Each segment of a PPP code starts a new beat."""
    design = config.parameters
    lanes, width = design["P"], design["CHANNEL_BITS"] + design["GUARD_BITS"]
    segments = np.split(words, design.get("MAX_SEGMENTS", 2) if design.get("FAMILY_PPP", 1) else 1)
    return [pack(segment[at : at + lanes], width) for segment in segments for at in range(0, len(segment), lanes)]


def result_packet(decoded: pppolar.Decoded) -> list[int]:
    flags = pack(np.append(decoded.crc, decoded.stopped_early), 1)
    if len(decoded.segment_crc) > 2:
        flags |= pack(decoded.segment_crc, 1) << 8
    payload = [pack(decoded.payload[at : at + 32], 1) for at in range(0, len(decoded.payload), 32)]
    return [flags, *map(int, decoded.metrics), *payload]


async def count_cycles(dut: Any) -> int:
    """From the edge that takes the last LLR beat to the one after which the result is offered."""
    while not (dut.llr_tvalid_i.value and dut.llr_tready_o.value and dut.llr_tlast_i.value):
        await RisingEdge(dut.clk_i)
    cycles = -1
    while not dut.result_tvalid_o.value:
        await RisingEdge(dut.clk_i)
        cycles += 1
    return cycles


async def watch_results(dut: Any) -> None:
    held = None
    while True:
        await RisingEdge(dut.clk_i)
        beat = (dut.result_tdata_o.value, dut.result_tlast_o.value) if dut.result_tvalid_o.value else None
        assert held in (None, beat), "a result beat is changed or withdrawn before it is taken"
        held = None if dut.result_tready_i.value else beat


@cocotb.test()
async def results_match_the_model(dut: Any) -> None:
    config = pppolar.Config.from_yaml(os.environ["PPP_CONFIG"])
    rng = np.random.default_rng(random.getrandbits(64))
    dut.rst_ni.value = 0
    Clock(dut.clk_i, PERIOD_NS, "ns").start(start_high=False)
    await ClockCycles(dut.clk_i, 1)

    # One "byte" is a whole beat, since an LLR beat need not be a whole number of bytes.
    code, llrs = (AxiStreamSource(stream(dut, name, "i", "o"), dut.clk_i, byte_lanes=1) for name in ("code", "llr"))
    results = AxiStreamSink(stream(dut, "result", "o", "i"), dut.clk_i, byte_lanes=1)
    for port in (code, llrs, results):
        port.log.setLevel(logging.WARNING)
        port.set_pause_generator(stalls())
    await ClockCycles(dut.clk_i, 3)
    dut.rst_ni.value = 1
    cocotb.start_soon(watch_results(dut))
    await code.send(config.code_packet)

    for frame in range(int(os.environ["PPP_FRAMES"])):
        words = frame_of_words(config, rng)
        expected = config.decode_words(words)
        assert expected.cycles is not None
        cycles = cocotb.start_soon(count_cycles(dut))
        await llrs.send(beats(config, words))
        patience = 16 * (int(expected.cycles) + config.sent_bits + config.length) + 1000
        observed = await with_timeout(results.recv(), patience * PERIOD_NS, "ns")
        assert list(observed.tdata) == result_packet(expected), f"frame {frame}: the result packet differs"
        assert await cycles == expected.cycles, f"frame {frame}: the cycles differ"

    for _ in range(4):
        await ClockCycles(dut.clk_i, 1)
        assert not dut.result_tvalid_o.value, "a result is offered after the last frame's"
    assert results.empty(), "there are more results than frames"


def main() -> int:
    here = Path(__file__).resolve()
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("config", nargs="?", default="small", help="a YAML file or a built-in example")
    parser.add_argument("--frames", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rtl", type=Path, default=here.parent.parent / "dut", help="a folder of .sv files")
    parser.add_argument("--sim", default="icarus", help="a simulator that cocotb's runner knows")
    args = parser.parse_args()
    if args.frames < 1:
        parser.error("--frames must be at least 1")
    if not any(args.rtl.glob("*.sv")):
        parser.error(f"--rtl {args.rtl}: the folder has no .sv file")
    if int(cocotb.__version__.split(".")[0]) < 2:
        parser.error(f"this bench needs cocotb version 2 or later, but {cocotb.__version__} is installed")
    from cocotb_tools.check_results import get_results
    from cocotb_tools.runner import get_runner

    config, runner = pppolar.Config(args.config), get_runner(args.sim)
    with tempfile.TemporaryDirectory() as build:
        runner.build(
            sources=sorted(args.rtl.resolve().glob("*.sv")),
            hdl_toplevel="ppp_decoder",
            parameters=config.parameters,
            timescale=("1ns", "1ps"),
            build_args=["--assert"] if args.sim == "verilator" else [],
            includes=[args.rtl.resolve()],
            build_dir=build,
        )
        settings = {"PPP_CONFIG": json.dumps(config.resolved), "PPP_FRAMES": str(args.frames)}
        log = Path(build, "run.log")
        try:
            results = runner.test(here.stem, "ppp_decoder", extra_env=settings, seed=args.seed, log_file=log)
        finally:
            printed = log.read_text(errors="replace") if log.exists() else ""
            print(printed, end="")
        ran, failed = get_results(results)
    if COMPLAINT.search(printed):
        print("FAIL: an assertion in the decoder failed, whatever the table above says")
        return 1
    return 0 if ran > 0 and failed == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
