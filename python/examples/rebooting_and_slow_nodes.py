"""Reads a lost node of a code for 12 helpers, and keeps clear of one slow disk at no cost in reads."""

import os

import regrow

LOST, SLOW = 3, 8

code = regrow.Code(14, 10, depth=5, helpers=12)
source = [os.urandom(64) for _ in range(code.source_packets)]
packets = source + [bytes(packet) for packet in code.encode(source)]
slots = code.node_packets

inventory = regrow.Inventory(code)
inventory.lose_node(LOST)
costs = [50 if node == SLOW else 1 for node in range(code.n)]
plan = regrow.plan_read(inventory, [(LOST, slot) for slot in range(slots)], costs=costs)

made = plan.apply([packets[node * slots + slot] for node, slot in plan.reads])
assert [bytes(packet) for packet in made] == packets[LOST * slots:(LOST + 1) * slots]
asked = sorted({node for node, _ in plan.reads})
assert SLOW not in asked
print(f"{len(plan.reads) / slots:g} packets read for each that was lost, from nodes {asked}")
