from __future__ import annotations

from typing import Any, Callable

import numpy
import pytest
import reference
from reference import elements

import regrow

each_width = pytest.mark.parametrize("width", [8, 16, 32])


@each_width
def test_elements_multiply_divide_and_invert(width: int) -> None:
    field = regrow.Field(width)
    a, b = elements(width, 7, 1, 33), elements(width, 5, 33, seed=1) | 1
    for left, right in [(a, b), (a[0, 0], b[0]), (a, 0), (77, b), (a[:, :, ::-2], b[:, 3:4]), ([], [])]:
        product = field.multiply(left, right)
        assert product.dtype == field.dtype
        assert numpy.array_equal(product, reference.multiply(width, left, right))
    assert field.multiply(field.max, 2) == reference.multiply(width, field.max, 2)
    assert (reference.multiply(width, field.inverse(b), b) == 1).all()
    assert (reference.multiply(width, field.divide(a, b), b) == a).all()
    assert field.multiply(field.inverse(9), 9) == 1


def test_every_product_of_bytes_is_right() -> None:
    column, row = numpy.ogrid[:256, :256]
    assert numpy.array_equal(regrow.Field(8).multiply(column, row), reference.multiply(8, column, row))


@each_width
def test_matrices_multiply_in_any_shape_and_order(width: int) -> None:
    field = regrow.Field(width)
    shapes = [(4, 10, 999), (1, 1, 1), (300, 8, 2), (40, 70, 50), (0, 3, 3), (3, 0, 3), (3, 3, 0)]
    for rows, inner, columns in shapes:
        a, b = elements(width, rows, inner), elements(width, inner, columns, seed=1)
        expected = reference.matmul(width, a, b)
        assert numpy.array_equal(field.matmul(a, b), expected)
        assert numpy.array_equal(field.matmul(a.astype(numpy.int64), numpy.asfortranarray(b)), expected)
        assert numpy.array_equal(field.matmul(a[:, ::-1], b[::-1]), expected)
        for out in (numpy.ones((rows, columns), field.dtype), numpy.ones((columns, rows), field.dtype).T):
            assert field.matmul(a, b, out=out) is out and numpy.array_equal(out, expected)


@each_width
def test_out_may_be_an_operand(width: int) -> None:
    field = regrow.Field(width)
    a, b = elements(width, 9, 9), elements(width, 9, 200, seed=1)
    expected = reference.multiply(width, 5, reference.matmul(width, a, b))
    field.multiply(5, field.matmul(a, b, out=b), out=b)
    assert numpy.array_equal(b, expected)


@each_width
def test_matrices_have_ranks_and_inverses(width: int) -> None:
    field = regrow.Field(width)
    lower = numpy.tril(elements(width, 12, 12), -1) | numpy.identity(12, field.dtype)
    square = reference.matmul(width, lower, lower.T)
    assert field.rank(square) == 12
    assert numpy.array_equal(reference.matmul(width, field.matrix_inverse(square), square), numpy.eye(12))
    flat = reference.matmul(width, lower[:, :5], lower.T[:5])
    assert field.rank(flat) == 5
    with pytest.raises(regrow.InvalidError, match="rank is 5"):
        field.matrix_inverse(flat)


BYTES = numpy.ones((2, 2), numpy.uint8)


@pytest.mark.parametrize("call, kind, words", [
    (lambda field: regrow.Field(7), ValueError, "width is 7"),
    (lambda field: field.matmul(BYTES, BYTES / 2), TypeError, "b has the dtype float64"),
    (lambda field: field.matmul(BYTES.astype(object), BYTES), TypeError, "a has the dtype object"),
    (lambda field: field.matmul(BYTES, BYTES[0]), ValueError, r"b has the shape \(2,\)"),
    (lambda field: field.matmul(BYTES, BYTES[:1]), ValueError, "a has 2 columns and b has 1 rows"),
    (lambda field: field.matmul(BYTES, BYTES, out=BYTES[:1]), ValueError, "out has the shape"),
    (lambda field: field.matmul(BYTES, BYTES, out=BYTES * 1.0), TypeError, "out must be"),
    (lambda field: field.multiply([1, 256], 1), ValueError, "a holds 256"),
    (lambda field: field.multiply(1, -1), ValueError, "b holds -1"),
    (lambda field: field.multiply([1, 2], [1, 2, 3]), ValueError, "do not broadcast"),
    (lambda field: field.divide(1, [1, 0]), ValueError, "b holds a 0"),
    (lambda field: field.matrix_inverse(BYTES[:1]), ValueError, "square"),
])
def test_bad_operands_are_named(call: Callable[[Any], Any], kind: type[Exception], words: str) -> None:
    with pytest.raises(kind, match=words):
        call(regrow.Field(8))
