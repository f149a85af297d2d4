import gc
import os
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import regrow


def test_helpers_shape_the_curve_and_the_code() -> None:
    curve = regrow.Tradeoff(14, 10, helpers=12)
    assert curve.corners == regrow.Tradeoff(13, 10).corners
    assert pickle.loads(pickle.dumps(curve)).corners[0].traffic == Fraction(4, 10)

    code = regrow.Code(14, 10, depth=2, helpers=12)
    assert (code.node_packets, code.resolved().helpers) == (9, 12)
    assert regrow.Code(14, 10, helpers=13).resolved() == regrow.Code(14, 10).resolved()
    with pytest.raises(regrow.InvalidError, match="helpers = 10 would work"):
        regrow.Code(14, 10, helpers=9).resolved()


def test_a_code_and_its_curve_give_the_same_caveat() -> None:
    curve = regrow.Tradeoff(7, 5, r=3, rho="3/4")
    caveat = regrow.Code(7, 5, packets=8, r=3, lose=2, beta=1).caveat
    assert "losses are too many" in caveat
    assert (curve.caveat(*curve.corners[0]), curve.caveat(*curve.corners[1])) == ("", caveat)


@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="it reads Linux's count of memory")
def test_a_deep_code_takes_its_matrices_with_it() -> None:
    def resident() -> int:
        gc.collect()
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    inventory = regrow.Inventory(regrow.Code(8, 4, depth=5))
    inventory.coefficients(7, 0)  # It makes a matrix of 64 MiB.
    held = resident()
    del inventory
    assert held - resident() > 48 << 20


def test_costs_choose_the_nodes_to_read() -> None:
    inventory = regrow.Inventory(regrow.Code(6, 3))
    plan = regrow.plan_read(inventory, [(0, 1)], costs=[9, 1, 5, 0.5, 1.5, 4])
    assert plan.reads == pickle.loads(pickle.dumps(plan)).reads == [(1, 1), (3, 1), (4, 1)]
    assert regrow.plan_read(inventory, [(0, 1)], costs=[1] * 6).reads == [(0, 1)]

    with pytest.raises(regrow.InvalidError, match="6 costs"):
        regrow.plan_read(inventory, [(0, 1)], costs=[1, 2])
    with pytest.raises(regrow.InvalidError, match="cost of node 2"):
        regrow.plan_read(inventory, [(0, 1)], costs=[1, 1, -1, 1, 1, 1])
    with pytest.raises(regrow.InvalidError, match="cost of node 0"):
        regrow.plan_read(inventory, [(0, 1)], costs=[10**400] * 6)
    for costs in [dict.fromkeys(range(6), 1), "111111", 1]:
        with pytest.raises(TypeError, match="a number for each node"):
            regrow.plan_read(inventory, [(0, 1)], costs=costs)  # type: ignore[arg-type]
