"""A bit-accurate and cycle-accurate reference model for Partially Polarized Polar codes.

A positive LLR means 0. Bits are arrays of 0 and 1, index 0 first.

>>> config = Config("small", {"decoder.list_size": 2})
>>> sent = config.encode([[1] * 20, [0] * 20])
>>> config.decode(2.0 - 4.0 * sent).crc.all().item()
True
"""

from ._config import Config, Decoded
from ._events import DesignWarning, Progress
from ._jobs import (
    Verdict,
    area,
    baseline,
    blind,
    check_snapshot,
    codes,
    compare,
    construct,
    detect,
    export,
    match,
    paper,
    record_snapshot,
    rtl,
    simulate,
    sweep,
    tau,
    vectors,
    verify,
    widths,
    wrapper,
)
from ._mib import Mib, pack_mib, unpack_mib
from ._native import Error, __version__
from ._sets import Frame, VectorSet

__all__ = [
    "Config",
    "Decoded",
    "DesignWarning",
    "Error",
    "Frame",
    "Mib",
    "Progress",
    "VectorSet",
    "Verdict",
    "__version__",
    "area",
    "baseline",
    "blind",
    "check_snapshot",
    "codes",
    "compare",
    "construct",
    "detect",
    "export",
    "match",
    "pack_mib",
    "paper",
    "record_snapshot",
    "rtl",
    "simulate",
    "sweep",
    "tau",
    "unpack_mib",
    "vectors",
    "verify",
    "widths",
    "wrapper",
]
