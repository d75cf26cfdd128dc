"""The MEX model under Octave, on the C library that the wheel gives."""

import re
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pppolar
import pytest

DESIGNS = [
    ("small", {"code.sent_bits": 80, "fixed.guard_bits": 1}),
    ("small", {"decoder.arithmetic": "min_sum"}),
    ("small", {"conventions.zero_decides_one": "true"}),
    ("small", {"code": "{n: 128, segments: 4, payload_bits: 20, first: {crc: crc4}, second: {crc: crc4}}"}),
    ("compact", {"code.sent_bits": 864}),
    ("pdcch", {}),
]
REFUSED = {
    "pppolar_model('absent.yaml')": "absent.yaml",
    "pppolar_model('small', 'decoder.list_size=3')": "decoder.list_size",
    "pppolar_model(3)": "line of text",
    "pppolar_model(['a'; 'b'])": "line of text",
    "model.encode(ones(1, 20))": "20 rows",
    "model.encode(ones(20, 2, 2))": "two dimensions",
    "model.encode(ones(20, 1) * 257)": "neither 0 nor 1",
    "model.encode({})": "real numbers",
    "model.quantise(NaN)": "NaN",
    "model.quantise('text')": "real numbers",
    "model.decode([])": "64 rows",
    "model.decode(ones(64, 1) * 1i)": "real numbers",
    "model.decode(nan(64, 2))": "NaN",
    "model.decode(ones(64, 1, 'int8'))": "decode_words",
    "model.decode_words(ones(64, 1) / 2)": "whole number",
    "model.decode_words(ones(64, 1, 'int64') * 2^40)": "whole number",
    "model.decode_words(ones(64, 1) * 32)": "6 bits",
    "pppolar_mex()": "use pppolar_model",
    "pppolar_mex('open', '', '')": "use pppolar_model",
    "pppolar_mex('encode', 0, 1)": "use pppolar_model",
    "pppolar_mex('decode', 1, ones(64, 1))": "use pppolar_model",
    "pppolar_mex('close', 1e9)": "not open",
}


@pytest.fixture(scope="module")
def octave(tmp_path_factory):
    kit = tmp_path_factory.mktemp("matlab")
    assert "dpi/libpppolar.so" in pppolar.rtl(kit)["files"]

    def run(script):
        Path(kit, "script.m").write_text(script)
        command = ["octave-cli", "--norc", "--quiet", "--path", kit / "mex", kit / "script.m"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, done.stderr
        return done

    guide = (Path(__file__).parents[2] / "docs/guides/dpi.md").read_text()
    example = guide.split("```matlab")[1].split("```")[0].replace("1000", "20")
    assert "bler = 0" in run(example + "assert(isequal(result, same))").stdout
    return run


def test_results_equal_pythons(octave):
    script, expected, rng = "", {}, np.random.default_rng(1)
    for index, (example, keys) in enumerate(DESIGNS):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            config = pppolar.Config(example, keys)
            payloads = rng.integers(0, 2, (6, config.payload_bits))
            sent = config.encode(payloads)
            llrs = 2 - 4.0 * sent + rng.normal(0, 1, sent.shape) * np.arange(1, 7)[:, None]
            results = {"decode(llrs)": config.decode(llrs)}
            if "decoder.arithmetic" not in keys:
                results["decode_words(model.quantise(llrs))"] = config.decode_words(config.quantise(llrs))
        values = {"encode(payloads)": sent, "quantise(llrs)": config.quantise(llrs)}
        for call, result in results.items():
            assert 0 < result.crc.sum() < result.crc.size
            for field, value in vars(result).items():
                values[f"{call}.{field}"] = np.full(6, np.nan) if value is None else value
        np.savetxt(f"payloads{index}", payloads.T)
        np.savetxt(f"llrs{index}", llrs.T)
        overrides = "; ".join(f"{key}={value}" for key, value in keys.items())
        script += f"model = pppolar_model('{example}', '{overrides}');\n"
        script += f"payloads = load('payloads{index}'); llrs = load('llrs{index}');\n"
        for call, value in values.items():
            name = f"value{len(expected)}"
            script += f"value = double(model.{call}); save -ascii -double {name} value\n"
            expected[name] = (example, keys, call), np.reshape(value, (6, -1)).T
    octave(script)
    for name, (what, value) in expected.items():
        np.testing.assert_array_equal(np.loadtxt(name, ndmin=2), value, err_msg=str(what))


def test_bad_arguments_are_errors_and_doubtful_ones_warnings(octave):
    script = "model = pppolar_model('small');\n"
    for call in REFUSED:
        script += f"try, {call}; disp('taken'); catch e, disp([e.identifier ' ' e.message]); end\n"
    script += """
        copy = model; clear model pppolar_mex;
        assert(size(copy.decode(zeros(64, 0)).payload), [20 0]);
        assert(copy.encode(sparse(20, 1)), copy.encode(false(20, 1)));
        copy.decode(ones(64, 9));
        for count = 1:3, other = pppolar_model('small'); end
    """
    done = octave(script)
    for (call, phrase), line in zip(REFUSED.items(), done.stdout.splitlines(), strict=True):
        assert re.match(f"pppolar:error .*{phrase}", line), (call, line)
    assert "no LLR is negative" in done.stderr
