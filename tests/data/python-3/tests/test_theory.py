import inspect
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import regrow


def test_the_curve_ends_at_the_known_points_of_regenerating_codes() -> None:
    k, d = 8, 10
    curve = regrow.Tradeoff(n=d + 1, k=k)
    least = Fraction(2 * d, k * (2 * d - k + 1))
    assert curve.corners[0] == (Fraction(1, k), Fraction(d, k * (d - k + 1)))
    assert curve.corners[-1] == (least, least)
    assert curve.reed_solomon == (Fraction(1, k), Fraction(1))
    for storage, traffic in curve.corners:
        assert (curve.least_storage(traffic), curve.least_traffic(storage)) == (storage, traffic)
        assert curve.feasible(storage, traffic) and not curve.feasible(storage, traffic * Fraction(99, 100))
    with pytest.raises(regrow.InvalidError):
        curve.least_traffic(0.1)


def test_a_corner_gives_a_code_that_meets_the_bound() -> None:
    curve = regrow.Tradeoff(6, 4, rho="1/2")
    code = curve.smallest_code(*curve.corners[0])
    result = regrow.simulate(6, 4, 50, packets=code.packets, lose=code.lose, beta=code.beta)
    assert result.failures == 0
    assert Fraction(result.sent_packets, 50 * code.source_packets) == curve.corners[0].traffic
    assert result.bound_packets <= result.read_packets

    plain = regrow.simulate(6, 4, 50, method="conventional", pattern="same")
    assert plain.sent_packets == plain.conventional_packets


def test_the_example_draws_the_figure(folder: Path) -> None:
    example = Path(__file__).parents[1] / "examples" / "paper_figure.py"
    subprocess.run([sys.executable, "-B", example, "figure.svg"], check=True)
    assert Path("figure.svg").read_text().count("<!-- r = ") == 5


def test_every_public_name_has_a_docstring() -> None:
    for module in (regrow, regrow.rlnc, regrow.steps):
        for name in module.__all__:
            item = getattr(module, name)
            methods = inspect.getmembers(item, inspect.isfunction) if inspect.isclass(item) else []
            for label, part in [(name, item), *methods]:
                assert label.startswith("_") or part.__doc__, label
