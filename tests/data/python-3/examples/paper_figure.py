"""Redraws the paper's figure: repair traffic against storage, for k = 8 and 10 helpers.

Usage: python3 paper_figure.py [OUTPUT]    (by default tradeoff.png)
"""

import sys
from fractions import Fraction

from matplotlib.figure import Figure

import regrow

K = 8
HELPERS = 10
MOST_STORAGE = Fraction(1, 5)

figure = Figure(figsize=(7, 4.5), layout="constrained")
axes = figure.subplots()
for r, rho in [(1, "0"), (2, "0"), (2, "1/4"), (2, "1/2"), (2, "3/4")]:
    curve = regrow.Tradeoff(n=HELPERS + r, k=K, r=r, rho=rho)
    points = curve.corners + [regrow.TradeoffPoint(MOST_STORAGE, curve.least_traffic(MOST_STORAGE))]
    axes.plot(
        [point.storage for point in points], [point.traffic / r for point in points],
        marker="o", markevery=slice(-1), label=f"r = {r}, ρ = {rho}")

axes.set_title(f"Any {K} nodes decode; {HELPERS} helpers repair r nodes that keep ρ of their data")
axes.set_xlabel("storage on each node (share of the file)")
axes.set_ylabel("traffic for each damaged node (share of the file)")
axes.set_ylim(bottom=0)
axes.legend()
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "tradeoff.png")
