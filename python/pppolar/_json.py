"""Python values as the JSON that the library reads."""

import json
import math
import os
from collections.abc import Iterable, Mapping

import numpy as np

from ._native import Error


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, float):
        if not math.isfinite(value):
            raise Error(f"{value} is not a finite number")
        # So that a count may be written 1e6.
        return int(value) if value.is_integer() and abs(value) < 2**63 else value
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [_plain(item) for item in value]
    return value


def to_json(value: object) -> str:
    return json.dumps(_plain(value), ensure_ascii=False)
