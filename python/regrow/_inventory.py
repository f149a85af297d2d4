"""What the nodes hold."""

from __future__ import annotations

from typing import Any, Iterable

from . import _core
from ._arguments import Array, Buffer
from ._code import Code
from .results import Place


class Inventory:
    """Says which packets of a code are lost, and what sum of the source each of the others is.

    A new one is as freshly encoded, with nothing lost. A searched repair makes packets that differ from the
    originals, and only the inventory says what they hold, so keep it with them: pickle it, or store each
    node's node_report().
    """

    def __init__(self, code: Code) -> None:
        if not isinstance(code, Code):
            raise TypeError(f"code must be a regrow.Code, not {type(code).__name__}")
        self._handle = _core.make_inventory(code=code._handle)

    @classmethod
    def _around(cls, handle: _core.Inventory) -> Inventory:
        inventory = cls.__new__(cls)
        inventory._handle = handle
        return inventory

    @classmethod
    def from_reports(cls, reports: Iterable[Buffer | None]) -> Inventory:
        """Put an inventory together from at least one node_report(). A node that has no report is lost."""
        return cls._around(_core.inventory_from_reports(reports=reports))

    def node_report(self, node: int) -> bytes:
        """Return the code and one node's part of the inventory, with a checksum: to store, or to send."""
        return _core.node_report(inventory=self._handle, node=node)

    def copy(self) -> Inventory:
        """Return an inventory that changes apart from this one. To avoid a slow node, lose it in a copy."""
        return self._around(_core.copy_inventory(inventory=self._handle))

    __copy__ = copy

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_reports, ([self.node_report(node) for node in range(self.code.n)],)

    @property
    def code(self) -> Code:
        """The code, with every choice filled in."""
        return _core.inventory_code(inventory=self._handle)

    def lose(self, node: int, slot: int) -> None:
        """Mark one packet as lost."""
        _core.lose(inventory=self._handle, node=node, slot=slot)

    def lose_node(self, node: int) -> None:
        """Mark all the packets of a node as lost."""
        _core.lose_node(inventory=self._handle, node=node)

    def restore(self, node: int, slot: int) -> None:
        """Mark one packet as present, and as it was first encoded."""
        _core.restore(inventory=self._handle, node=node, slot=slot)

    def set(self, node: int, slot: int, coefficients: Iterable[int]) -> None:
        """Mark one packet as present, with this weight for each source packet."""
        _core.set_coefficients(inventory=self._handle, node=node, slot=slot, coefficients=coefficients)

    def is_lost(self, node: int, slot: int) -> bool:
        """Say whether the packet is lost."""
        return _core.is_lost(inventory=self._handle, node=node, slot=slot)

    def is_original(self, node: int, slot: int) -> bool:
        """Say whether the packet is there, and as it was first encoded."""
        return _core.is_original(inventory=self._handle, node=node, slot=slot)

    def coefficients(self, node: int, slot: int) -> Array | None:
        """Return the weight of each source packet in this one, or None if it is lost. It needs NumPy."""
        rows = _core.held_coefficients(inventory=self._handle, node=node, slot=slot)
        return None if rows is None else rows[0]

    def rank(self) -> int:
        """Count the independent packets. All can be read and repaired if that is code.source_packets."""
        return _core.inventory_rank(inventory=self._handle)

    def weak_packets(self) -> list[Place]:
        """List the surviving packets that a repair must replace, so that any k nodes decode again."""
        return _core.weak_packets(inventory=self._handle)


def handle_of(inventory: Inventory) -> _core.Inventory:
    """Return the library's inventory, or refuse what is none."""
    if not isinstance(inventory, Inventory):
        raise TypeError(f"inventory must be a regrow.Inventory, not {type(inventory).__name__}")
    return inventory._handle
