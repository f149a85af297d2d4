"""The bound on repair traffic, and simulated repairs to hold against it."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, Literal, Union

from . import _core
from ._arguments import Progress, Remade
from ._code import prepared_code
from .results import Method, PacketCounts, Simulation, TradeoffPoint

Rational = Union[Fraction, int, float, str]


def _exact(value: Rational) -> Fraction:
    # By way of its text, 0.1 is 1/10 and not the nearest binary fraction.
    return Fraction(str(value))


class Tradeoff(Remade):
    """The cut-set bound between storage and repair traffic, in exact fractions of the file.

    Any k of n nodes restore the data. In each loss, r nodes are damaged and keep the share `rho` of their
    data. Any `helpers` of the others broadcast, or all if it is None. A code on or above the curve survives
    that any number of times, and none below it does.
    """

    _handle: _core.Tradeoff
    _maker = staticmethod(_core.make_curve)

    def __init__(self, n: int, k: int, r: int = 1, rho: Rational = 0, helpers: int | None = None) -> None:
        self._make(n=n, k=k, r=r, rho=_exact(rho), helpers=helpers)

    @property
    def corners(self) -> list[TradeoffPoint]:
        """The corners, from minimum storage to minimum bandwidth. Straight lines join them."""
        return _core.corners(curve=self._handle)

    @property
    def reed_solomon(self) -> TradeoffPoint:
        """Reed-Solomon at its best: the damaged nodes lost the same stripes and share one broadcast."""
        return _core.reed_solomon_point(curve=self._handle)

    def feasible(self, storage: Rational, traffic: Rational) -> bool:
        """Say whether the point is on or above the curve."""
        return _core.feasible(curve=self._handle, storage=_exact(storage), traffic=_exact(traffic))

    def least_storage(self, traffic: Rational) -> Fraction:
        """Return the least storage with which this traffic is enough."""
        return _core.least_storage(curve=self._handle, traffic=_exact(traffic))

    def least_traffic(self, storage: Rational) -> Fraction:
        """Return the least traffic with which this storage is enough."""
        return _core.least_traffic(curve=self._handle, storage=_exact(storage))

    def smallest_code(self, storage: Rational, traffic: Rational) -> PacketCounts:
        """Return the fewest packets that give exactly this point."""
        return _core.smallest_code(curve=self._handle, storage=_exact(storage), traffic=_exact(traffic))

    def caveat(self, storage: Rational, traffic: Rational) -> str:
        """Say why the Code of smallest_code() is refused, or will send more than this. Empty if neither."""
        return _core.point_caveat(curve=self._handle, storage=_exact(storage), traffic=_exact(traffic))


def simulate(
    n: int, k: int, rounds: int, *, pattern: Literal["random", "same", "kept"] = "random",
    method: Method = "auto", seed: int = 0, progress: Progress = None, **code: Any,
) -> Simulation:
    """Damage and repair a code for many rounds, on coefficients alone.

    Other keywords are the fields of Code. In each round `r` nodes lose `lose` packets: any, the same as
    before, or those that were kept in the last round, as `pattern` says.
    """
    return _core.simulate(
        code=prepared_code(n, k, **code), rounds=rounds, pattern=pattern, method=method, seed=seed,
        progress=progress)
