"""Measures each way to repair one lost node of (14,10), through the public API, and prints a table.

Usage: compare_repairs.py MEASURE_PAGES FOLDER MEBIBYTES    (scripts/compare-repairs runs it)

A count is the mean over all nodes, or over all pairs where a second node is away.
"""

from __future__ import annotations

import functools
import itertools
import subprocess
import sys
import time
from dataclasses import dataclass
from statistics import fmean, median
from typing import Any, Callable, Sequence

import numpy as np

import regrow
from regrow.results import Method

N, K = 14, 10
NODE_BYTES = 1 << 20
SMALL_OBJECT = bytes(range(256)) * 4
PAIRS = list(itertools.permutations(range(N), 2))
ROUNDS = 21


def seconds(calls: Sequence[Callable[[], Any]]) -> float:
    start = time.thread_time()
    for call in calls:
        call()
    return time.thread_time() - start


@dataclass
class Job:
    """Some arithmetic, and the bytes that it counts for."""

    calls: Sequence[Callable[[], Any]]
    size: int
    idle_calls: Sequence[Callable[[], Any]] = ()
    """The same on empty packets. Python takes as long to hand over a deep code's packets as to code them."""

    def seconds_a_byte(self) -> float:
        return (seconds(self.calls) - seconds(self.idle_calls)) / self.size


@dataclass
class Costs:
    sent: float
    sent_with_one_away: float
    pages: float
    requests: float
    small_read: float
    small_overwrite: float
    small_object: float
    encoding: Job
    rebuilding: Job


def random_packets(count: int, size: int) -> Any:
    return np.random.default_rng(1).integers(0, 256, (count, size), np.uint8)


def without(inventory: regrow.Inventory, node: int) -> regrow.Inventory:
    damaged = inventory.copy()
    damaged.lose_node(node)
    return damaged


def ranges_read(plan: regrow.RepairPlan) -> int:
    """Neighbouring slots of a helper make one request."""
    reads = [set(plan.slots_read_to_send(node)) for node in plan.senders]
    return sum(slot - 1 not in slots for slots in reads for slot in slots)


def pages_touched(options: dict[str, int], method: Method) -> float:
    flags = " ".join(f"--{name} {value}" for name, value in options.items())
    table = subprocess.run(
        [*sys.argv[1:4], flags, f"--method {method}"], check=True, stdout=subprocess.PIPE, text=True).stdout
    heads, *_, row = [[cell.strip() for cell in line.split("|")] for line in table.splitlines()]
    return float(row[heads.index("pages, mean")])


def parity_rewritten(inventory: regrow.Inventory) -> float:
    """How many packets besides its own hold a share of a source packet."""
    code = inventory.code
    places = itertools.product(range(N), range(code.node_packets))
    shares = sum(int(np.count_nonzero(np.asarray(inventory.coefficients(*place)))) for place in places)
    return shares / code.source_packets - 1


def costs_of_code(method: Method = "auto", **options: Any) -> Costs:
    code = regrow.Code(N, K, **options)
    slots = code.node_packets
    fresh = regrow.Inventory(code)
    plans = [regrow.plan_repair(without(fresh, node), method=method) for node in range(N)]
    with_one_away = [
        regrow.plan_repair(without(fresh, node), method=method, away=[away]) for node, away in PAIRS]

    # A search changes what is stored, and so what later reads and writes cost.
    aged = fresh.copy()
    for node in range(N):
        aged.lose_node(node)
        regrow.plan_repair(aged, method=method).apply(aged)
    losses = [without(aged, node) for node in range(N)]
    places = itertools.product(range(N), range(slots))
    fetches = [len(regrow.plan_read(losses[node], [(node, slot)]).reads) for node, slot in places]

    size = NODE_BYTES // slots // 64 * 64
    source = random_packets(K * slots, size)
    parity = random_packets((N - K) * slots, size)

    def encoding(length: int) -> list[Callable[[], Any]]:
        return [functools.partial(code.encode, source[:, :length], out=parity[:, :length])]

    def rebuilding(length: int) -> list[Callable[[], Any]]:
        rebuilt = parity[:slots, :length]
        return [functools.partial(plan.rebuild, node, source[:plan.sent_packets(), :length], out=rebuilt)
                for node, plan in enumerate(plans)]

    return Costs(
        sent=fmean(plan.sent_packets() for plan in plans) / slots,
        sent_with_one_away=fmean(plan.sent_packets() for plan in with_one_away) / slots,
        pages=pages_touched(options, method),
        requests=fmean(ranges_read(plan) for plan in plans),
        small_read=fmean(fetches),
        small_overwrite=parity_rewritten(aged),
        small_object=sum(len(shard) for shard in regrow.encode(SMALL_OBJECT, N, K, **options)) / 1024,
        encoding=Job(encoding(size), source.size, encoding(0)),
        rebuilding=Job(rebuilding(size), N * slots * size, rebuilding(0)))


