"""A broken decoder never passes, however its files are handed over. tests/verify/whose.rs tries more ways."""

import random
import shutil
from pathlib import Path
from typing import Any

import pppolar
import pytest

LEAST = {"code.n": 16, "code.payload_bits": 4, "code.first.crc": "crc4", "code.second.crc": "crc4", "hardware.pes": 2}


@pytest.fixture(autouse=True)
def set_and_kit(kit: None) -> None:
    pppolar.vectors(pppolar.Config("small", LEAST), out="set", frames=4)


def handed_over(rtl: Path, rng: random.Random) -> dict[str, Any]:
    """Writes our decoder with f and g swapped, and gives the keywords of one way to name it."""
    shutil.copytree("kit/dut", rtl)
    right = (rtl / "ppp_pe_array.sv").read_text()
    (rtl / "ppp_pe_array.sv").unlink()
    broken = rtl / rng.choice(["ppp_pe_array.sv", "ppp_pe_array.sv", "renamed.sv"])
    broken.write_text(right.replace("pe = use_g ?", "pe = !use_g ?"))
    files = sorted(rtl.glob("*.sv"))
    (rtl / rng.choice(["ppp_pe_array.sv.bak", "notes.txt", "ppp_pe_array.v", "old.sv"])).write_text(right)
    top = rng.choice([None, "ppp_decoder", "mine"])
    anchor = rtl.with_suffix(".sv")
    wrapper = Path("kit/tb/ppp_wrapper.sv").read_text()
    anchor.write_text(wrapper.replace("module ppp_wrapper", "module mine") if top == "mine" else wrapper)
    ways: list[tuple[list[Path], list[str]]] = [
        ([rtl], []),
        (files, []),
        ([broken], []),
        ([], ["-y", str(rtl), f"-I{rtl}"]),
        ([], [word for file in files for word in ("-l", str(file))]),
    ]
    dut, arguments = rng.choice(ways)
    return {"dut": [*dut, anchor], "top": top, "sim_arg": arguments}


def test_a_bug_never_passes() -> None:
    rng, failed = random.Random(22), 0
    for turn in range(24):
        keywords = handed_over(Path(f"rtl{turn}").resolve(), rng)
        try:
            verdict = pppolar.verify("set", sim="icarus", no_debug=True, fail_fast=True, **keywords)
        except pppolar.Error:
            continue
        assert not verdict, keywords
        failed += 1
    assert failed >= 8


def test_an_encoder_is_checked_in_the_same_way() -> None:
    config = pppolar.Config("small", LEAST)
    pppolar.vectors(config, out="sent", frames=4, encoder=True)
    assert all((frame.encoded == config.encode(frame.payload)).all() for frame in pppolar.VectorSet("sent"))
    assert pppolar.verify("sent", sim="icarus")["compared"] == ["sent", "cycles"]
    wrapper = pppolar.wrapper(encoder=True, out="mine.sv")
    Path("mine.sv").write_text(
        Path("mine.sv").read_text().replace("endmodule", "assign {done, bits} = {start, 16'd0};\nendmodule")
    )
    verdict = pppolar.verify("sent", sim="icarus", dut=["mine.sv"], top="mine", check=wrapper["check"], no_debug=True)
    assert (bool(verdict), verdict["failures"][0]["field"]) == (False, "sent")


@pytest.mark.parametrize("keyword", ["dut", "responses"])
def test_an_empty_list_is_an_error_and_leaves_no_earlier_report(keyword: str) -> None:
    assert pppolar.verify("set", sim="icarus", junit="report.xml")
    keywords: dict[str, Any] = {keyword: sorted(Path().glob("absent/*.sv"))}
    with pytest.raises(pppolar.Error, match="the list of files is empty"):
        pppolar.verify("set", sim="icarus", junit="report.xml", **keywords)
    assert 'errors="1"' in Path("report.xml").read_text()


def test_a_trace_from_another_simulator_names_its_first_wrong_value() -> None:
    Path("answers.txt").write_text("xxxx\n" * 4)
    Path("my.trace").write_text("pppolar-trace version=2\nframe\ndecision bit=0 metric=0 u=1\n")
    debug = pppolar.verify("set", responses=["answers.txt"], trace="my.trace")["debug"]
    assert (debug["compared"], debug["difference"]["field"], debug["difference"]["expected"]) == (2, "u", "0")
