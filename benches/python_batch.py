"""Batch decoding from Python, beside the Rust benchmark's decoder, in one run and on one thread.

Run it from the checkout with a release wheel installed. It exits with 1 below 80% of Rust's rate.
"""

import subprocess
import sys
import time

import numpy as np
import pppolar

EBN0_DB = 1.5
FRAMES = 4096
ROUNDS = 5
LEAST_SHARE = 0.8


def rust_rate() -> float:
    command = ["cargo", "bench", "--quiet", "--bench", "throughput", "--", "ppp/default"]
    return float(subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()[1].split()[1])


def python_rate() -> float:
    config, rng = pppolar.Config(), np.random.default_rng(1)
    variance = config.sent_bits / config.payload_bits / 2 / 10 ** (EBN0_DB / 10)
    symbols = 1.0 - 2.0 * config.encode(rng.integers(0, 2, (FRAMES, config.payload_bits)))
    llrs = 2 * (symbols + rng.normal(0, variance**0.5, symbols.shape)) / variance
    start, frames = time.process_time(), 0
    while time.process_time() - start < 1:
        frames += len(config.decode(llrs, threads=1).payload)
    return frames / (time.process_time() - start)


def main() -> int:
    rust, python = np.median([(rust_rate(), python_rate()) for _ in range(ROUNDS)], axis=0)
    print(f"frames a second: Rust {rust:.0f}, Python {python:.0f}, ratio {python / rust:.2f}")
    return 0 if python >= LEAST_SHARE * rust else 1


if __name__ == "__main__":
    sys.exit(main())
