"""Finds the frame at which each of many faults fails a set, without running the whole set for each.

Faults that have not yet shown run together. When a frame fails, halving the group finds one that fails it alone. So a
fault counts as caught only on its own evidence; if faults hid each other, the score would be too low, never too high.
"""

from collections.abc import Sequence
from concurrent.futures import Executor

from bench import VectorSet
from kinds import Fault

# Most faults show at once, so the first frames are run for each alone.
FRAMES_ALONE = 4
LARGEST_GROUP = 48
LONGEST_STRETCH = 1024


def group(faults: Sequence[Fault], largest: int) -> list[list[Fault]]:
    groups: list[list[Fault]] = []
    for fault in faults:
        for members in groups:
            if (
                members[0].bench is fault.bench
                and len(members) < largest
                and not any(fault.needs & m.needs for m in members)
            ):
                members.append(fault)
                break
        else:
            groups.append([fault])
    return groups


def failure(vectors: VectorSet, frames: range, faults: Sequence[Fault]) -> int | None:
    return faults[0].bench.first_failure(vectors, frames, [plusarg for fault in faults for plusarg in fault.plusargs])


def sift(vectors: VectorSet, frames: range, faults: list[Fault]) -> dict[Fault, int]:
    caught: dict[Fault, int] = {}
    while faults and (frame := failure(vectors, frames, faults)) is not None:
        if len(faults) == 1:
            return caught | {faults[0]: frame}
        window, suspects = range(frame, frame + 1), faults
        while len(suspects) > 1:
            half = suspects[: len(suspects) // 2]
            suspects = half if failure(vectors, window, half) is not None else suspects[len(half) :]
        if failure(vectors, window, suspects) is None:
            # It took several faults, or what came before that frame.
            for half in (faults[::2], faults[1::2]):
                caught |= sift(vectors, frames, half)
            break
        caught[suspects[0]] = frame
        faults, frames = [fault for fault in faults if fault is not suspects[0]], range(frame, frames.stop)
    return caught


def first_failures(pool: Executor, vectors: VectorSet, faults: Sequence[Fault], span: range) -> dict[Fault, int]:
    """The faults that a span of the set's frames catches, each with a frame that fails with it and passes without."""
    caught: dict[Fault, int] = {}
    start = span.start
    while start < span.stop:
        frames = range(start, min(start + min(max(3 * start, FRAMES_ALONE), LONGEST_STRETCH), span.stop))
        groups = group([fault for fault in faults if fault not in caught], min(max(start // 2, 1), LARGEST_GROUP))
        for job in [pool.submit(sift, vectors, frames, members) for members in groups]:
            caught |= job.result()
        start = frames.stop
    checks = {(fault.bench, frame) for fault, frame in caught.items()}
    for frame in pool.map(lambda check: check[0].first_failure(vectors, range(check[1], check[1] + 1), []), checks):
        if frame is not None:
            raise RuntimeError(f"the RTL fails frame {frame} without a fault")
    return caught
