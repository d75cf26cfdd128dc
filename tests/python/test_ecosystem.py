"""What `pppolar rtl` writes, under cocotb, FuseSoC and pyslang."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pppolar
import pytest
from pyslang import driver

DESIGNS = {
    "small": "code: {n: 64, payload_bits: 20, tau: 1/2, first: {crc: crc6}, second: {crc: crc6}}\nhardware: {pes: 2}",
    "dci": "code: {family: nr_pdcch, payload_bits: 12, sent_bits: 54}\nhardware: {pes: 4, schedule: fast}",
    "uplink": "code: {family: nr_uci, payload_bits: 13, sent_bits: 45}\nhardware: {pes: 4}",
}

TINY_WITH_RAMS = """
code: {n: 16, payload_bits: 4, tau: 1/2, first: {crc: crc4}, second: {crc: crc4}}
decoder: {list_size: 1}
hardware: {pes: 1, registered_reads: true}
"""
pytestmark = pytest.mark.usefixtures("kit")


def plant(bug):
    file, right, wrong = {
        "bits": ("ppp_wrapper.sv", "`PPP_TIE_ORDER", "2"),
        "ties": ("ppp_decoder.sv", ".TIE_ORDER(TIE_ORDER)", ".TIE_ORDER(2)"),
    }[bug]
    (path,) = Path("kit").glob(f"*/{file}")
    assert right in path.read_text()
    path.write_text(path.read_text().replace(right, wrong))


def run(*arguments):
    # Under pytest, cocotb's runner would judge the results itself.
    environment = {key: value for key, value in os.environ.items() if key != "PYTEST_CURRENT_TEST"}
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, env=environment, timeout=600)
    return done.returncode, done.stdout + done.stderr


def cocotb(design):
    Path("my.yaml").write_text(DESIGNS[design] + "\ndecoder: {list_size: 2}")
    return run("kit/cocotb/ppp_cocotb.py", "my.yaml", "--frames", "3" if design == "uplink" else "20")


@pytest.mark.parametrize("design", DESIGNS)
def test_the_cocotb_bench_passes(design):
    status, output = cocotb(design)
    assert (status, "PASS=1 FAIL=0" in output) == (0, True), output


def test_the_cocotb_bench_fails_on_a_planted_bug():
    plant("ties")
    status, output = cocotb("small")
    assert (status, "the result packet differs" in output) == (1, True), output


@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [
        ("endmodule", "always @(posedge clk_i) if (beat) assert (!result_tlast_o);\nendmodule", "an assertion in the"),
        ("= is_blank ?", "= is_blank || !result_tready_i ?", "changed or withdrawn"),
        ("endmodule", "initial #9000 $finish;\nendmodule", "FAIL=1"),
    ],
)
def test_the_cocotb_bench_fails_on_an_assertion_a_broken_handshake_or_an_early_end(right, wrong, said):
    result = Path("kit/dut/ppp_result.sv")
    result.write_text(result.read_text().replace(right, wrong))
    status, output = cocotb("small")
    assert (status, said in output) == (1, True), output


def test_the_cocotb_bench_names_the_version_that_it_needs():
    older = "import cocotb, runpy, sys; cocotb.__version__ = '1.9.2'; sys.modules['cocotb_tools.runner'] = None"
    status, output = run("-c", f"{older}; runpy.run_path('kit/cocotb/ppp_cocotb.py', run_name='__main__')")
    assert (status, "needs cocotb version 2" in output) == (2, True), output


def fusesoc(*options):
    return run("-m", "fusesoc.main", "--cores-root", "kit", "run", "--target", *options, "pppolar:polar:decoder")


def test_fusesoc_lints_and_simulates():
    frames = json.loads(Path("kit/vectors/manifest.json").read_text())["frames"]
    status, output = fusesoc("lint")
    assert (status, "verilator" in output) == (0, True), output
    status, output = fusesoc("sim")
    assert (status, f"done frames={frames} failed=0" in output) == (0, True), output


def test_fusesoc_fails_on_a_planted_bug():
    plant("bits")
    status, output = fusesoc("sim")
    assert (status != 0, "mismatch" in output) == (True, True), output


def test_fusesoc_maps_deep_rams_to_block_rams_and_fails_below_the_stated_clock():
    Path("my.yaml").write_text(TINY_WITH_RAMS)
    pppolar.vectors("my.yaml", out="kit/vectors", frames=1)
    status, output = fusesoc("place", "--setup", "--work-root", "work")
    assert status == 0, output
    netlist = f"{next(Path('work').glob('*.eda.yml')).name.removesuffix('.eda.yml')}.json"
    subprocess.run(["make", "-C", "work", netlist], capture_output=True, check=True, timeout=600)
    cells = json.loads(Path("work", netlist).read_text())["modules"]["ppp_registered"]["cells"].values()
    rams = sum(rams["count"] for rams in pppolar.area("my.yaml")["rams"] if rams["rows"] >= 8)
    assert sum(cell["type"] == "DP16KD" for cell in cells) == rams > 0

    def verdict(*clocks):
        Path("work/next.log").write_text("".join(f"Max frequency for clock 'clk': {mhz} MHz\n" for mhz in clocks))
        routed = netlist.replace(".json", ".config")
        return subprocess.run(["make", "-C", "work", "-o", routed], capture_output=True, check=False).returncode

    assert [verdict(38.0, 40.01), verdict(120.5), verdict(41.0, 39.99), verdict()] == [0, 0, 2, 2]


def slang(arguments, elaborates=True):
    """The number of its errors and warnings."""
    slang = driver.Driver()
    slang.addStandardArgs()
    assert slang.parseCommandLine(f"slang {arguments}", driver.CommandLineOptions())
    assert slang.processOptions()
    assert slang.parseAllSources()
    _ = slang.runFullCompilation(True) if elaborates else slang.reportParseDiags()
    return slang.diagEngine.numErrors + slang.diagEngine.numWarnings


def slang_complaints(top, *files):
    sources = [*map(str, Path("kit/dut").glob("*.sv")), *(f"kit/tb/{name}.sv" for name in files)]
    return slang(f"--top {top} -I kit/tb -I set -DPPP_DEBUG {' '.join(sources)}")


@pytest.mark.parametrize(
    ("example", "options", "top"),
    [("compact", {}, "ppp_tb"), ("uci", {"encoder": True}, "ppp_tb"), ("small", {"block": "sizes"}, "ppp_block_tb")],
)
def test_a_written_folder_elaborates_without_warnings(example, options, top, monkeypatch):
    pppolar.vectors(example, out="set", frames=1, **options)
    assert not pppolar.verify("set", write="sim")
    monkeypatch.chdir("sim")
    assert slang(f"--top {top} --single-unit -f files.f") == 0


def test_the_uvm_environment_parses():
    """scripts/test-uvm runs it. Here UVM's macros are stand-ins, since its library is not ours to ship."""
    macros = [f"{name}(a)" for name in ("object_utils", "component_utils", "analysis_imp_decl")]
    macros += [f"{name}(a, b) $display(a, b);" for name in ("fatal", "error")]
    Path("kit/uvm/uvm_macros.svh").write_text("".join(f"`define uvm_{macro}\n" for macro in macros))
    arguments = "-I kit/vectors kit/uvm/*.sv"
    assert slang(arguments, elaborates=False) == 0
    Path("kit/uvm/ppp_test.svh").write_text("class")
    assert slang(arguments, elaborates=False) > 0


