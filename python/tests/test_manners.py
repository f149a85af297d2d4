"""What Python's users expect of any package: pickles, exits, errno, and buffers that are let go."""

from __future__ import annotations

import copy
import ctypes
import errno
import multiprocessing
import os
import pickle
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any, Callable

import numpy
import pytest

import regrow
from regrow import rlnc

COPIERS: list[Callable[[Any], Any]] = [
    copy.copy, copy.deepcopy,
    *(lambda item, protocol=protocol: pickle.loads(pickle.dumps(item, protocol))
      for protocol in range(pickle.HIGHEST_PROTOCOL + 1)),
]


def run_python(program: str) -> str:
    done = subprocess.run(
        [sys.executable, "-B", "-c", textwrap.dedent(program)], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("copied", COPIERS)
def test_objects_are_copied_and_pickled(copied: Callable[[Any], Any]) -> None:
    coder, curve = regrow.ReedSolomon(4, 2, "jerasure", 16), regrow.Tradeoff(6, 4, rho="1/2")
    assert copied(coder).encode([b"ab", b"cd"]) == coder.encode([b"ab", b"cd"])
    assert copied(curve).corners == curve.corners
    assert copied(regrow.Field(16)) == regrow.Field(16)

    code = regrow.Code(4, 2)
    inventory = regrow.Inventory(code)
    inventory.lose_node(0)
    repair = regrow.plan_repair(inventory, method="search")
    assert copied(code) == code and copied(code).source_packets == code.source_packets
    assert copied(repair).serialize() == repair.serialize()
    repair.apply(inventory)
    inventory.lose(1, 0)
    read, twin = regrow.plan_read(inventory, [(1, 0)]), copied(inventory)
    reports = [inventory.node_report(node) for node in range(4)]
    inventory.lose_node(0)
    assert [twin.node_report(node) for node in range(4)] == reports
    assert copied(read).reads == read.reads and numpy.array_equal(copied(read).matrix(), read.matrix())


@pytest.mark.parametrize("copied", COPIERS[1:])
def test_what_cannot_be_pickled_says_so(copied: Callable[[Any], Any]) -> None:
    for coder in (rlnc.Encoder, rlnc.Recoder, rlnc.Decoder):
        with pytest.raises(TypeError, match="cannot pickle"):
            copied(coder(4, 4))


def test_a_pool_maps_a_coder() -> None:
    coder = regrow.ReedSolomon(4, 2)
    stripes = [[b"ab", b"cd"], [b"e", b"f"]]
    with multiprocessing.Pool(1) as pool:
        assert pool.map(coder.encode, stripes) == [coder.encode(stripe) for stripe in stripes]


def test_addresses_are_no_data() -> None:
    record = numpy.zeros(3, [("number", "u1"), ("thing", "O")])
    arrays: list[Any] = [numpy.array([b"a", b"b"], object), record, (ctypes.c_char_p * 2)(b"a", b"b")]
    for array in arrays:
        with pytest.raises(TypeError, match="data is an array of objects"):
            regrow.encode(array, 3, 2)
        with pytest.raises(TypeError, match="objects"):
            rlnc.Encoder(4, 100).reset(array, 0)
        with pytest.raises(TypeError, match="objects"):
            rlnc.Decoder(4, 100).reset(array, 0)
    plain: Any = numpy.ones(3, [("Oz", "u1"), ("Z", "c8")])
    assert regrow.decode(regrow.encode(plain, 3, 2)) == plain.tobytes()


def test_numpys_false_cancels_and_other_answers_do_not(data: bytes) -> None:
    def reply(done: int, total: int) -> Any:
        return answer

    answer: object = numpy.False_
    with pytest.raises(regrow.CancelledError):
        regrow.encode(data, 4, 2, progress=reply)
    for answer in (numpy.True_, None, 0, b"\0"):
        assert len(regrow.encode(data, 4, 2, progress=reply)) == 4


def test_a_storage_error_has_its_errno(folder: Path) -> None:
    regrow.encode_file("in", "s", 3, 2)
    for output, number in [("absent/out", errno.ENOENT), ("/dev/full", errno.ENOSPC)]:
        with pytest.raises(regrow.StorageError) as caught:
            regrow.decode_file("s", output)
        for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
            assert (error.errno, error.strerror) == (number, os.strerror(number))
            assert str(error).startswith("cannot ")


def test_a_complete_decoder_lets_go_of_its_output(data: bytes) -> None:
    encoder, decoder = rlnc.Encoder(4, 10), rlnc.Decoder(4, 10)
    output = bytearray(40)
    encoder.reset(data[:25], 0)
    decoder.reset(output, 0)
    for packet in encoder.packets(3):
        decoder.add(packet)
    del output[decoder.size:]
    assert not any(decoder.add(packet) for packet in encoder.packets(3))
    assert decoder.complete() and output == data[:25]


def test_a_generation_is_returned_to_and_its_hash_is_checked(data: bytes) -> None:
    encoder, decoder = rlnc.Encoder(16, 10), rlnc.Decoder(16, 10)
    sent, output = bytearray(data[:160]), bytearray(160)
    decoder.reset(output, 0)
    encoder.reset(sent, 0)
    sent[7] ^= 1
    assert [decoder.add(packet) for packet in encoder.packets(16)] == [True] * 15 + [False]
    assert not decoder.complete() and "hash" in decoder.refusal

    position = 0
    for _ in range(2):
        encoder.reset(sent, 0)
        encoder.seek(position)
        assert all([decoder.add(packet) for packet in encoder.packets(8)])
        position = encoder.position
        encoder.reset(b"another", 1)
    assert decoder.complete() and output == sent


def test_decoding_holds_the_data_once(folder: Path) -> None:
    size = 48 << 20
    for node, shard in enumerate(regrow.encode(bytes(size), 3, 2)[1:]):
        Path(str(node)).write_bytes(shard)
    grown = run_python("""
        import pathlib, re, regrow
        def peak():
            return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
        shards = [pathlib.Path(name).read_bytes() for name in "01"]
        before = peak()
        regrow.decode(shards, threads=1)
        print(peak() - before)
    """)
    assert 0.5 * size < int(grown) < 1.5 * size


def test_python_exits_while_daemon_threads_are_in_calls(folder: Path) -> None:
    run_python("""
        import threading, time, regrow

        data = bytes(1 << 20)
        coder, encoder = regrow.ReedSolomon(4, 2), regrow.rlnc.Encoder(8, 8)
        regrow.encode_file("in", "s", 3, 2)
        shards = regrow.encode(data, 3, 2)

        def slowly(items):
            for item in items:
                time.sleep(0.001)
                yield item

        def repeat(call, started):
            call()
            started.set()
            while True:
                call()

        for call in [
            lambda: coder.encode([data, data]),
            lambda: encoder.packet_size,
            lambda: regrow.decode(slowly(shards)),
            lambda: regrow.verify_store("s"),
            lambda: regrow.simulate(6, 4, 50),
            lambda: regrow.encode(data, 3, 2, threads=3, progress=lambda done, total: time.sleep(0.001)),
        ]:
            started = threading.Event()
            threading.Thread(target=repeat, args=(call, started), daemon=True).start()
            started.wait()

        class Lingers:
            # Draws the exit out, so that every thread comes back for the GIL during it.
            def __del__(self, sleep=time.sleep):
                sleep(0.2)

        import sys
        sys.modules["lingers"] = Lingers()
    """)


def test_all_but_the_matrices_work_without_numpy(folder: Path) -> None:
    run_python("""
        import sys
        sys.modules["numpy"] = None
        import regrow

        assert regrow.decode(regrow.encode(b"data", 3, 2)[1:]) == b"data"
        regrow.encode_file("in", "s", 3, 2)
        coder, parity = regrow.ReedSolomon(3, 2), [bytearray(2)]
        coder.encode([b"ab", b"cd"], out=parity)
        assert coder.decode([None, b"cd", parity[0]]) == [b"ab", b"cd"]

        code = regrow.Code(3, 2, packets=1)
        inventory = regrow.Inventory(code)
        inventory.lose_node(0)
        assert regrow.plan_read(inventory, [(0, 0)]).apply([b"cd", *code.encode([b"ab", b"cd"])]) == [b"ab"]
        try:
            regrow.Field(8).multiply(1, 1)
            sys.exit("Field did not ask for NumPy")
        except ImportError as error:
            assert "NumPy" in str(error)
    """)


def test_odd_names_and_choices_are_refused_by_name() -> None:
    with pytest.raises(regrow.InvalidError, match="name is .* zero byte"):
        regrow.encode(b"data", n=4, k=2, name="a\0b")
    with pytest.raises(regrow.InvalidError, match="store is .* zero byte"):
        regrow.repair_store("a\0b")
    with pytest.raises(regrow.InvalidError, match="method is array.* must be one of"):
        regrow.repair(regrow.encode(b"data", n=4, k=2), method=numpy.zeros(3))  # type: ignore
    with pytest.raises(TypeError, match="away is 1, which is not a list"):
        regrow.repair(regrow.encode(b"data", n=4, k=2), away=1)  # type: ignore