def costs_of_traces(plain: Costs) -> Costs:
    """The data is Reed-Solomon's, so only the repair differs. Each helper reads all of its buffer."""
    coder = regrow.ReedSolomon(N, K)
    data = random_packets(K, NODE_BYTES)
    buffers = [*data, *coder.encode(data)]
    plans = [coder.plan_trace_repair(node) for node in range(N)]
    messages = [[plan.send(helper, buffers[helper]) for helper in plan.helpers] for plan in plans]
    with_one_away = [coder.plan_trace_repair(node, away=[away]) for node, away in PAIRS]
    page = bytes(4096)
    rebuilt = bytearray(NODE_BYTES)
    helpers = fmean(len(plan.helpers) for plan in plans)
    return Costs(
        sent=fmean(sum(map(len, sent)) for sent in messages) / NODE_BYTES,
        sent_with_one_away=fmean(
            sum(len(plan.send(helper, page)) for helper in plan.helpers) / len(page)
            for plan in with_one_away),
        pages=helpers, requests=helpers, small_read=plain.small_read, small_overwrite=plain.small_overwrite,
        small_object=plain.small_object, encoding=plain.encoding,
        rebuilding=Job(
            [functools.partial(plan.rebuild, sent, NODE_BYTES, out=rebuilt)
             for plan, sent in zip(plans, messages)], N * NODE_BYTES))


def speed(job: Job, baseline: Job) -> float:
    """Each ratio is taken within a round, so that whatever slows the machine slows both of its sides."""
    if job is baseline:
        return 1
    return median(baseline.seconds_a_byte() / job.seconds_a_byte() for _ in range(ROUNDS))


def main() -> None:
    plain = costs_of_code("exact")
    ways = {
        "Reed-Solomon": plain, "trace repair": costs_of_traces(plain), "search": costs_of_code(),
        "layered": costs_of_code(depth=1), "depth 4": costs_of_code(depth=4),
        "12 helpers": costs_of_code(depth=5, helpers=12)}
    rows: dict[str, Callable[[Costs], str]] = {
        "traffic": lambda costs: f"{costs.sent:.2f}",
        "traffic with a helper away": lambda costs: f"{costs.sent_with_one_away:.2f}",
        "pages read": lambda costs: f"{costs.pages:.1f}",
        "requests": lambda costs: f"{costs.requests:.0f}",
        "fetches for a small read": lambda costs: f"{costs.small_read:.0f}",
        "rewrites for a small overwrite": lambda costs: f"{costs.small_overwrite:.0f}",
        "KiB stored for a small object": lambda costs: f"{costs.small_object:.0f}",
        "speed of encoding": lambda costs: f"{speed(costs.encoding, plain.encoding):.1f}",
        "speed of rebuilding": lambda costs: f"{speed(costs.rebuilding, plain.rebuilding):.1f}"}
    print("| | " + " | ".join(ways) + " |")
    print("|---|" + "--:|" * len(ways))
    for name, cell in rows.items():
        print(f"| {name} | " + " | ".join(map(cell, ways.values())) + " |")


if __name__ == "__main__":
    main()
