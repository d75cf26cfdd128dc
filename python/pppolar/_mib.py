"""A MIB, the message of 5G's broadcast channel, to the 32 payload bits of `nr_pbch` and back."""

import json
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._events import Listener
from ._json import to_json
from ._native import Error


@dataclass(frozen=True, eq=False)
class Mib:
    """What a payload says. `sfn` and `k_ssb` take their other bits from the MIB."""

    mib: NDArray[np.uint8]
    sfn: int
    half_frame: int
    k_ssb: int
    ssb_index_high: int
    """The block's index over 8, rounded down."""


def pack_mib(
    mib: ArrayLike,
    *,
    cell_id: int,
    l_max: int,
    sfn: int | None = None,
    half_frame: int = 0,
    k_ssb: int | None = None,
    ssb_index: int = 0,
) -> NDArray[np.uint8]:
    """The payload that carries a MIB of 24 bits, for `Config("pbch").encode`."""
    timing = {"sfn": sfn, "half_frame": half_frame, "k_ssb": k_ssb, "ssb_index": ssb_index}
    payload = _native.pack_mib(_flags(mib), to_json({"cell_id": cell_id, "l_max": l_max}), to_json(timing), Listener())
    return np.array(payload, np.uint8)


def unpack_mib(payload: ArrayLike, *, cell_id: int, l_max: int) -> Mib:
    """The MIB and the timing in one decoded payload of 32 bits."""
    fields = json.loads(_native.unpack_mib(_flags(payload), to_json({"cell_id": cell_id, "l_max": l_max})))
    return Mib(**fields | {"mib": np.array(list(fields["mib"]), np.uint8)})


def _flags(bits: ArrayLike) -> list[bool]:
    array = np.asarray(bits)
    if array.ndim != 1 or not np.isin(array, (0, 1)).all():
        raise Error("the bits must be one row of 0 and 1")
    return [bool(bit) for bit in array]
