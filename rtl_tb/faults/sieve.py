"""Finds the frame at which each of many faults fails a set, without running the whole set for each.

Faults that have not yet shown run together. When a frame fails, halving the group finds one that fails it alone. So a
fault counts as caught only on its own evidence; if faults hid each other, the score would be too low, never too high.
"""

from collections.abc import Sequence
from concurrent.futures import Executor

from bench import Bench, VectorSet
from kinds import Fault

# Most faults show at once, so the first frames are run for each alone.
FRAMES_ALONE = 4
LARGEST_GROUP = 48
LONGEST_STRETCH = 1024


def group(faults: Sequence[tuple[Fault, Bench]], largest: int) -> list[tuple[Bench, list[Fault]]]:
    groups: list[tuple[Bench, list[Fault]]] = []
    for fault, bench in faults:
        for own_bench, members in groups:
            if own_bench is bench and len(members) < largest and not any(fault.needs & m.needs for m in members):
                members.append(fault)
                break
        else:
            groups.append((bench, [fault]))
    return groups


def failure(bench: Bench, vectors: VectorSet, frames: range, faults: Sequence[Fault]) -> int | None:
    return bench.first_failure(vectors, frames, [plusarg for fault in faults for plusarg in fault.plusargs()])


def sift(bench: Bench, vectors: VectorSet, frames: range, faults: list[Fault]) -> dict[Fault, int]:
    caught: dict[Fault, int] = {}
    while faults and (frame := failure(bench, vectors, frames, faults)) is not None:
        if len(faults) == 1:
            return caught | {faults[0]: frame}
        window, suspects = range(frame, frame + 1), faults
        while len(suspects) > 1:
            half = suspects[: len(suspects) // 2]
            suspects = half if failure(bench, vectors, window, half) is not None else suspects[len(half) :]
        if failure(bench, vectors, window, suspects) is None:
            # It took several faults, or what came before that frame.
            for half in (faults[::2], faults[1::2]):
                caught |= sift(bench, vectors, frames, half)
            break
        caught[suspects[0]] = frame
        faults, frames = [fault for fault in faults if fault is not suspects[0]], range(frame, frames.stop)
    return caught


def first_failures(
    pool: Executor, vectors: VectorSet, faults: Sequence[tuple[Fault, Bench]], span: range
) -> dict[Fault, int]:
    """The faults that a span of the set's frames catches, each with a frame that fails."""
    caught: dict[Fault, int] = {}
    start = span.start
    while start < span.stop:
        frames = range(start, min(start + min(max(3 * start, FRAMES_ALONE), LONGEST_STRETCH), span.stop))
        groups = group([pair for pair in faults if pair[0] not in caught], min(max(start // 2, 1), LARGEST_GROUP))
        for job in [pool.submit(sift, bench, vectors, frames, members) for bench, members in groups]:
            caught |= job.result()
        start = frames.stop
    return caught
