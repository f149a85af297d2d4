"""Long calls: the GIL, Ctrl-C and progress."""

from __future__ import annotations

import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Callable

import pytest

import regrow

# A job that a script starts in the background inherits an ignored SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)


def test_python_runs_while_the_library_reads(folder: Path, data: bytes) -> None:
    # If the call held the GIL, nothing could write to the pipe that it reads.
    os.mkfifo("pipe")
    with ThreadPoolExecutor() as pool:
        encoding = pool.submit(regrow.encode_file, "pipe", "s", 4, 2)
        Path("pipe").write_bytes(data)
        assert encoding.result().file.size == len(data)


@pytest.mark.parametrize("endless", [
    lambda: regrow.simulate(6, 4, rounds=10**12),
    lambda: regrow.encode_file("/dev/zero", "s", 4, 2, packet_size=16, threads=2),
])
def test_ctrl_c_stops_a_call_and_leaves_no_file(folder: Path, endless: Callable[[], object]) -> None:
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
        endless()
    assert not [path for path in Path("s").rglob("*") if path.is_file() and path.stat().st_size > 0]


def test_a_wait_is_logged_and_ctrl_c_ends_it(folder: Path, caplog: pytest.LogCaptureFixture) -> None:
    regrow.encode_file("in", "s", 4, 2)

    def remove_meanwhile(done: int, total: int) -> None:
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
        regrow.remove_file("s", "in")

    with pytest.raises(KeyboardInterrupt):
        regrow.repair_store("s", threads=1, progress=remove_meanwhile)
    assert "waiting for another" in caplog.text
    assert regrow.verify_store("s").condition == "healthy"


def test_progress_is_told_and_may_cancel(data: bytes) -> None:
    told: list[tuple[int, int]] = []
    shards = regrow.encode(
        data, 4, 2, packet_size=1024, threads=3, progress=lambda done, total: told.append((done, total)))
    assert told == sorted(told) and told[-1] == (len(data), len(data))

    shards[0] = b""
    with pytest.raises(regrow.CancelledError):
        regrow.repair(shards, progress=lambda done, total: False)
    with pytest.raises(ZeroDivisionError):
        regrow.repair(shards, threads=3, progress=lambda done, total: done / 0 > 1)
    assert shards[0] == b""


def test_threads_may_call_at_once(data: bytes) -> None:
    def round_trip(size: int) -> bool:
        shards = [b""] + regrow.encode(data[:size], 6, 4)[1:]
        regrow.repair(shards)
        return regrow.decode(shards[:4]) == data[:size]

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(round_trip, range(1, len(data), 5000)))


def plan_a_wide_repair() -> None:
    inventory = regrow.Inventory(regrow.Code(20, 10, field=32))
    inventory.lose_node(0)
    regrow.plan_repair(inventory, method="search")


@pytest.mark.parametrize("slow, function", [
    (plan_a_wide_repair, "make_repair_plan"),
    (lambda: regrow.Code(120, 116, depth=2).resolved(), "make_code"),
])
def test_ctrl_c_stops_planning_and_the_constants_search(slow: Callable[[], object], function: str) -> None:
    # Python would raise KeyboardInterrupt after a call that took no notice, too. A profiler can tell
    # whether the call itself raised it.
    events: list[str] = []

    def watch(frame: object, event: str, called: object) -> None:
        if getattr(called, "__name__", "") == function:
            events.append(event)
            if event == "c_call":
                threading.Timer(0.02, os.kill, (os.getpid(), signal.SIGINT)).start()

    sys.setprofile(watch)
    try:
        with pytest.raises(KeyboardInterrupt):
            slow()
    finally:
        sys.setprofile(None)
    assert events == ["c_call", "c_exception"]
