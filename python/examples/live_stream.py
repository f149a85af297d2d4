"""Protects a live stream on a link that loses a twentieth of its packets, and plays it in order."""

from __future__ import annotations

import random
from typing import Iterator

from regrow import rlnc

SOURCE, REPAIR = b"s", b"r"  # The packets do not say which kind they are, so one byte goes before each.


def protect(datagrams: list[bytes]) -> Iterator[bytes]:
    """Send each datagram at once, a repair packet after every fourth, and a few more at the end."""
    encoder = rlnc.StreamEncoder(symbol_size=1203, window=32)
    for count, datagram in enumerate(datagrams, start=1):
        yield SOURCE + encoder.source(datagram)
        if count % 4 == 0:
            yield REPAIR + encoder.repair()
    for _ in range(4):
        yield REPAIR + encoder.repair()


class Player:
    """Holds a datagram back until each earlier one has come, or is lost for good."""

    def __init__(self) -> None:
        self.decoder = rlnc.StreamDecoder(symbol_size=1203, window=32)
        self.waiting: dict[int, rlnc.Datagram | rlnc.Gap] = {}
        self.next_symbol = 0
        self.played: list[rlnc.Datagram] = []

    def receive(self, packet: bytes) -> None:
        if packet[:1] == SOURCE:
            self.play(self.decoder.source(packet[1:]))
        else:
            self.play(self.decoder.repair(packet[1:]))

    def finish(self) -> None:
        self.decoder.flush()
        self.play([])

    def play(self, datagrams: list[rlnc.Datagram]) -> None:
        self.waiting.update((datagram.first_symbol, datagram) for datagram in datagrams)
        self.waiting.update((gap.first_symbol, gap) for gap in self.decoder.lost)
        while (item := self.waiting.pop(self.next_symbol, None)) is not None:
            self.next_symbol = (item.first_symbol + item.symbols) % 2**32
            if isinstance(item, rlnc.Datagram):
                self.played.append(item)


def main() -> None:
    chance = random.Random(1)
    datagrams = [chance.randbytes(chance.randrange(60, 1201)) for _ in range(5000)]
    player = Player()
    for packet in protect(datagrams):
        if chance.random() >= 0.05:
            player.receive(packet)
    player.finish()

    recovered = sum(datagram.recovered for datagram in player.played)
    print(f"played {len(player.played)} of {len(datagrams)} datagrams, of which {recovered} were recovered")
    assert [datagram.data for datagram in player.played] == datagrams


if __name__ == "__main__":
    main()
