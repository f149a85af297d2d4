"""Works through Example 2 of the paper: node 1 loses two of its four packets, and three broadcasts mend it.

Four nodes hold the 16 packets of a (16,8) code, and any two nodes decode. Nodes and packets are numbered from
1, as in the paper. Packets are rows here, where the paper has columns, so each product is reversed.
"""

import itertools

import numpy

import regrow

field = regrow.Field(8)
code = regrow.Code(4, 2, packets=4, lose=2, layout="dense", field=8)

G = code.generator_matrix()
W = numpy.random.default_rng(1).integers(0, 256, (8, 6), dtype=numpy.uint8)  # Eight packets of six bytes.
P = field.matmul(G, W)
stored = {node: P[4 * node - 4:4 * node] for node in (1, 2, 3, 4)}
assert numpy.array_equal(P[8:], code.encode(W))
print(f"The (16,8) generator, with a row for each packet:\n{G}\n")

# Nodes 1 and 2 together span everything, and so do nodes 3 and 4. These turn a sum of one pair's packets into
# the same sum of the other pair's.
to_last_pair = field.matmul(G[:8], field.matrix_inverse(G[8:]))
to_first_pair = field.matrix_inverse(to_last_pair)

# The paper takes any y1. But a pair of lost packets can be solved for only if its two columns in the
# equations are independent, so look for a y1 that serves all six pairs.
PAIRS = [list(pair) for pair in itertools.combinations(range(4), 2)]
GAMMA_3, GAMMA_4 = 1, 2
for weights in itertools.product(range(1, 5), repeat=4):
    y1 = numpy.array([weights + (0, 0, 0, 0)], field.dtype)
    y2 = field.matmul(y1, to_last_pair)
    y3 = field.matmul(field.multiply(y2, [GAMMA_3] * 4 + [GAMMA_4] * 4), to_first_pair)
    equations = numpy.vstack([y1[:, :4], y3[:, :4]])
    if all(field.rank(equations[:, pair]) == 2 for pair in PAIRS):
        break

x2 = field.matmul(y3[:, 4:], stored[2])
x3 = field.matmul(y2[:, :4], stored[3])
x4 = field.matmul(y2[:, 4:], stored[4])
print("The three broadcasts, which are 3/8 of the file:")
for node, row, packet in [(2, y3[0, 4:], x2), (3, y2[0, :4], x3), (4, y2[0, 4:], x4)]:
    print(f"  x{node} = {row} . (p{4 * node - 3} ... p{4 * node}) = {packet[0]}")

heard = numpy.vstack([x3 ^ x4, field.multiply(GAMMA_3, x3) ^ field.multiply(GAMMA_4, x4) ^ x2])
print("\nThe two equations in the packets of node 1:")
print(f"  {equations[0]} . (p1 ... p4) = x3 + x4")
print(f"  {equations[1]} . (p1 ... p4) = {GAMMA_3} x3 + {GAMMA_4} x4 + x2\n")

for lost in PAIRS:
    kept = [slot for slot in range(4) if slot not in lost]
    rest = heard ^ field.matmul(equations[:, kept], stored[1][kept])
    solved = field.matmul(field.matrix_inverse(equations[:, lost]), rest)
    assert numpy.array_equal(solved, stored[1][lost])
    print(f"p{lost[0] + 1} and p{lost[1] + 1} are back: {solved[0]} {solved[1]}")

# The library plans such a repair by itself. It numbers nodes and slots from 0.
inventory = regrow.Inventory(code)
inventory.lose(0, 0)
inventory.lose(0, 1)
plan = regrow.plan_repair(inventory, method="explicit")
sends = {node: plan.send_matrix(node) for node in plan.senders}
broadcasts = numpy.vstack([field.matmul(matrix, stored[node + 1]) for node, matrix in sends.items()])
damaged = numpy.vstack([numpy.zeros_like(stored[1][:2]), stored[1][2:]])
assert len(broadcasts) == 3
assert numpy.array_equal(field.matmul(plan.rebuild_matrix(0), numpy.vstack([broadcasts, damaged])), P[:2])
print(f"\nplan_repair() has nodes 2, 3 and 4 send these sums:\n{numpy.vstack(list(sends.values()))}")
print(f"and makes p1 and p2 from the broadcasts and p1 ... p4 with:\n{plan.rebuild_matrix(0)}")
