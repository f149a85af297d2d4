"""A matrix that is prepared for multiplying buffers."""

from __future__ import annotations

from typing import Any, Callable, Iterable, Optional

from . import _core
from ._arguments import Array, Packets, WritableBuffer, WritablePackets
from ._field import own_matrix


class Transform:
    """Output i is the sum over j of matrix[i][j] times input j. Threads may share one.

    Giving a matrix, or asking for it, needs NumPy. A code's encoding() and recovery() are transforms too.
    Buffers come as a list, or as an array with a row for each. An input whose column is all zeros may be
    None.
    """

    inputs: int
    """The columns of its matrix."""
    outputs: int
    """The rows of its matrix."""
    field: int
    """8, 16 or 32."""

    def __init__(self, matrix: Array, field: int = 8) -> None:
        matrix = own_matrix(matrix, field, "matrix")
        self._adopt(_core.make_transform(matrix=matrix, field=field), (type(self), (matrix, field)))

    @classmethod
    def _around(cls, handle: _core.Transform, maker: Callable[..., Transform], *arguments: Any) -> Transform:
        """Wrap a handle. A copy or a pickle calls `maker` to have it again."""
        transform = cls.__new__(cls)
        transform._adopt(handle, (maker, arguments))
        return transform

    def _adopt(self, handle: _core.Transform, recipe: tuple[Any, ...]) -> None:
        self._handle = handle
        self._recipe = recipe
        self.outputs, self.inputs, self.field = _core.transform_shape(transform=handle)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe

    def matrix(self) -> Array:
        """Return what it multiplies by."""
        return _core.transform_matrix(transform=self._handle)

    def part(self, inputs: Iterable[int]) -> Transform:
        """Return the same map from only these inputs, in this order, with the same outputs.

        The parts of a transform add up to the whole. So accumulate() of a part codes inputs as they arrive,
        and apply() makes a partial sum.
        """
        inputs = list(inputs)
        handle = _core.transform_part(transform=self._handle, inputs=inputs)
        return Transform._around(handle, self.part, inputs)

    @property
    def touched_outputs(self) -> list[int]:
        """For a part, the outputs that depend on its inputs. Any other transform lists all."""
        return _core.touched_outputs(transform=self._handle)

    def apply(self, inputs: Packets, *, out: WritablePackets | None = None) -> Any:
        """Return the outputs, as a list of bytes or in `out`."""
        return _core.apply_transform(transform=self._handle, inputs=inputs, out=out)

    def accumulate(self, inputs: Packets, outputs: Iterable[Optional[WritableBuffer]]) -> None:
        """Add into the outputs, in place. Those that are not among touched_outputs may be None."""
        _core.accumulate_transform(transform=self._handle, inputs=inputs, outputs=outputs)
