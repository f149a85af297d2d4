"""The repair of one Reed-Solomon buffer from a few bits of each byte of the others."""

from __future__ import annotations

from typing import Any, Iterable

from . import _core
from ._arguments import Buffer, WritableBuffer


class TracePlan:
    """How to rebuild one buffer byte for byte. ReedSolomon.plan_trace_repair() makes one.

    Each of the `helpers` calls send(), and the node that lost the buffer calls rebuild(). It serves buffers
    of any length. Messages have no checksums. Threads may share one.
    """

    lost: int
    """The buffer that it rebuilds."""
    bits: int
    """How many bits a helper sends for each byte of its buffer."""
    is_plain: bool
    """Whether nothing could be saved, so that k helpers send their buffers as they are."""
    note: str
    """Why the plan is plain; empty if it is not."""

    def __init__(self, handle: _core.TracePlan) -> None:
        if not isinstance(handle, _core.TracePlan):
            raise TypeError("a TracePlan comes from plan_trace_repair() or from TracePlan.deserialize()")
        self._handle = handle
        self.lost, self._helpers, self.bits, self.is_plain, self.note = _core.describe_trace_plan(plan=handle)

    def serialize(self) -> bytes:
        """Return the plan as bytes with a checksum, which C and C++ read too."""
        return _core.serialize_trace_plan(plan=self._handle)

    @classmethod
    def deserialize(cls, data: Buffer) -> TracePlan:
        """Read what serialize() wrote."""
        return cls(_core.deserialize_trace_plan(data=data))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.deserialize, (self.serialize(),)

    @property
    def helpers(self) -> list[int]:
        """The buffers that send, in rising order."""
        return list(self._helpers)

    def message_bytes(self, size: int) -> int:
        """Return the length of each message, for buffers of `size` bytes."""
        return _core.trace_message_size(plan=self._handle, size=size)

    def send(self, helper: int, buffer: Buffer, *, out: WritableBuffer | None = None) -> Any:
        """Return the message for that helper's buffer, as bytes or in `out`."""
        return _core.send_traces(plan=self._handle, helper=helper, buffer=buffer, out=out)

    def rebuild(self, messages: Iterable[Buffer], size: int, *, out: WritableBuffer | None = None) -> Any:
        """Return the lost buffer, which has `size` bytes, from the message of each helper in their order.

        `size` must be exact. A length that is off by a few may have messages of the same size, and then gives
        wrong bytes.
        """
        return _core.rebuild_from_traces(plan=self._handle, messages=messages, size=size, out=out)
