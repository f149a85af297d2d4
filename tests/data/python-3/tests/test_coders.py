from __future__ import annotations

import random

import pytest

import regrow
from regrow import rlnc


def multiply(a: int, b: int) -> int:
    """In GF(2^8), a bit at a time."""
    product = 0
    for bit in range(8):
        product ^= a * (b >> bit & 1)
        a = a << 1 ^ 0x11D * (a >> 7)
    return product


def test_reed_solomon_parity_is_a_cauchy_matrix_times_the_data(data: bytes) -> None:
    buffers = [data[:40], data[40:80]]
    coder = regrow.ReedSolomon(5, 2)
    parity = coder.encode(buffers)
    for row, made in enumerate(parity, start=2):
        first, second = (next(x for x in range(256) if multiply(x, row ^ column) == 1) for column in range(2))
        assert made == bytes(multiply(first, a) ^ multiply(second, b) for a, b in zip(*buffers))

    assert coder.decode([None, None, None, parity[1], parity[2]]) == buffers
    assert coder.decode([None, buffers[1], None, None, parity[2]], wanted=[3]) == [parity[1]]
    with pytest.raises(regrow.UnrecoverableError):
        coder.decode([None] * 4 + [parity[2]])
    with pytest.raises(regrow.InvalidError, match="one length"):
        coder.encode([b"ab", b"abc"])
    with pytest.raises(regrow.InvalidError):
        coder.encode(buffers[:1])


def test_jerasures_first_parity_is_the_sum() -> None:
    assert regrow.ReedSolomon(4, 2, "jerasure", 16).encode([b"\1\2", b"\4\6"])[0] == b"\5\4"


def test_a_generation_crosses_a_lossy_relay(data: bytes) -> None:
    chance = random.Random(2)
    encoder, relay, decoder = rlnc.Encoder(32, 100), rlnc.Recoder(32, 100), rlnc.Decoder(32, 100)
    output = bytearray(3200)
    encoder.reset(data[:3150], 9)  # The slice lives only because the encoder holds it.
    relay.reset(9)
    decoder.reset(output, 9)
    assert relay.packets(1) == []
    for packet in encoder.packets(80):
        if chance.random() > 0.2:
            relay.add(packet)
        for mixture in relay.packets(1):
            if chance.random() > 0.2:
                decoder.add(mixture)
    assert decoder.complete() and decoder.rank == relay.rank == 32
    assert output[:decoder.size] == data[:3150]


def test_packets_describe_themselves_and_bad_ones_are_refused(data: bytes) -> None:
    encoder, decoder = rlnc.Encoder(4, 10), rlnc.Decoder(4, 10)
    output = bytearray(40)
    encoder.reset(data[:40], 1)
    decoder.reset(output, 1)
    packet = bytearray(encoder.packet_size)
    assert encoder.write(packet) == 1
    assert rlnc.inspect(packet) == (4, 10, 8, 1, 40)
    assert rlnc.inspect(packet[:-1]) is None
    assert not decoder.add(packet[:-1]) and decoder.refusal
    assert decoder.add(packet) and not decoder.refusal
    assert decoder.ready(0) and not decoder.ready(1) and output[:10] == data[:10]

    with pytest.raises(BufferError):
        output.clear()
    with pytest.raises(BufferError):
        encoder.write(bytes(100))  # type: ignore[arg-type]