@pytest.mark.parametrize("example", ["small", "default", "fast", "pdcch"])
def test_the_rtl_and_the_bench_elaborate_without_warnings(example):
    pppolar.vectors(example, out="set", frames=1)
    assert slang_complaints("ppp_tb", "ppp_tb", "ppp_wrapper", "ppp_trace") == 0


def test_the_encoder_and_its_bench_elaborate_without_warnings():
    pppolar.vectors("uci", out="set", frames=1, encoder=True)
    assert slang_complaints("ppp_tb", "ppp_tb", "ppp_wrapper") == 0


@pytest.mark.parametrize("block", ["quantiser", "pe_array", "tau_stage", "metric_adder", "sorter", "crc"])
def test_the_block_bench_elaborates_without_warnings(block):
    pppolar.vectors("small", out="set", frames=1, block=block)
    assert slang_complaints("ppp_block_tb", "ppp_block_tb") == 0


def test_a_warning_is_seen():
    pppolar.vectors("small", out="set", frames=1)
    wrapper = Path("kit/tb/ppp_wrapper.sv")
    wrapper.write_text(wrapper.read_text().replace("endmodule", "logic [3:0] cut = 4'd99;\nendmodule"))
    assert slang_complaints("ppp_wrapper", "ppp_wrapper", "ppp_trace") == 1
