"""Batch decoding from Python, beside the Rust benchmark's decoder, in one run and on one core.

Run it from the checkout with a release wheel installed. It exits with 1 below 80% of Rust's rate.
"""

import os
import subprocess
import sys
import time

import numpy as np
import pppolar
from numpy.typing import NDArray

EBN0_DB = 1.5
FRAMES = 4096
# Many short rounds, since a shared machine's speed changes from second to second.
ROUNDS = 25
ROUND_SECONDS = 0.3
LEAST_SHARE = 0.8


def rust_rate() -> float:
    command = ["cargo", "bench", "--quiet", "--bench", "throughput", "--", "ppp/default"]
    environment = os.environ | {"PPPOLAR_BENCH_SECONDS": str(ROUND_SECONDS)}
    table = subprocess.run(command, env=environment, check=True, capture_output=True, text=True).stdout
    return float(table.splitlines()[1].split()[1])


def noisy_frames(config: pppolar.Config) -> NDArray[np.float64]:
    rng = np.random.default_rng(1)
    variance = config.sent_bits / config.payload_bits / 2 / 10 ** (EBN0_DB / 10)
    symbols = 1.0 - 2.0 * config.encode(rng.integers(0, 2, (FRAMES, config.payload_bits)))
    return np.asarray(2 * (symbols + rng.normal(0, variance**0.5, symbols.shape)) / variance)


def python_rate(config: pppolar.Config, llrs: NDArray[np.float64]) -> float:
    start, frames = time.process_time(), 0
    while time.process_time() - start < ROUND_SECONDS:
        frames += len(config.decode(llrs, threads=1).payload)
    return frames / (time.process_time() - start)


def main() -> int:
    config = pppolar.Config()
    llrs = noisy_frames(config)
    rust_rate()  # This builds the benchmark, on every core.
    if sys.platform == "linux":
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    rust, python = np.transpose([(rust_rate(), python_rate(config, llrs)) for _ in range(ROUNDS)])
    share = np.median(python / rust)
    print(f"frames a second: Rust {np.median(rust):.0f}, Python {np.median(python):.0f}; median ratio {share:.2f}")
    return 0 if share >= LEAST_SHARE else 1


if __name__ == "__main__":
    sys.exit(main())
