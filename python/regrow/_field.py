"""Arithmetic in a finite field, on NumPy arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from . import _core
from ._arguments import Array
from ._arrays import new_packets, numpy, word_type
from .errors import InvalidError


@dataclass(frozen=True)
class Field:
    """GF(2^8), GF(2^16) or GF(2^32), under the polynomials 0x11d, 0x1100b and 0x400007. It needs NumPy.

    Elements are the integers from 0 to `max`, and adding and subtracting are both `^`. Operands are arrays of
    any integer type, or whatever NumPy turns into one. Results are arrays of `dtype`, which is also the type
    that needs no conversion. `out` must have the result's type and shape, and may be an operand.
    """

    width: int = 8

    def __post_init__(self) -> None:
        object.__setattr__(self, "width", _core.field_width(width=self.width))

    @property
    def max(self) -> int:
        """The largest element."""
        return (1 << self.width) - 1

    @property
    def dtype(self) -> Any:
        """uint8, uint16 or uint32."""
        return word_type(self.width // 8)

    def multiply(self, a: Array, b: Array, *, out: Array | None = None) -> Array:
        """Multiply element by element, broadcasting as NumPy does."""
        a, b = self._elements(a, "a"), self._elements(b, "b")
        try:
            shape = numpy().broadcast(a, b).shape
        except ValueError:
            raise InvalidError(f"the shapes of a and b, {a.shape} and {b.shape}, do not broadcast") from None
        self._check_out(shape, out)
        if a.size == 1 or b.size == 1:
            factor, others = (a, b) if a.size == 1 else (b, a)
            return _deliver(self.matmul(factor.reshape(1, 1), others.reshape(1, -1)).reshape(shape), out)
        product = numpy().empty(shape, self.dtype)
        a, b = (numpy().broadcast_to(operand, shape) for operand in (a, b))
        _core.multiply_elements(width=self.width, a=a, b=b, out=product)
        return _deliver(product, out)

    def divide(self, a: Array, b: Array, *, out: Array | None = None) -> Array:
        """Divide element by element. Raise InvalidError if `b` holds a zero."""
        return self.multiply(a, self._inverses(b, "b"), out=out)

    def inverse(self, a: Array, *, out: Array | None = None) -> Array:
        """Invert element by element. Raise InvalidError if `a` holds a zero."""
        inverses = self._inverses(a, "a")
        self._check_out(inverses.shape, out)
        return _deliver(inverses, out)

    def matmul(self, a: Array, b: Array, *, out: Array | None = None) -> Array:
        """Return the product of two matrices."""
        # Arrays that need no conversion go straight to the kernels.
        product = _core.multiply_matrices(self.width, a, b, out, new_packets)
        if product is not None:
            return product
        a, b = self._matrix(a, "a"), self._matrix(b, "b")
        if a.shape[1] != b.shape[0]:
            raise InvalidError(f"a has {a.shape[1]} columns and b has {b.shape[0]} rows; they must agree")
        self._check_out((a.shape[0], b.shape[1]), out)
        if a.shape[0] > b.shape[1]:
            # The kernels prepare tables for the left matrix and stream the right, so let that be the larger.
            return _deliver(self.matmul(b.T.copy(), a.T.copy()).T.copy(), out)
        return _deliver(_core.multiply_matrices(self.width, a, b, None, new_packets), out)

    def matrix_inverse(self, a: Array, *, out: Array | None = None) -> Array:
        """Return the inverse of a square matrix. Raise InvalidError if it has none."""
        inverse = _core.invert_matrix(field=self.width, a=self._matrix(a, "a"))
        self._check_out(inverse.shape, out)
        return _deliver(inverse, out)

    def rank(self, a: Array) -> int:
        """Count the independent rows of a matrix."""
        return _core.matrix_rank(field=self.width, a=self._matrix(a, "a"))

    def _elements(self, value: Array, name: str) -> Array:
        try:
            array = numpy().asarray(value)
        except ValueError as error:
            raise InvalidError(f"{name} is no array with rows of one length: {error}") from None
        if array.dtype == self.dtype:
            return array
        # NumPy makes floats of an empty list.
        if array.dtype.kind not in "iu" and (array.size > 0 or array is value):
            raise TypeError(f"{name} has the dtype {array.dtype}, and must hold integers")
        for extreme in (int(array.min()), int(array.max())) if array.size > 0 else ():
            if not 0 <= extreme <= self.max:
                raise InvalidError(f"{name} holds {extreme}, which is no element of GF(2^{self.width})")
        return array.astype(self.dtype)

    def _matrix(self, value: Array, name: str) -> Array:
        array = self._elements(value, name)
        if array.ndim != 2:
            raise InvalidError(f"{name} has the shape {array.shape}, and a matrix has two dimensions")
        return numpy().ascontiguousarray(array)

    def _inverses(self, value: Array, name: str) -> Array:
        elements = self._elements(value, name).astype("<u4", order="C")
        if not elements.all():
            raise InvalidError(f"division by zero: {name} holds a 0, which has no inverse")
        _core.invert_elements(width=self.width, elements=elements)
        return elements.astype(self.dtype)

    def _check_out(self, shape: tuple[int, ...], out: Array | None) -> None:
        if out is None:
            return
        if not isinstance(out, numpy().ndarray) or out.dtype != self.dtype:
            raise TypeError(f"out must be a NumPy array with the dtype {self.dtype}")
        if not out.flags.writeable:
            raise TypeError("out is read-only")
        if out.shape != shape:
            raise InvalidError(f"out has the shape {out.shape}, and the result has {shape}")


def own_matrix(value: Array, field: int, name: str) -> Array:
    """Return a copy of a caller's matrix in the field's words, or refuse it by `name`."""
    return Field(field)._matrix(value, name).copy()


def _deliver(result: Array, out: Array | None) -> Array:
    if out is None:
        return result if result.ndim > 0 else result[()]
    out[...] = result
    return out
