"""A configuration, and the batches that go through it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._events import Listener
from ._json import to_json
from ._native import Error

Overrides = Mapping[str, object]


@dataclass(frozen=True, eq=False)
class Decoded:
    """The results of a batch. Each array has the batch's leading dimensions."""

    payload: NDArray[np.uint8]
    crc: NDArray[np.bool_]
    """Whether the first CRC passed, and whether every later one did."""
    stopped_early: NDArray[np.bool_]
    metrics: NDArray[np.float64]
    """The first and the last stage's winning metric: a whole number in fixed point."""
    cycles: NDArray[np.uint64] | None
    """From the last LLR in to the result being ready, where our RTL has this decoder."""
    segment_crc: NDArray[np.bool_] = field(default_factory=lambda: np.empty(0, np.bool_))
    """Whether each segment's CRC passed."""


class Config:
    """A code, its decoder and the hardware's sizes.

    `source` is a YAML file or a built-in example's name. `overrides` maps dotted keys to values, as `--set` does.
    """

    def __init__(self, source: str | PathLike[str] | None = None, overrides: Overrides | None = None) -> None:
        self._adopt(_native.Config(source, _assignments(overrides or {})))

    def _adopt(self, native: _native.Config) -> "Config":
        self._native = native
        for text in native.warnings():
            Listener().warning(text)
        return self

    @classmethod
    def from_yaml(cls, text: str) -> "Config":
        return cls.__new__(cls)._adopt(_native.Config.from_yaml(text))

    def with_overrides(self, overrides: Overrides) -> "Config":
        """A copy with some keys changed. Defaults that depend on them follow."""
        return Config.__new__(Config)._adopt(self._native.with_overrides(_assignments(overrides)))

    def __reduce__(self) -> tuple[object, tuple[str]]:
        return Config.from_yaml, (self._native.resolved(),)

    def __repr__(self) -> str:
        return f"Config.from_yaml({self._native.resolved()!r})"

    @property
    def resolved(self) -> dict[str, Any]:
        """The keys with their values, defaults filled in."""
        return dict(json.loads(self._native.resolved()))

    @property
    def length(self) -> int:
        """The code length N."""
        return self._native.sizes()[0]

    @property
    def sent_bits(self) -> int:
        """The bits in a frame: N, unless the code is rate-matched."""
        return self._native.sizes()[1]

    @property
    def payload_bits(self) -> int:
        return self._native.sizes()[2]

    @property
    def segments(self) -> int:
        return self._native.sizes()[3]

    @property
    def parameters(self) -> dict[str, int]:
        """The parameters of `ppp_decoder` for this design."""
        return dict(self._native.parameters())

    @property
    def code_packet(self) -> list[int]:
        """The 32-bit words that load this code into `ppp_decoder`."""
        return self._native.code_packet()

    def encode(self, payloads: ArrayLike) -> NDArray[np.uint8]:
        """Payloads along the last axis in, their sent bits out."""
        bits = _batch(payloads, "biuf", "payloads", self.payload_bits)
        if not np.isin(bits, (0, 1)).all():
            raise Error("a payload bit is neither 0 nor 1")
        return self._native.encode(_flat(bits, np.uint8), Listener()).reshape(*bits.shape[:-1], self.sent_bits)

    def quantise(self, llrs: ArrayLike) -> NDArray[np.int32]:
        """The word that each real LLR arrives as at the hardware's input."""
        reals = _batch(llrs, "iuf", "LLRs", None)
        return self._native.quantise(_flat(reals, np.float64)).reshape(reals.shape)

    def decode(self, llrs: ArrayLike, *, threads: int | None = None) -> Decoded:
        """Decodes frames of real LLRs along the last axis, by default on every core. A positive LLR means 0."""
        reals = _batch(llrs, "iuf", "LLRs", self.sent_bits)
        if reals.dtype.kind != "f":
            raise Error("integers could be LLRs or input words: convert LLRs to float, and give words to decode_words")
        return self._decode(reals, np.float32 if reals.dtype == np.float32 else np.float64, threads)

    def decode_words(self, words: ArrayLike, *, threads: int | None = None) -> Decoded:
        """As `decode`, for the signed words at the hardware's input."""
        integers = _batch(words, "iu", "words", self.sent_bits)
        if (integers.astype(np.int32) != integers).any():
            raise Error("a word does not fit in 32 bits")
        return self._decode(integers, np.int32, threads)

    def _decode(self, frames: NDArray[Any], dtype: type, threads: int | None) -> Decoded:
        fields, shape = self._native.decode(_flat(frames, dtype), threads, Listener()), frames.shape[:-1]
        return Decoded(
            payload=fields["payload"].reshape(*shape, self.payload_bits),
            crc=fields["crc"].reshape(*shape, 2),
            stopped_early=fields["stopped_early"].reshape(shape),
            metrics=fields["metrics"].reshape(*shape, 2),
            cycles=None if fields["cycles"] is None else fields["cycles"].reshape(shape),
            segment_crc=fields["segment_crc"].reshape(*shape, self.segments),
        )


def _assignments(overrides: Overrides) -> list[str]:
    return [f"{key}={value if isinstance(value, str) else to_json(value)}" for key, value in overrides.items()]


def _batch(values: ArrayLike, kinds: str, name: str, length: int | None) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind not in kinds:
        raise Error(f"{name} cannot be of type {array.dtype}")
    if length is not None and array.shape[-1:] != (length,):
        raise Error(f"{name} need a last axis of {length}, but their shape is {array.shape}")
    return array


def _flat(array: NDArray[Any], dtype: type) -> NDArray[Any]:
    return np.require(array, dtype, ["C", "A"]).reshape(-1)
