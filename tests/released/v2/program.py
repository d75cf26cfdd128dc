"""A program against the Python package of release 0.2, with every keyword. It runs, passes mypy and never changes."""

# fmt: off
import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pppolar as p

config = p.Config("small", {"code.sent_bits": 56}).with_overrides({"decoder.list_size": 2})
assert (config.length, config.sent_bits, config.payload_bits, config.parameters["L"]) == (64, 56, 20, 2)
assert pickle.loads(pickle.dumps(config)).resolved == config.resolved
assert p.Config.from_yaml("code: {n: 512}").length == 512 and issubclass(p.DesignWarning, UserWarning) and p.__version__
llrs = 2.0 - 4.0 * config.encode([[1, 0] * 10] * 3)
for decoded in config.decode(llrs, threads=1), config.decode_words(config.quantise(llrs), threads=None):
    assert isinstance(decoded, p.Decoded) and decoded.payload.tolist() == [[1, 0] * 10] * 3
    assert decoded.crc.shape == decoded.metrics.shape == (3, 2) and not decoded.stopped_early.any()
    assert decoded.cycles is not None and decoded.cycles.tolist() == [196] * 3

progress: p.Progress = lambda label, done, total: None  # noqa: E731
assert p.vectors(config, out="set", frames=2, ebn0=9, progress=progress)["accepted"] == 2
golden = p.VectorSet(Path("set"))
frame: p.Frame = next(iter(golden))
assert (len(golden), golden.manifest["frames"], frame.code_packet) == (2, 2, config.code_packet)
assert (frame.kind, frame.ebn0, frame.crc, frame.cycles) == ("codeword", 9, (True, True), 196)
assert not frame.stopped_early
assert frame.sent is not None and np.array_equal(frame.sent, frame.payload)
assert list(frame.metrics) == config.decode_words(frame.words).metrics.tolist()
assert p.export("set", out="files")["frames"] == 2 and p.wrapper(out="mine.sv")["top"] == "mine"
verdict: p.Verdict = p.verify("set", responses="files/response.txt")
assert verdict and (verdict["frames"], verdict["compared"]) == (2, ["payload"])
assert p.record_snapshot(config, "snap", llr={"path": "set/stimulus.hex", "format": "hex"})["frames"] == 2
assert p.check_snapshot(config, "snap", llr={"path": "set/stimulus.hex", "format": "hex"})["changes"] == []
assert p.simulate("small", ebn0=[3], frames=64)["points"][0]["errors"] == 7
assert p.construct()["n"] == 1024 and p.area("small")["parameters"]["N"] == 64 and p.rtl("kit")["out"] == "kit"

# Keywords are read in order, so a job that refuses this last one has taken all the others, and has not run.
LAST: Any = {"last": 0}


@contextmanager
def read_to_the_end() -> Iterator[None]:
    try:
        yield
    except p.Error as error:
        assert str(error).startswith("last: unknown field"), error
    else:
        raise AssertionError("an unknown keyword was taken")


with read_to_the_end():
    p.construct(error_rates=True, svg="a", write_sequence=None, **LAST)
with read_to_the_end():
    p.tau(esn0=1, erasure=None, first_bits=4, steps=2, match_bler=0.1, errors=1e2, seed=1, threads=None, **LAST)
with read_to_the_end():
    p.simulate(ebn0=1.5, errors=None, frames=1e6, seed=1, threads=1, engine="auto", csv="a", svg=None,
        checkpoint=Path("a"), automatic_checkpoint=True, shard="0/2", out="a", **LAST)
with read_to_the_end():
    p.compare(ebn0=[1, 2], errors=1, frames=None, seed=1, threads=1, against="exact", target_bler=0.1, **LAST)
with read_to_the_end():
    p.baseline(ebn0=1, errors=1, frames=1, seed=1, threads=1, only="ppp", pdcch_bits=108, svg="a", **LAST)
with read_to_the_end():
    p.blind(slots=1e3, search_space="typical", candidates=None, ours=1, others=2, halves=0, ebn0=None, timed=1,
        variant=["a"], stage_decoders=True, only=("ppp",), vectors="a", slot=0, seed=1, threads=1, **LAST)
with read_to_the_end():
    p.detect(ebn0=1, thresholds=[0.5], frames=1e4, svg="a", seed=1, threads=1, **LAST)
with read_to_the_end():
    p.record_snapshot("small", "a", against="exact", frames=1e2, ebn0=2, seed=1, **LAST)
with read_to_the_end():
    p.vectors(out="a", frames=None, index=3, ebn0=[1], mix=True, variant="a", codes="a", portable=True, probes=True,
        sign_off=True, fixed_code=True, block="crc", reduce="a", tick_all=True, seed=1, threads=1, llr={"path": "a",
        "negate": True, "format": "hex", "hex_bits": 8, "decimal_comma": True, "layout": "rows", "variable": None,
        "big_endian": True}, **LAST)
with read_to_the_end():
    p.verify("set", sim="icarus", dut="a", top="a", include=[Path("a")], define="A", sim_arg=["-a"], stalls=0, resets=0,
        timeout=1e3, watchdog=1, unbroken=True, responses=["a"], check=None, debug_out="a", seed=1, threads=1,
        answer="u", answer_radix="hex", answer_bits=8, answer_order="lsb_first", gives="crc", no_cycles=True,
        fail_fast=True, no_checksums=True, junit="a", no_debug=True, shard=None, out="a", **LAST)
with read_to_the_end():
    p.match(sim="verilator", dut=["a"], top=None, include="a", define=["A"], sim_arg="-a", stalls=0, resets=0,
        timeout=None, watchdog=1, unbroken=True, responses="a", check="payload", debug_out=None, seed=1, threads=1,
        answer="codeword", answer_radix="decimal", answer_bits=None, answer_order="msb_first", gives=["metrics"],
        out="a", frames=1e3, vectors="a", **LAST)
with read_to_the_end():
    p.wrapper(style="memory", lanes=2, read_latency=0, start_cycles=0, ready=True, llr_format="sign_magnitude",
        negate=True, order="msb_first", length=64, answer="message", output="serial", out_bits=1, answer_order=None,
        gives="stopped_early", systematic=True, bit_reversed=True, out="a", name="a", force=True, **LAST)
with read_to_the_end():
    p.export("set", out="a", radix="binary", lanes=0, separator=",", order="lsb_first", llr_format="twos_complement",
        llr_bits=8, negate=True, per_frame=True, answer="u", answer_radix="hex", answer_bits=8,
        answer_order="lsb_first", gives="cycles", **LAST)
with read_to_the_end():
    p.sweep(sweep="a", list_size=2, pes=[1, 2], tau=[0.5, "7/8"], widths="6/8/10/2", schedule="fast", vary="a=1",
        scheme="ppp", target_bler=None, errors=1e2, seed=None, shard="0/2", out="a", synth=True, liberty="a",
        dont_use="a", threads=1, **LAST)
with read_to_the_end():
    p.area(variant="a", netlist="a", synth=True, liberty=["a"], dont_use=["a"], threads=1, **LAST)
with read_to_the_end():
    p.widths(loss=0.1, target_bler=0.1, errors=1e2, seed=1, threads=1, **LAST)
with read_to_the_end():
    p.paper(out="a", figure="tau", quick=True, target_bler=0.01, errors=None, reuse=True, set="a=1", seed=1, threads=1,
        **LAST)
