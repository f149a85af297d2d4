"""Field arithmetic a bit at a time, which shares nothing with the library."""

from __future__ import annotations

from typing import Any

import numpy

POLYNOMIALS = {8: 0x11D, 16: 0x1100B, 32: 0x100400007}


def multiply(width: int, a: Any, b: Any) -> Any:
    a, b = numpy.asarray(a).astype(numpy.int64), numpy.asarray(b).astype(numpy.int64)
    product = a & b & 0
    for bit in range(width):
        product = product ^ a * (b >> bit & 1)
        a = a << 1 ^ POLYNOMIALS[width] * (a >> width - 1)
    return product


def matmul(width: int, a: Any, b: Any) -> Any:
    return numpy.bitwise_xor.reduce(multiply(width, a[:, :, None], b[None, :, :]), axis=1)


def elements(width: int, *shape: int, seed: int = 0) -> Any:
    return numpy.random.default_rng(seed).integers(0, 1 << width, shape).astype(f"u{width // 8}")
