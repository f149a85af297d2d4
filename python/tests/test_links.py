from __future__ import annotations

import copy
import random
import tracemalloc
from typing import Callable

import pytest

import regrow
from regrow import rlnc


def test_a_stream_gives_each_datagram_once_or_says_that_it_is_lost(data: bytes) -> None:
    chance = random.Random(1)
    encoder = rlnc.StreamEncoder(symbol_size=100, window=16)
    decoder = rlnc.StreamDecoder(symbol_size=100, window=16)
    sent = {}
    given: list[rlnc.Datagram] = []
    gaps: list[rlnc.Gap] = []
    for turn in range(2000):
        datagram = sent[encoder.next_symbol] = data[turn:turn + chance.randrange(150)]
        packets: list[tuple[Callable[[bytes], list[rlnc.Datagram]], bytes]] = [
            (decoder.source, encoder.source(datagram))]
        if turn % 3 == 2:
            packets.append((decoder.repair, encoder.repair()))
        for take, packet in packets:
            if turn == 1999 or chance.random() > 0.15:
                given += take(packet)
                gaps += decoder.lost
    decoder.flush()
    gaps += decoder.lost

    assert all(datagram.data == sent[datagram.first_symbol] for datagram in given)
    assert sum(datagram.recovered for datagram in given) > 100 and gaps
    runs = [(datagram.first_symbol, datagram.symbols) for datagram in given] + list(gaps)
    settled = [first + i for first, count in runs for i in range(count)]
    assert sorted(settled) == list(range(encoder.next_symbol))


def test_a_stream_takes_flows_acknowledgements_and_a_restart() -> None:
    encoder, decoder = rlnc.StreamEncoder(8, 4, first_symbol=7), rlnc.StreamDecoder(8, 4, first_symbol=7)
    assert encoder.repair() == b""
    packet = encoder.source(b"0123456789", flow=2)
    assert decoder.repair(encoder.repair(symbols=2)) == [(b"0123456789", 7, 2, 2, True)]
    assert decoder.source(packet, flow=2) == [] and "repeats" in decoder.refusal
    assert encoder.acknowledge(decoder.acknowledgement) and encoder.repair() == b""

    again = rlnc.StreamEncoder(8, 4, first_symbol=7)
    given = [datagram.data for text in (b"a", b"b") for datagram in decoder.source(again.source(text))]
    assert given == [b"a", b"b"] and decoder.restarts == 1
    decoder.reset()
    assert decoder.source(packet) and not decoder.refusal

    with pytest.raises(regrow.InvalidError, match="limit is 65535"):
        encoder.source(bytes(65536))
    with pytest.raises(regrow.InvalidError, match="0 to 255"):
        encoder.source(b"", flow=256)
    with pytest.raises(regrow.InvalidError, match="1 to 65536"):
        encoder.repair(70000)
    with pytest.raises(regrow.InvalidError, match="window"):
        rlnc.StreamDecoder(symbol_size=8, window=5000)
    with pytest.raises(TypeError, match="cannot pickle"):
        copy.deepcopy(decoder)


@pytest.mark.parametrize("size", [0, 1, 100, 3001])
def test_an_object_reaches_a_receiver_that_joins_late(data: bytes, size: int) -> None:
    encoder = rlnc.ObjectEncoder(data[:size], symbol_size=100)  # The slice lives only because it is held.
    decoder = rlnc.ObjectDecoder(max_size=size)
    assert decoder.info is None
    with pytest.raises(regrow.UnrecoverableError):
        decoder.data
    encoder.seek(20)
    packets = encoder.packets(2 * encoder.info.symbols)[::2]
    assert all(decoder.add(packet) for packet in packets)
    assert decoder.complete() and decoder.data == data[:size] and type(decoder.data) is bytes
    assert decoder.info == encoder.info == rlnc.inspect_object(packets[0])
    assert encoder.position == 20 + 2 * decoder.rank


def test_an_object_that_was_given_out_outlives_the_next(data: bytes) -> None:
    decoder = rlnc.ObjectDecoder(max_size=1000)
    assert not decoder.add(rlnc.ObjectEncoder(data[:1001]).packets(1)[0]) and "max_size" in decoder.refusal
    objects = []
    for start in (0, 1000):
        assert decoder.add(rlnc.ObjectEncoder(data[start:start + 1000]).packets(1)[0])
        objects.append(decoder.data)
        decoder.reset()
    assert objects == [data[:1000], data[1000:2000]]


def test_a_received_object_is_held_once() -> None:
    encoder, decoder = rlnc.ObjectEncoder(bytes(2_000_000)), rlnc.ObjectDecoder()
    tracemalloc.start()
    while not decoder.complete():
        decoder.add(encoder.packets(1)[0])
    first, second = decoder.data, decoder.data
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert first is second and 2_000_000 < peak < 2_100_000
