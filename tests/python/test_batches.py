import doctest
import pickle
import sys
import threading

import numpy as np
import pppolar
import pytest
from pppolar import Config

CODES = [
    {},
    {"code.sent_bits": 56},
    {"code": {"family": "polar", "n": 32, "payload_bits": 10, "crc": "crc6"}},
    {"code": {"family": "nr_pdcch", "payload_bits": 20, "sent_bits": 108, "rnti": 7}},
    {"code": {"family": "nr_uci", "payload_bits": 14, "sent_bits": 48}},
]


def text(bits):
    return "".join(map(str, bits))


def test_the_example_in_the_docstring():
    assert doctest.testmod(pppolar) == (0, 3)


def test_a_mib_goes_through_the_broadcast_channel_as_on_the_command_line(command):
    config, mib, cell = Config("pbch"), [0, 1] * 12, {"cell_id": 1007, "l_max": 64}
    sent = config.encode(pppolar.pack_mib(mib, **cell, sfn=685, half_frame=1, ssb_index=43))
    np.save("mib.npy", [mib])
    flags = "--cell-id 1007 --l-max 64 --sfn 685 --half-frame 1 --ssb-index 43"
    assert command(f"encode pbch --payload mib.npy {flags}") == [{"codeword": text(sent)}]
    back = pppolar.unpack_mib(config.decode(2.0 - 4.0 * sent).payload, **cell)
    assert (back.mib.tolist(), back.sfn, back.half_frame, back.ssb_index_high) == (mib, 685, 1, 5)
    with pytest.raises(pppolar.Error, match="`l_max` must be"):
        pppolar.pack_mib(mib, cell_id=0, l_max=5)


@pytest.mark.parametrize("overrides", CODES)
@pytest.mark.filterwarnings("ignore::pppolar.DesignWarning")
def test_batches_give_what_the_command_does(overrides, command):
    config, rng = Config("small", overrides), np.random.default_rng(1)
    with open("my.yaml", "w") as file:
        print(config.resolved, file=file)
    payloads = rng.integers(0, 2, (70, config.payload_bits))
    np.save("payloads.npy", payloads)
    sent = config.encode(payloads)
    assert [text(bits) for bits in sent] == [
        line["codeword"] for line in command("encode my.yaml --payload payloads.npy")
    ]

    llrs = 2.0 - 4.0 * sent + rng.normal(0, 2.5, sent.shape)
    np.save("llrs.npy", llrs)
    lines = command("decode my.yaml --llr llrs.npy")
    for decoded in config.decode(llrs), config.decode_words(config.quantise(llrs), threads=1):
        assert [text(bits) for bits in decoded.payload] == [line["payload"] for line in lines]
        for field in "crc", "stopped_early", "metrics", "cycles":
            assert getattr(decoded, field).tolist() == [line[field] for line in lines]
        assert 0 < decoded.crc.all(axis=1).sum() < 70


def test_any_shape_order_and_float_type():
    config = Config("small")
    llrs = np.random.default_rng(2).integers(-20, 20, (2, 3, 64)) / 4
    expected = config.decode(llrs.reshape(6, 64)).payload.reshape(2, 3, 20)
    for same in llrs.tolist(), np.asfortranarray(llrs), llrs.astype(">f4"), llrs.astype("f4"), llrs.astype("f2"):
        assert np.array_equal(config.decode(same).payload, expected)
    assert np.array_equal(config.decode(llrs[1, 2]).payload, expected[1, 2])
    assert config.decode(np.empty((0, 64))).crc.shape == (0, 2)
    assert config.with_overrides({"decoder.arithmetic": "min_sum"}).decode(llrs).cycles is None


def test_the_quantiser_rounds_to_even_and_clamps():
    assert Config().quantise([0.125, 0.375, -9.0, np.inf]).tolist() == [0, 2, -31, 31]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda config: config.decode(np.zeros((64, 2))), r"last axis of 64, but their shape is \(64, 2\)"),
        (lambda config: config.decode(np.zeros(64, complex)), "complex128"),
        (lambda config: config.decode(np.zeros(64, int)), "decode_words"),
        (lambda config: config.decode([[0.0] * 64, [0.0] * 63 + [np.nan]]), "LLR 63 of frame 1"),
        (lambda config: config.decode_words([32] * 64), "no signed number of 6 bits"),
        (lambda config: config.decode_words([2**32] * 64), "32 bits"),
        (lambda config: config.encode([256] * 20), "neither 0 nor 1"),
        (lambda config: config.with_overrides({"decoder.list_sise": 4}), "did you mean `list_size`"),
        (lambda config: Config("absent.yaml"), "absent.yaml: no such file"),
    ],
)
def test_bad_input_is_an_exception_with_its_cause(call, cause):
    with pytest.raises(pppolar.Error, match=cause):
        call(Config("small"))


def test_a_doubtful_design_warns():
    with pytest.warns(pppolar.DesignWarning) as caught:
        Config(None, {"code.payload_bits": 20, "code.first.rnti": 0xFFFF})
    assert any("silence" in str(warning.message) and warning.filename == __file__ for warning in caught)


def test_unsigned_bits_warn_as_in_the_command(command):
    config = Config("small")
    llrs = 4.0 * (1 - 2 * config.encode(np.random.default_rng(1).integers(0, 2, (8, 20))))
    np.save("llrs.npy", llrs)
    sign, scale = (warning["message"] for warning in command("decode small --llr llrs.npy")[0]["warnings"])
    with pytest.warns(pppolar.DesignWarning) as caught:
        config.decode(llrs)
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert "no LLR is negative" in sign and "no LLR is negative" in str(caught[0].message)
    assert str(caught[1].message) == scale.replace("llrs.npy", "the batch")


def test_a_configuration_survives_pickling():
    config = Config("fast", {"code.tau": "3/4", "decoder.early_stop": False})
    assert pickle.loads(pickle.dumps(config)).resolved == config.resolved


def test_other_threads_run_during_a_decode():
    config, llrs = Config("small", {"decoder.arithmetic": "exact"}), np.tile([1.0, -1.0], (500, 32))
    go, ran = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: go.wait() and ran.set())
    other.start()
    interval = sys.getswitchinterval()
    # With this, a thread that does not give up the GIL keeps it.
    sys.setswitchinterval(1000)
    try:
        go.set()
        config.decode(llrs, threads=1)
        assert ran.is_set()
    finally:
        sys.setswitchinterval(interval)
        other.join()
