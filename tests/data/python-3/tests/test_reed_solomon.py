from __future__ import annotations

from typing import Any, Callable

import numpy
import pytest
import reference
from reference import elements

import regrow

CODER = regrow.ReedSolomon(4, 2)
DATA = [b"abcdefgh", b"ijklmnop"]
PARITY = CODER.encode(DATA)


def test_empty_buffers_are_lost_unless_all_are_empty() -> None:
    assert CODER.decode([b"", b"", *PARITY]) == DATA
    assert CODER.decode([b"", DATA[1], None, PARITY[1]]) == DATA
    assert CODER.decode([None, None, *CODER.encode([b"", b""])]) == [b"", b""]
    with pytest.raises(regrow.UnrecoverableError, match="buffer 0"):
        CODER.decode([b"", b"", b"", PARITY[1]])


def test_backblazes_buffers_are_the_values_of_one_polynomial() -> None:
    coefficients = elements(8, 5, 40)
    points = numpy.arange(9)[:, None]
    values = 0
    for coefficient in coefficients:
        values = reference.multiply(8, values, points) ^ coefficient
    rows = [bytes(row) for row in numpy.asarray(values, numpy.uint8)]
    coder = regrow.ReedSolomon(9, 5, generator="backblaze")
    assert coder.encode(rows[:5]) == rows[5:]
    assert coder.decode([None] * 4 + [*rows[4:]]) == rows[:5]


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_arrays_are_encoded_and_decoded_in_place(dtype: str) -> None:
    coder = regrow.ReedSolomon(7, 4)
    stripe = elements(8, 7, 120).view(dtype)[:, 1:-1]  # Each row is contiguous, and the whole is not.
    expected = coder.encode([row.tobytes() for row in stripe[:4]])
    parity = stripe[4:]
    assert coder.encode(stripe[:4], out=parity) is parity
    assert [row.tobytes() for row in parity] == expected == coder.encode(numpy.asfortranarray(stripe[:4]))

    whole = stripe.tobytes()
    stripe[[1, 5]] = 0
    survivors = [None if index in (1, 5) else row for index, row in enumerate(stripe)]
    coder.decode(survivors, wanted=[5, 1], out=[stripe[5], stripe[1]])
    assert stripe.tobytes() == whole


def test_out_may_be_a_list_of_any_buffers() -> None:
    out: list[Any] = [bytearray(8), memoryview(bytearray(9))[1:]]
    assert CODER.encode(DATA, out=out) is out and [bytes(buffer) for buffer in out] == PARITY


def rows(count: int, length: int, dtype: str = "u1") -> Any:
    return numpy.zeros((count, length), dtype)


SHARED = rows(3, 8)


@pytest.mark.parametrize("call, kind, words", [
    (lambda: CODER.decode([DATA[0][:5], DATA[1][:5], *PARITY]), ValueError, "buffer 0 of buffers has 5"),
    (lambda: CODER.decode([*DATA, PARITY[0], PARITY[1][:5]]), ValueError, "buffer 3 of buffers has 5"),
    (lambda: CODER.decode(DATA), ValueError, "buffers has 2 buffers, and needs 4"),
    (lambda: CODER.encode([None, None]), ValueError, "buffer 0 of data is None"),
    (lambda: CODER.encode([b"", None]), ValueError, "buffer 1 of data is None"),
    (lambda: CODER.encode([DATA[0], "text"]), TypeError, "buffer 1 of data must be"),  # type: ignore
    (lambda: CODER.encode(DATA[0]), ValueError, "data is flat"),  # type: ignore
    (lambda: CODER.encode(7), TypeError, "data must be"),  # type: ignore
    (lambda: CODER.encode(rows(2, 8, "O")), TypeError, "data is an array of objects"),
    (lambda: CODER.encode(DATA, out=rows(3, 8)), ValueError, "out has 3 buffers"),
    (lambda: CODER.encode(DATA, out=rows(2, 9)), ValueError, "buffer 0 of out has 9"),
    (lambda: CODER.encode(DATA, out=rows(2, 1, "f8")), TypeError, "out has items"),
    (lambda: CODER.encode(DATA, out=rows(2, 1, "O")), TypeError, "out is an array of objects"),
    (lambda: CODER.encode(DATA, out=rows(8, 2).T), ValueError, "out must be contiguous"),
    (lambda: CODER.encode(DATA, out=PARITY), TypeError, "buffer 0 of out is read-only"),  # type: ignore
    (lambda: CODER.encode(DATA, out=[bytearray(8)] * 2), ValueError, "of out overlaps"),
    (lambda: CODER.encode(SHARED[:2], out=SHARED[1:]), ValueError, "overlaps"),
    (lambda: regrow.ReedSolomon(4, 2, field=16).encode([b"abc", b"def"]), ValueError, "multiple of 2"),
])
def test_bad_buffers_are_named(call: Callable[[], object], kind: type[Exception], words: str) -> None:
    with pytest.raises(kind, match=words):
        call()
