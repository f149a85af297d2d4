"""The erasure layer of an object store, in its own buffers: a degraded read, and the rebuilding of a node."""

import numpy

import regrow

PACKET_BYTES = 4096
LOST = 3

code = regrow.Code(14, 10, depth=2)
shape = (code.n, code.node_packets, PACKET_BYTES)

# Put: the first k nodes hold the object as it is, and the others its parity.
data = numpy.random.default_rng(1).integers(0, 256, (code.source_packets, PACKET_BYTES), dtype=numpy.uint8)
nodes = numpy.vstack([data, code.encode(data)]).reshape(shape)

# A node dies.
was = nodes[LOST].copy()
nodes[LOST] = 0
inventory = regrow.Inventory(code)
inventory.lose_node(LOST)


def fetch(plan: regrow.ReadPlan, start: int, end: int) -> list[bytes]:
    """Fetch these bytes of each packet that the plan reads. Each run of slots stands for one request."""
    return [
        packet.tobytes() for node, first_slot, slots in plan.runs
        for packet in nodes[node, first_slot:first_slot + slots, start:end]]


# A degraded read of 100 bytes of one lost packet needs the same 100 bytes of a few others.
plan = regrow.plan_read(inventory, [(LOST, 5)])
assert numpy.array_equal(plan.apply(fetch(plan, 1000, 1100))[0], was[5, 1000:1100])
print(f"a degraded read fetched {len(plan.reads)} pieces of 100 bytes")

# Rebuilding is a read of all the node's packets, straight into the new disk.
plan = regrow.plan_read(inventory, [(LOST, slot) for slot in range(code.node_packets)])
plan.apply(fetch(plan, 0, PACKET_BYTES), out=nodes[LOST])
assert numpy.array_equal(nodes[LOST], was)
cost = len(plan.reads) / code.node_packets
print(f"rebuilding fetched {cost:.2f} bytes for each; Reed-Solomon fetches {code.k}")
