"""A vector set, read back."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native


@dataclass(frozen=True, eq=False)
class Frame:
    """What goes into the decoder or encoder, and what must come out."""

    kind: str
    """Where its LLRs came from, such as `codeword` or `noise`."""
    ebn0: float | None
    sent: NDArray[np.uint8] | None
    """The payload that was sent, if one was."""
    code_packet: list[int]
    words: NDArray[np.int32]
    payload: NDArray[np.uint8]
    crc: tuple[bool, bool]
    stopped_early: bool
    metrics: tuple[int, int]
    cycles: int | None
    encoded: NDArray[np.uint8] | None = None
    """The sent bits for `payload`, if the set is for an encoder."""
    segment_crc: list[bool] = field(default_factory=list)


class VectorSet:
    """A folder that `vectors` wrote, checked against its checksums. Iterating reads its frames from disk."""

    def __init__(self, folder: str | PathLike[str]) -> None:
        self._native = _native.VectorSet(folder)

    @property
    def manifest(self) -> dict[str, Any]:
        return dict(json.loads(self._native.manifest()))

    def __len__(self) -> int:
        return len(self._native)

    def __iter__(self) -> Iterator[Frame]:
        return (Frame(**fields) for fields in self._native.frames())
