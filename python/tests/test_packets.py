"""Updating, decoding, recoding and correcting the packets of a Code."""

from __future__ import annotations

import pickle
from typing import Any

import numpy
import pytest
from reference import elements

import regrow


def encoded(code: regrow.Code, source: Any) -> Any:
    return numpy.vstack([source, code.encode(source)])


def test_a_prepared_update_and_one_for_each_node_equal_a_fresh_encoding() -> None:
    code = regrow.Code(6, 4, depth=2)
    source, changes = elements(8, code.source_packets, 30), elements(8, 2, 30, seed=1)
    prepared, by_node = (encoded(code, source).reshape(6, -1, 30) for _ in range(2))
    source[[9, 2]] ^= changes
    inventory = regrow.Inventory(code)

    plan = pickle.loads(pickle.dumps(regrow.plan_update(inventory, [9, 2])))
    assert len(plan.writes) == plan.transform().outputs < 2 + 2 * code.node_packets + 1
    plan.apply(changes, [prepared[place] for place in plan.writes])
    for node in range(6):
        for packet, change in zip([9, 2], changes):
            regrow.update_packets(inventory, node, packet, change, by_node[node])
    assert prepared.tobytes() == by_node.tobytes() == encoded(code, source).tobytes()


def test_a_decoder_takes_recoded_packets() -> None:
    code = regrow.Code(4, 2, field=16)
    source = elements(16, code.source_packets, 9)
    recoder = pickle.loads(pickle.dumps(regrow.Recoder(code.generator_matrix(), 8, seed=1, field=16)))
    recoded = recoder.recode(encoded(code, source))

    decoder = regrow.Decoder(code)
    assert decoder.add(code.generator_matrix()[1]) and not decoder.complete()
    with pytest.raises(regrow.UnrecoverableError, match="rank 1"):
        decoder.decode(source[1:2])
    accepted = [source[1], *(data for row, data in zip(recoder.coefficients(), recoded) if decoder.add(row))]
    decoder = pickle.loads(pickle.dumps(decoder))
    assert decoder.complete() and decoder.rank() == len(source)
    assert (decoder.decode(accepted) == source).all()
    assert (decoder.decode_missing(accepted) == source[decoder.missing()]).all()
    assert 1 not in decoder.missing()
    assert (regrow.Field(16).matmul(decoder.matrix(), accepted) == source).all()


def test_packets_are_corrected_with_the_callers_checksum() -> None:
    code = regrow.Code(6, 4, packets=1)
    whole = encoded(code, elements(8, 4, 400))
    packets = whole.copy()
    for packet in range(4):
        packets[packet, 100 * packet:100 * packet + 20] ^= 0x5A
    rows = code.generator_matrix()
    assert regrow.correct_packets(rows, packets, lambda packet, data: False) == list(range(6))
    assert regrow.correct_packets(rows, packets, lambda packet, data: data == whole[packet].tobytes()) == []
    assert (packets == whole).all()
    with pytest.raises(ZeroDivisionError):
        regrow.correct_packets(rows, packets, lambda packet, data: 1 // 0)


def test_an_inventory_takes_coefficients_and_a_plan_names_unchanged_slots() -> None:
    code = regrow.Code(4, 2)
    inventory = regrow.Inventory(code)
    inventory.set(3, 0, code.generator_matrix()[0])
    assert not inventory.is_original(3, 0) and inventory.weak_packets()

    inventory = regrow.Inventory(code)
    inventory.lose_node(0)
    plan = regrow.plan_repair(inventory, method="conventional")
    sender = plan.senders[0]
    assert plan.slot_sent_unchanged(sender, 1) == plan.send_matrix(sender)[1].argmax()
