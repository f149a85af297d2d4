"""Times encode() of 10 MiB at (14,10) beside zfec and PyECLib, on one thread. scripts/bench-python runs it.

Each coder takes the same bytes object and returns 14 buffers. They take turns, so that all meet the same
machine, and each must decode what it made.
"""

from __future__ import annotations

import functools
import random
import statistics
import time
from typing import Callable, NamedTuple, Sequence

from pyeclib.ec_iface import VALID_EC_TYPES, ECDriver
from zfec import easyfec

import regrow

N, K = 14, 10
SIZE = 10 << 20
ROUNDS = 41


class Coder(NamedTuple):
    name: str
    encode: Callable[[bytes], Sequence[bytes]]
    decode_last: Callable[[Sequence[bytes]], bytes]
    """Decodes from the last K buffers."""


def coders() -> list[Coder]:
    zfec_decode = functools.partial(easyfec.Decoder(K, N).decode, sharenums=list(range(N - K, N)), padlen=0)
    found = [
        Coder("zfec", easyfec.Encoder(K, N).encode, zfec_decode),
        Coder("regrow", functools.partial(regrow.encode, n=N, k=K, threads=1), regrow.decode),
    ]
    for kind in ("isa_l_rs_cauchy", "jerasure_rs_vand", "liberasurecode_rs_vand"):
        if kind in VALID_EC_TYPES:
            driver = ECDriver(k=K, m=N - K, ec_type=kind)
            found.append(Coder(f"PyECLib, {kind}", driver.encode, driver.decode))
    return found


def main() -> None:
    data = random.Random(0).randbytes(SIZE)
    racers = coders()
    for coder in racers:
        if coder.decode_last(coder.encode(data)[-K:]) != data:
            raise SystemExit(f"{coder.name} does not decode what it encoded")

    seconds: list[list[float]] = [[] for _ in racers]
    for _ in range(ROUNDS):
        for coder, times in zip(racers, seconds):
            start = time.perf_counter()
            coder.encode(data)
            times.append(time.perf_counter() - start)

    medians = [statistics.median(times) for times in seconds]
    print(f"regrow runs its {regrow.backend()} kernels.\n")
    print("| coder | median, ms | times zfec |\n|---|---|---|")
    for coder, median in zip(racers, medians):
        print(f"| {coder.name} | {1000 * median:.1f} | {medians[0] / median:.1f} |")


if __name__ == "__main__":
    main()
