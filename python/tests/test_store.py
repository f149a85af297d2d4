from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path

import pytest

import regrow

pytestmark = pytest.mark.usefixtures("folder")


def tool(line: str) -> bytes:
    command = [os.environ.get("REGROW_TOOL", "regrow"), *line.split()]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def test_shards_pass_both_ways_between_python_and_the_tool(data: bytes) -> None:
    tool("encode in theirs -n 6 -k 4")
    shards = [Path(f"theirs/node-{node}/in.0.shard").read_bytes() for node in range(6)]
    assert shards == regrow.encode(data, 6, 4, name="in")
    assert regrow.decode(shards[2:]) == data

    shards[0] = b""
    regrow.repair(shards)
    for node, shard in enumerate(shards[:4]):
        Path(f"ours/node-{node}").mkdir(parents=True)
        Path(f"ours/node-{node}/in.0.shard").write_bytes(shard)
    assert tool("decode ours -o -") == data
    tool("repair ours")
    assert regrow.verify_store("ours").condition == "healthy"


def test_files_are_listed_repaired_decoded_and_removed(data: bytes) -> None:
    odd = os.fsdecode(b"caf\xe9")
    stored = regrow.encode_file(Path("in"), "s", 6, 4, units=2).file
    regrow.encode_file(b"in", "s", 3, 2, name=odd)
    assert (stored.name, stored.size) == ("in", len(data))
    assert (stored.code.units, stored.code.layout) == (2, "interleaved")
    assert [file.name for file in regrow.list_files("s").files] == [odd, "in"]

    shutil.rmtree("s/node-1")
    health = regrow.verify_store("s", name="in")
    assert [(file.file, file.damage[0].node) for file in health.files] == [(stored, 1)]
    assert regrow.repair_store("s", name="in").lost_packets == health.lost_packets
    assert [file.condition for file in regrow.verify_store("s").files] == ["repairable", "healthy"]

    regrow.decode_file([f"s/node-{node}" for node in range(4)], "out", name="in")
    assert Path("out").read_bytes() == data
    with pytest.raises(regrow.InvalidError, match="exists"):
        regrow.decode_file("s", "out", name="in")
    with pytest.raises(regrow.StorageError, match="No such file"):
        regrow.decode_file("s", "absent/out", name="in")

    with pytest.raises(regrow.InvalidError):
        regrow.remove_file("s", "")
    regrow.remove_file("s", odd)
    assert regrow.list_files("s").files == [stored]


def test_inspecting_locates_a_payload(data: bytes) -> None:
    regrow.encode_file("in", "s", 3, 2, packets=1, packet_size=1024)
    shard = regrow.inspect_shard("s/node-1/in.0.shard", packets=True)
    packet = shard.packets[0]
    assert (shard.node, shard.unit, packet.ok, packet.coefficients) == (1, 0, True, [0, 1])
    assert Path("s/node-1/in.0.shard").read_bytes()[packet.offset:][:packet.length] == data[1024:2048]


def test_the_four_steps_regrow_a_folder() -> None:
    regrow.encode_file("in", "s", 4, 2)
    shutil.rmtree("s/node-3")
    for node in range(3):
        assert regrow.steps.report(f"s/node-{node}", f"report-{node}").files == 1
    summary = regrow.steps.plan(Path().glob("report-*"), "plan")
    sent = sum(regrow.steps.send(f"s/node-{node}", "plan", f"message-{node}").bytes for node in range(3))
    assert summary.sent_bytes < sent < summary.conventional_bytes
    assert regrow.steps.rebuild("s/node-3", 3, "plan", Path().glob("message-*")).files == 1
    assert regrow.verify_store("s").condition == "healthy"


def test_a_node_that_is_away_is_known_by_its_shard_or_its_report_and_else_assumed(data: bytes) -> None:
    shards = regrow.encode(data, 7, 4)
    shards[1] = b""
    reports = [regrow.report(shard) for shard in shards]
    assert regrow.plan(reports, away=[5]).summary.assumed_nodes == []
    assert regrow.plan(reports[:5] + reports[6:], away=[5]).summary.assumed_nodes == [5]
    assert regrow.repair(shards[:5] + [b""] + shards[6:], away=[5]).assumed_nodes == [5]
    summary = regrow.repair(shards, away=[5])
    assert (summary.mended_nodes, summary.assumed_nodes) == ([1], [])
    assert summary.touched_bytes >= summary.checked_bytes > 0
    assert regrow.verify(shards).files[0].weak == []

    regrow.encode_file("in", "store", 7, 4)
    assert regrow.inspect_shard("store/node-0/in.0.shard").mark != 0
    shutil.rmtree("store/node-1")
    shutil.move("store/node-5", "absent")
    for node in (0, 2, 3, 4, 6):
        regrow.steps.report(f"store/node-{node}", f"report-{node}")
    assert regrow.steps.plan(sorted(Path().glob("report-*")), "plan", away=[5]).assumed_nodes == [5]
    assert regrow.repair_store("store", away=[5]).assumed_nodes == [5]
    shutil.move("absent", "store/node-5")
    assert regrow.verify_store("store").condition == "healthy"


def test_a_store_keeps_the_helpers_of_its_code() -> None:
    assert regrow.encode_file("in", "store", 6, 3, depth=2, helpers=4).file.code.helpers == 4
    shard = regrow.inspect_shard("store/node-0/in.0.shard")
    assert (shard.format, shard.file.code.helpers) == (4, 4)
