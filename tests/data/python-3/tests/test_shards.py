from __future__ import annotations

import array
import mmap
from typing import Any

import numpy
import pytest

import regrow


def test_lost_shards_are_repaired_at_the_bound(data: bytes) -> None:
    shards: list[Any] = regrow.encode(data, n=14, k=10)
    untouched = shards[0]
    for lost in (b"", None):
        shards[3] = lost
        assert regrow.verify(shards).condition == "repairable"
        summary = regrow.repair(shards)
        assert (summary.mended_nodes, summary.methods) == ([3], ["search"])
        assert summary.sent_bytes / summary.lost_bytes == 3.25
        assert summary.conventional_bytes == 10 * summary.lost_bytes
    assert shards[0] is untouched
    assert regrow.verify(shards).condition == "healthy"
    assert regrow.decode(shards[:4] + shards[8:]) == data


def test_missing_entries_are_appended_but_not_in_a_dry_run(data: bytes) -> None:
    whole = regrow.encode(data, 6, 4)
    shards = whole[:4]
    assert regrow.repair(shards, dry_run=True).mended_nodes == [4, 5]
    assert shards == whole[:4]
    regrow.repair(shards, method="exact", skip=[4])
    assert shards == whole[:4] + [b"", whole[5]]


def test_a_layered_code_is_repaired_exactly_and_refreshed(data: bytes) -> None:
    whole = regrow.encode(data, 6, 4, layout="layered")
    shards = [b""] + whole[1:]
    summary = regrow.repair(shards, quick=True)
    assert summary.read_bytes == summary.sent_bytes < summary.conventional_bytes
    assert summary.unchecked_bytes > 0
    assert shards == whole
    shards[0] = b""
    regrow.repair(shards, method="search")
    assert shards != whole
    assert regrow.repair(shards, refresh=True).refresh_again is False
    assert shards == whole


def test_the_four_steps_repair_a_damaged_shard(data: bytes) -> None:
    shards = regrow.encode(data, 4, 2)
    whole = shards[1]
    shards[1] = whole[:len(whole) // 2]
    plan, summary = regrow.plan([regrow.report(shard) for shard in shards], method="exact")
    messages = [regrow.send(shard, plan) for shard in shards]
    assert summary.mended_nodes == [1]
    assert regrow.rebuild(shards[1], 1, plan, messages) == whole
    with pytest.raises(regrow.InvalidError):
        regrow.rebuild(shards[1], 1, plan, [])


def test_what_survives_is_read_and_repaired(data: bytes) -> None:
    shards = [shard[:len(shard) // 2] for shard in regrow.encode(data, 4, 2, packet_size=1024)]
    shards[0] = b""
    with pytest.raises(regrow.UnrecoverableError, match="too little survives"):
        regrow.decode(shards)
    assert regrow.decode(shards, offset=1000, length=50) == data[1000:1050]

    survived, lost = regrow.decode_partial(shards)
    expected = bytearray(data)
    for part in lost:
        expected[part.offset:part.offset + part.length] = bytes(part.length)
    assert survived == expected
    assert lost[0].offset > len(data) // 3

    with pytest.raises(regrow.UnrecoverableError) as caught:
        regrow.repair(shards)
    assert caught.value.summary is not None and caught.value.summary.lost_ranges
    assert regrow.decode(shards[:2], length=1000) == data[:1000]


def test_any_buffer_is_taken(data: bytes) -> None:
    data = data[:200_000]
    expected = regrow.encode(data, 3, 2)
    mapped = mmap.mmap(-1, len(data))
    mapped.write(data)
    table = numpy.frombuffer(data, numpy.float32).reshape(100, -1)
    buffers: list[Any] = [
        bytearray(data), memoryview(data), array.array("I", data), mapped, table, numpy.asfortranarray(table),
        numpy.frombuffer(data, numpy.uint8).repeat(2)[::2],
    ]
    for buffer in buffers:
        assert regrow.encode(buffer, 3, 2) == expected
    mapped.close()  # This would raise if the call still held it.
    assert regrow.decode(bytearray(shard) for shard in expected) == data
    assert regrow.decode(regrow.encode(b"", 3, 2)) == b""


def test_a_buffer_is_borrowed_and_not_copied(data: bytes) -> None:
    buffer = bytearray(data * 10)

    def change_the_end(done: int, total: int) -> None:
        if done < total // 2:
            buffer[-1] = data[-1] ^ 1
            with pytest.raises(BufferError):
                buffer.clear()

    shards = regrow.encode(buffer, 3, 2, packet_size=1024, threads=1, progress=change_the_end)
    assert regrow.decode(shards)[-1] == data[-1] ^ 1


@pytest.mark.parametrize("options, kind, words", [
    ({"n": 4, "k": 5}, regrow.InvalidError, "k is 5"),
    ({"n": -4, "k": 2}, ValueError, "n is -4"),
    ({"n": 2**32 + 4, "k": 2}, regrow.Error, "too large"),
    ({"n": 4.0, "k": 2}, TypeError, "n is 4.0"),
    ({"n": 4, "k": 2, "layout": "flat"}, regrow.InvalidError, "one of interleaved, dense, layered"),
    ({"n": 4, "k": 2, "feild": 8}, TypeError, "feild"),
    ({"n": 4, "k": 2, "units": 2}, regrow.InvalidError, "one unit"),
    ({"n": 4, "k": 2, "data": "text"}, TypeError, "bytes-like"),
])
def test_bad_arguments_are_named(options: dict[str, Any], kind: type[Exception], words: str) -> None:
    options = {"data": b"abc", **options}
    with pytest.raises(kind, match=words):
        regrow.encode(**options)
