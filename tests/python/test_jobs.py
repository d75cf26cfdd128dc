import functools
import os
import re
import runpy
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pppolar
import pytest


def test_jobs_give_what_their_commands_do(command):
    curve = pppolar.simulate("small", ebn0=np.array([2, 3.5]), frames=2e2)
    assert curve["points"] == command("simulate small --ebn0 2,3.5 --frames 200")
    # Python gives warnings in its own way.
    command = functools.partial(command, left_out=("version", "warnings"))
    with pytest.warns(pppolar.DesignWarning, match="the intervals are too narrow"):
        sweep = pppolar.sweep(
            "small", vary={"decoder.list_size": [1, 2]}, tau=[0.5], scheme="ppp", errors=5, target_bler=0.3
        )
    assert not os.listdir(), "a job wrote files that were not asked for"
    assert sweep["points"] == command("study small --list-size 1,2 --tau 0.5 --scheme ppp --errors 5 --target-bler 0.3")
    assert [pppolar.area("fast")] == command("study area fast")
    assert [pppolar.construct("small")] == command("construct small")
    compared = pppolar.compare("small", ebn0=2, frames=64)
    lines = [*compared["points"], compared["loss"], *compared["saturations"]]
    assert lines == command("compare small --ebn0 2 --frames 64")


@pytest.mark.filterwarnings("ignore:the batch")
def test_a_set_is_written_read_and_verified(kit):
    config = pppolar.Config("small")
    assert pppolar.vectors(config, out=Path("golden"), frames=12)["frames"] == 12
    golden = pppolar.VectorSet("golden")
    assert (len(golden), golden.manifest["config"]) == (12, config.resolved)
    decoded = config.decode_words([frame.words for frame in golden])
    assert np.array_equal(decoded.payload, [frame.payload for frame in golden])
    assert decoded.cycles.tolist() == [frame.cycles for frame in golden]
    assert all(frame.code_packet == config.code_packet for frame in golden)
    assert pppolar.verify("golden", sim="icarus")

    wrapper = Path("kit/tb/ppp_wrapper.sv")
    wrapper.write_text(wrapper.read_text().replace("`PPP_LLR_BITS", "6"))
    verdict = pppolar.verify("golden", sim="icarus", dut=wrapper, no_debug=True, fail_fast=True)
    assert not verdict
    assert verdict["failed"] == 1

    Path("golden/response.hex").write_text("0\n")
    with pytest.raises(pppolar.Error, match=r"response\.hex"):
        pppolar.VectorSet("golden")


def test_a_changed_snapshot_is_false():
    pppolar.record_snapshot("small", "a.snap", ebn0=2, frames=40)
    assert pppolar.check_snapshot("small", "a.snap")
    assert not pppolar.check_snapshot(pppolar.Config("small", {"decoder.list_size": 2}), "a.snap")


@pytest.mark.parametrize(
    ("job", "options", "cause"),
    [
        (pppolar.simulate, {"frame": 3}, "unknown field `frame`"),
        (pppolar.simulate, {"frames": -1}, "frames: invalid value"),
        (pppolar.simulate, {"ebn0": float("nan")}, "not a finite number"),
        (pppolar.simulate, {"threads": 0}, "threads must be from 1"),
        (pppolar.verify, {"dutt": "mine.sv"}, "unknown field `dutt`"),
    ],
)
def test_a_wrong_option_is_named(job, options, cause):
    with pytest.raises(pppolar.Error, match=cause):
        job("small", **options)


def test_a_program_of_the_second_release_works():
    runpy.run_path(str(Path(__file__).parents[1] / "released/v2/program.py"))


def test_an_error_names_what_the_caller_typed():
    pppolar.vectors("small", out="set", frames=1)
    with pytest.raises(pppolar.Error, match=r"so `fail_fast` cannot go with `shard`$"):
        pppolar.verify("set", fail_fast=True, shard="0/2", out="0.shard")
    Path("a --out").touch()
    with pytest.raises(pppolar.Error, match=r"^a --out exists: give another `out`, or `force`$"):
        pppolar.wrapper(out="a --out", name="mine")
    with pytest.raises(pppolar.Error, match=r"`llr\.hex_bits` needs `llr\.format` hex"):
        pppolar.vectors("small", llr={"path": "a --out", "hex_bits": 8})


def test_no_job_writes_over_its_input():
    Path("my.yaml").write_text("decoder: {list_size: 2}")
    for config in ("my.yaml", pppolar.Config("my.yaml").with_overrides({"code.tau": 1})):
        with pytest.raises(pppolar.Error, match="would replace the input"):
            pppolar.record_snapshot(config, "./my.yaml", ebn0=2, frames=1)
    assert Path("my.yaml").read_text() == "decoder: {list_size: 2}"


def test_captured_frames_are_named_by_a_path():
    Path("llrs.txt").write_text("1.5 -2 " * 32 + "\n")
    assert pppolar.vectors("small", llr="llrs.txt", out="set")["frames"] == 1


def test_a_search_gives_one_chosen_code_and_its_file():
    sizes = {"payload_bits": 8, "rate": "1/8", "link": "uplink"}
    with pytest.warns(pppolar.DesignWarning) as heard:
        rows = pppolar.codes("small", **sizes, target_bler=0.3, errors=5, out="found")["rows"]
    assert any("the intervals are too narrow" in str(warning.message) for warning in heard)
    [chosen] = [row for row in rows if row["chosen"]]
    assert pppolar.Config(chosen["config"]).encode([[0] * 8]).shape == (1, 64)


def test_an_exception_from_the_progress_cancels():
    def progress(label, done, total):
        raise LookupError(label)

    with pytest.raises(LookupError, match="errors in"):
        pppolar.simulate("small", frames=1e12, progress=progress)


def test_ctrl_c_ends_a_job():
    # A process that a shell starts in the background inherits an ignored SIGINT.
    script = """
import signal, pppolar
signal.signal(signal.SIGINT, signal.default_int_handler)
pppolar.simulate("small", frames=1e12, progress=lambda *_: print(flush=True))"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        try:
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


def test_the_command_has_its_exit_statuses(command):
    assert command("construct absent", status=2) == []
    pppolar.record_snapshot("small", "a.snap", ebn0=2, frames=10)
    assert command("snapshot small --check a.snap --set code.tau=1/4", status=1)[0]["passed"] is False


def test_the_guide_runs(monkeypatch):
    guide = (Path(__file__).parents[2] / "docs/guides/python.md").read_text()
    python, shell = ("".join(re.findall(f"```{language}\n(.*?)```", guide, re.DOTALL)) for language in ("python", "sh"))
    names = {}
    exec(python, names)
    assert len(names["curve"]["points"]) == 2
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    assert "PASS=1" in subprocess.run(["sh", "-ec", shell], check=True, capture_output=True, text=True).stdout
