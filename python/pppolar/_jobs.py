"""The commands as functions. Their keywords are the commands' flags, and their results the `--json` fields."""

from __future__ import annotations

import json
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import _native, _options
from ._config import Config
from ._events import Listener, Progress
from ._json import to_json
from ._options import LlrFile, Path

if TYPE_CHECKING:
    from typing_extensions import Unpack

Source = Config | Path | None
"""A configuration, its file, or a built-in example's name."""
Report = dict[str, Any]


class Verdict(dict[str, Any]):
    """The report of a check. It is true only if the check passed, so `assert verify(...)` means what it says."""

    def __bool__(self) -> bool:
        return self.get("passed", self.get("matched")) is True


def _run(name: str, options: object, progress: Progress | None, config: Source = None, path: Path = "") -> Report:
    native = config._native if isinstance(config, Config) else _native.Config(config, [])
    return dict(json.loads(_native.run_job(name, native, path, to_json(options), Listener(progress))))


def _llr_file(llr: object) -> object:
    return {"path": llr} if isinstance(llr, str | PathLike) else llr


def construct(config: Source = None, **options: Unpack[_options.Construct]) -> Report:
    """The code: its mask, its unfrozen positions and its shares of the payload."""
    return _run("construct", options, None, config)


def tau(config: Source = None, *, progress: Progress | None = None, **options: Unpack[_options.Tau]) -> Report:
    """What each τ leaves the two segments."""
    return _run("tau", options, progress, config)


def simulate(
    config: Source = None, *, progress: Progress | None = None, **options: Unpack[_options.Simulate]
) -> Report:
    """Error rates, as `points`."""
    return _run("simulate", options, progress, config)


def compare(config: Source = None, *, progress: Progress | None = None, **options: Unpack[_options.Compare]) -> Report:
    """Fixed against floating point on the same noise, as `points`, `loss` and `saturations`."""
    return _run("compare", options, progress, config)


def baseline(
    config: Source = None, *, progress: Progress | None = None, **options: Unpack[_options.Baseline]
) -> Report:
    """Error rates beside those of the rival schemes."""
    return _run("baseline", options, progress, config)


def blind(config: Source = None, *, progress: Progress | None = None, **options: Unpack[_options.Blind]) -> Report:
    """Blind decoding: misses, false alarms and cycles."""
    return _run("blind", options, progress, config)


def detect(config: Source = None, *, progress: Progress | None = None, **options: Unpack[_options.Detect]) -> Report:
    """Misses against false alarms in the first stage."""
    return _run("detect", options, progress, config)


def record_snapshot(
    config: Source,
    file: Path,
    *,
    llr: Path | LlrFile | None = None,
    progress: Progress | None = None,
    **options: Unpack[_options.Snapshot],
) -> Report:
    """Writes what fixed and floating point decide for some frames."""
    return _run("record_snapshot", {**options, "llr": _llr_file(llr)}, progress, config, file)


def check_snapshot(
    config: Source, file: Path, *, llr: Path | LlrFile | None = None, progress: Progress | None = None
) -> Verdict:
    """Decodes a snapshot's frames again, and gives the `changes`."""
    return Verdict(_run("check_snapshot", _llr_file(llr), progress, config, file))


def vectors(config: Source = None, *, progress: Progress | None = None, **options: Unpack[_options.Vectors]) -> Report:
    """Writes a vector set to the folder `out`."""
    return _run("vectors", {**options, "llr": _llr_file(options.get("llr"))}, progress, config)


def verify(folder: Path, *, progress: Progress | None = None, **options: Unpack[_options.Verify]) -> Verdict:
    """Checks RTL against a vector set. A mismatch is no exception, but a false `Verdict`.

    With `write` nothing runs, so the verdict is false.
    """
    return Verdict(_run("verify", options, progress, path=folder))


def match(config: Source = None, *, progress: Progress | None = None, **options: Unpack[_options.Match]) -> Verdict:
    """Finds a DUT's conventions, and writes the configuration that has them. False if none explains the DUT."""
    return Verdict(_run("match", options, progress, config))


def wrapper(**options: Unpack[_options.Wrapper]) -> Report:
    """Writes a wrapper for a decoder or an encoder of your own to the file `out`."""
    return _run("wrapper", options, None)


def export(folder: Path, *, progress: Progress | None = None, **options: Unpack[_options.Export]) -> Report:
    """Writes a vector set's stimulus and responses in the layout that your bench reads."""
    return _run("export", options, progress, path=folder)


def rtl(out: Path, *, release: str | None = None) -> Report:
    """Writes out our RTL, or that of an earlier `release`, and the benches."""
    return _run("rtl", release, None, path=out)


def sweep(config: Source = None, *, progress: Progress | None = None, **options: Unpack[_options.Sweep]) -> Report:
    """`study`: area, latency and error rate over list sizes and other parameters, as `points`."""
    return _run("sweep", options, progress, config)


def area(config: Source = None, **options: Unpack[_options.Area]) -> Report:
    """`study area`: one design's area by block, and its critical path."""
    return _run("area", options, None, config)


def widths(config: Source = None, *, progress: Progress | None = None, **options: Unpack[_options.Widths]) -> Report:
    """`study widths`: the narrowest words within a loss in dB."""
    return _run("widths", options, progress, config)


def codes(config: Source = None, *, progress: Progress | None = None, **options: Unpack[_options.Codes]) -> Report:
    """`study codes`: the best code for each pair of sizes, and its rivals, as `rows`."""
    return _run("codes", options, progress, config)


def paper(*, progress: Progress | None = None, **options: Unpack[_options.Paper]) -> Report:
    """`study paper`: the paper's `figures`, measured."""
    return _run("paper", options, progress)
