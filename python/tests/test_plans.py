"""Codes, inventories and plans, on the caller's own packets."""

from __future__ import annotations

import dataclasses
import itertools
import random
from pathlib import Path
from typing import Any, Callable

import numpy
import pytest
import reference
from reference import elements

import regrow

CODES = [
    regrow.Code(6, 4), regrow.Code(4, 2, packets=4, lose=2), regrow.Code(6, 4, layout="dense", field=16),
    regrow.Code(6, 4, depth=1), regrow.Code(6, 4, depth=3), regrow.Code(7, 4, generator="backblaze", field=8),
    regrow.Code(5, 3, field=32),
]
each_code = pytest.mark.parametrize("code", CODES)


def width_of(code: regrow.Code) -> int:
    return code.resolved().field or 0


def encoded(code: regrow.Code) -> tuple[Any, Any]:
    """Return the source, and the packets by node and slot."""
    source = elements(width_of(code), code.source_packets, 21)
    return source, numpy.vstack([source, code.encode(source)]).reshape(code.n, code.node_packets, -1)


@each_code
def test_encoding_is_the_generator_times_the_source(code: regrow.Code) -> None:
    source, nodes = encoded(code)
    assert nodes.dtype == source.dtype
    expected = reference.matmul(width_of(code), code.generator_matrix(), source)
    assert numpy.array_equal(numpy.vstack(nodes), expected)
    assert code.encode(row.tobytes() for row in source).tobytes() == nodes.tobytes()[source.nbytes:]
    out = numpy.zeros_like(nodes[0])
    assert code.encode_node(code.n - 1, source, out=out) is out and numpy.array_equal(out, nodes[-1])


@each_code
def test_any_packets_are_read_around_any_loss(code: regrow.Code) -> None:
    chance = random.Random(3)
    _, nodes = encoded(code)
    for _ in range(10):
        inventory = regrow.Inventory(code)
        for node in chance.sample(range(code.n), chance.randint(0, code.n - code.k)):
            inventory.lose_node(node)
        wanted = chance.sample(list(itertools.product(range(code.n), range(code.node_packets))), 3)
        plan = regrow.plan_read(inventory, wanted)
        assert not any(inventory.is_lost(*place) for place in plan.reads)
        assert plan.reads == [(run.node, run.first_slot + i) for run in plan.runs for i in range(run.slots)]
        fetched = numpy.array([nodes[place] for place in plan.reads])
        expected = numpy.array([nodes[place] for place in wanted])
        assert numpy.array_equal(plan.apply(fetched), expected)
        assert numpy.array_equal(reference.matmul(width_of(code), plan.matrix(), fetched), expected)


@each_code
def test_repairs_keep_the_packets_true_to_the_inventory(code: regrow.Code) -> None:
    chance = random.Random(4)
    width = width_of(code)
    source, nodes = encoded(code)
    inventory = regrow.Inventory(code)
    for _ in range(8):
        for node in chance.sample(range(code.n), chance.randint(1, 2)):
            for slot in chance.sample(range(code.node_packets), chance.randint(1, code.node_packets)):
                inventory.lose(node, slot)
                nodes[node, slot] = 0
        plan = regrow.RepairPlan.deserialize(regrow.plan_repair(inventory).serialize())
        sent = [plan.send(node, nodes[node]) for node in plan.senders]
        for node, packets in zip(plan.senders, sent):
            assert numpy.array_equal(reference.matmul(width, plan.send_matrix(node), nodes[node]), packets)
        broadcasts = numpy.vstack(sent)
        assert len(broadcasts) == plan.sent_packets() <= plan.conventional_packets
        for node in plan.receivers:
            slots = plan.slots_rebuilt(node)
            known = numpy.vstack([broadcasts, nodes[node]])
            expected = reference.matmul(width, plan.rebuild_matrix(node), known)
            plan.rebuild(node, broadcasts, nodes[node], out=[nodes[node, slot] for slot in slots])
            assert numpy.array_equal(nodes[node, slots], expected)
        plan.apply(inventory)

        rows = [inventory.coefficients(*place) for place in numpy.ndindex(code.n, code.node_packets)]
        assert numpy.array_equal(reference.matmul(width, numpy.array(rows), source), numpy.vstack(nodes))
    assert inventory.rank() == code.source_packets and not inventory.weak_packets()


@each_code
def test_a_node_that_is_away_takes_no_part(code: regrow.Code) -> None:
    inventory = regrow.Inventory(code)
    inventory.lose_node(0)
    plan = regrow.plan_repair(inventory, away=[2])
    assert 2 not in plan.senders and plan.receivers == [0] and plan.assumed_nodes == []
    with pytest.raises(regrow.UnrecoverableError, match="with nodes 1, 2 and 3 away"):
        regrow.plan_repair(inventory, away=[1, 2, 3])

    inventory.lose_node(2)
    plan = regrow.RepairPlan.deserialize(regrow.plan_repair(inventory, away=[2]).serialize())
    assert plan.receivers == [0] and plan.assumed_nodes == [2] and "search" not in plan.methods


def test_a_simulation_keeps_to_the_helpers_of_its_code() -> None:
    result = regrow.simulate(8, 4, 20, helpers=5, packets=2, lose=2)
    assert (result.failures, result.sent_packets, result.bound_packets) == (0, 100, 100)


def test_a_deep_code_rebuilds_a_node_at_the_bound_from_only_what_is_read() -> None:
    code = regrow.Code(6, 4, depth=3)
    _, nodes = encoded(code)
    inventory = regrow.Inventory(code)
    inventory.lose_node(1)
    assert inventory.coefficients(1, 0) is None
    plan = regrow.plan_repair(inventory)
    broadcasts: list[Any] = []
    for node in plan.senders:
        read = plan.slots_read_to_send(node)
        stored = [row if slot in read else None for slot, row in enumerate(nodes[node])]
        broadcasts.extend(plan.send(node, stored))
    assert len(broadcasts) == 2.5 * code.node_packets
    assert numpy.array_equal(plan.rebuild(1, broadcasts), nodes[1])
    plan.apply(inventory, 1)
    assert inventory.is_original(1, 0) and not plan.fits(inventory, 1)
    with pytest.raises(regrow.InvalidError, match="stale"):
        plan.apply(inventory)


@pytest.mark.parametrize("options", [{"depth": 3}, {"generator": "backblaze"}])
def test_shards_take_the_same_options(folder: Path, data: bytes, options: dict[str, Any]) -> None:
    whole = regrow.encode(data, 6, 4, **options)
    shards = [b""] + whole[1:]
    regrow.repair(shards, method="exact")
    assert shards == whole and regrow.decode(shards[2:]) == data
    stored = regrow.encode_file("in", "s", 6, 4, **options).file.code
    assert options.items() <= dataclasses.asdict(stored).items()


def test_a_code_that_was_used_is_still_only_its_parameters(data: bytes) -> None:
    code = regrow.Code(6, 4)
    assert code.source_packets == 4 * code.node_packets and code.packets is None
    assert vars(code) == dataclasses.asdict(code)
    assert regrow.encode(data, **vars(code)) == regrow.encode(data, **vars(code.resolved()))


def test_bad_arguments_are_named() -> None:
    code = regrow.Code(4, 2, packets=2)
    source, nodes = encoded(code)
    inventory = regrow.Inventory(code)
    inventory.lose_node(0)
    read, repair = regrow.plan_read(inventory, [(0, 0)]), regrow.plan_repair(inventory)
    hopeless = regrow.Inventory.from_reports([None, inventory.node_report(1)])
    anything: Any = 3
    cases: list[tuple[Callable[[], object], type[Exception], str]] = [
        (lambda: code.encode(source[1:]), ValueError, "source has 3 buffers, and needs 4"),
        (lambda: code.encode(source.ravel()), ValueError, "source is flat"),
        (lambda: code.encode(source.astype(int)), TypeError, "source has items"),
        (lambda: code.encode(source, out=source), ValueError, "overlaps"),
        (lambda: code.encode_node(4, source), ValueError, "node"),
        (lambda: regrow.Code(4, 5).encode(source), ValueError, "k is 5"),
        (lambda: regrow.Inventory(anything), TypeError, "code must be"),
        (lambda: inventory.lose(0, 2), ValueError, "slot"),
        (lambda: regrow.plan_read(anything, []), TypeError, "inventory must be"),
        (lambda: regrow.plan_read(inventory, [anything]), TypeError, "wanted holds 3"),
        (lambda: regrow.plan_read(inventory, [(-1, 0)]), ValueError, "a wanted node is -1"),
        (lambda: regrow.plan_read(hopeless, [(0, 1)]), regrow.UnrecoverableError, "slot 1"),
        (lambda: regrow.plan_repair(hopeless), regrow.UnrecoverableError, "packets"),
        (lambda: read.apply([]), ValueError, "packets has 0 buffers"),
        (lambda: repair.send(1, [None, None]), ValueError, "of stored is None"),
        (lambda: repair.rebuild(0, [None, *source[:2]]), ValueError, "buffer 0 of broadcasts is None"),
    ]
    for call, kind, words in cases:
        with pytest.raises(kind, match=words):
            call()
