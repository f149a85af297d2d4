from __future__ import annotations

import copy
import pickle
from typing import Any, Callable

import numpy
import pytest
import reference
from reference import elements

import regrow

GENERATORS = ["cauchy", "jerasure", "backblaze"]


def stripe_of(code: regrow.LinearCode, size: int = 101) -> list[bytearray]:
    data = [bytearray(row) for row in elements(8, code.k, size)]
    return data + [bytearray(buffer) for buffer in code.encode(data)]


@pytest.mark.parametrize("width", [8, 16, 32])
def test_a_linear_code_and_a_transform_multiply_by_their_matrix(width: int) -> None:
    rows, data = elements(width, 3, 5), elements(width, 5, 20, seed=1)
    expected = [row.tobytes() for row in reference.matmul(width, rows, data).astype(data.dtype)]
    code = regrow.LinearCode(rows.tolist(), width)
    assert (code.n, code.k, code.field) == (8, 5, width)
    assert code.encode(data) == expected == regrow.Transform(rows, width).apply(data)
    assert (code.encoding().matrix() == rows).all()
    assert code.decode([None, None, *data[2:], *expected]) == [row.tobytes() for row in data]


def test_a_local_code_decodes_from_just_its_reads() -> None:
    code = regrow.LinearCode.local(12, 2, 2)
    stripe = stripe_of(code)
    assert code.reads([3]) == [0, 1, 2, 4, 5, 12]
    losses: list[tuple[list[int], list[int]]] = [([3], []), ([3], [12]), ([0, 15], [7])]
    for lost, away in losses:
        reads = code.reads(lost, away)
        assert not set(reads) & {*lost, *away}
        fetched = [buffer if index in reads else None for index, buffer in enumerate(stripe)]
        assert code.decode(fetched, wanted=lost) == [stripe[index] for index in lost]
    assert code.recovery([0, 12, 1, 2, 4, 5, 9], [3]).apply(
        [*(stripe[index] for index in (0, 12, 1, 2, 4, 5)), None]) == [stripe[3]]
    for count in 4, 16:
        with pytest.raises(regrow.UnrecoverableError, match="buffers 0, 1, 2, 3"):
            code.decode([None if index < count else buffer for index, buffer in enumerate(stripe)])


@pytest.mark.parametrize("code", [
    regrow.ReedSolomon(7, 4), regrow.LinearCode.zfec(7, 4), regrow.LinearCode.vandermonde(7, 4),
    regrow.LinearCode.local(4, 2, 1),
])
def test_update_keeps_what_verify_checks(code: regrow.LinearCode) -> None:
    stripe = stripe_of(code)
    assert code.verify(stripe)
    stripe[2][100] ^= 7
    assert not code.verify(stripe)
    code.update(2, bytes(100) + b"\7", stripe[4:])
    assert code.verify(stripe) and stripe[4:] == code.encode(stripe[:4])


def test_parts_code_one_buffer_at_a_time() -> None:
    code = regrow.LinearCode.local(4, 2, 1)
    stripe = stripe_of(code)
    parity = [bytearray(101) for _ in range(3)]
    for index in range(4):
        part = code.encoding().part([index])
        assert (part.inputs, part.outputs, part.touched_outputs) == (1, 3, [index // 2, 2])
        part.accumulate([stripe[index]], [parity[i] if i in part.touched_outputs else None for i in range(3)])
    assert parity == stripe[4:]


@pytest.mark.parametrize("generator", GENERATORS)
def test_correct_mends_in_place_or_changes_nothing(generator: Any) -> None:
    coder = regrow.ReedSolomon(14, 10, generator)
    whole = stripe_of(coder)
    stripe: list[Any] = copy.deepcopy(whole)
    for index, offset in (0, 5), (13, 5), (7, 6), (2, 100):
        stripe[index][offset] ^= 0x55
    assert coder.correct(stripe) == [0, 2, 7, 13] and stripe == whole

    stripe[1], stripe[4] = None, bytearray(101)
    stripe[9][0] ^= 1
    assert coder.correct(stripe, lost=[4]) == [9] and stripe[2:] == whole[2:]

    stripe[8][3] ^= 1
    stripe[9][3] ^= 1
    before = copy.deepcopy(stripe)
    with pytest.raises(regrow.UnrecoverableError, match="offset 3"):
        coder.correct(stripe)
    assert stripe == before


def test_correct_takes_an_array_of_words() -> None:
    coder = regrow.ReedSolomon(6, 4, field=16)
    stripe = elements(16, 6, 50)
    coder.encode(stripe[:4], out=stripe[4:])
    stripe[3, 7] ^= 999
    assert coder.correct(stripe) == [3] and coder.verify(stripe)


@pytest.mark.parametrize("generator", GENERATORS)
def test_trace_repair_rebuilds_from_less(generator: Any) -> None:
    coder = regrow.ReedSolomon(16, 8, generator)
    stripe = stripe_of(coder)
    plan = coder.plan_trace_repair(3, away=[5])
    assert (plan.lost, len(plan.helpers), plan.bits, plan.is_plain, plan.note) == (3, 11, 4, False, "")
    messages = [plan.send(helper, stripe[helper]) for helper in plan.helpers]
    assert len(messages[0]) == plan.message_bytes(101) == 51 and 5 not in plan.helpers
    assert plan.rebuild(messages, 101) == stripe[3]
    out = bytearray(101)
    assert regrow.TracePlan.deserialize(plan.serialize()).rebuild(messages, 101, out=out) is out
    assert out == stripe[3]
    assert "save nothing" in regrow.ReedSolomon(5, 4, generator).plan_trace_repair(0).note


def test_a_reed_solomon_coder_is_a_code_of_packets() -> None:
    coder = regrow.ReedSolomon(6, 4, "jerasure")
    stripe = numpy.array(stripe_of(coder, 100))
    assert coder.as_code(2).encode(stripe[:4].reshape(8, 50)).tobytes() == stripe[4:].tobytes()


def test_codes_transforms_and_trace_plans_are_pickled() -> None:
    def copied(value: Any) -> Any:
        return pickle.loads(pickle.dumps(value))

    local = regrow.LinearCode.local(4, 2, 1)
    for code in local, regrow.LinearCode([[1, 2], [3, 4]], 16):
        assert (copied(code).encoding().matrix() == code.encoding().matrix()).all()
    for transform in regrow.Transform([[1, 2]]), local.recovery([1, 4], [0]), local.encoding().part([3]):
        assert (copied(transform).matrix() == transform.matrix()).all()
        assert copied(transform).touched_outputs == transform.touched_outputs
    assert copied(PLAN).serialize() == PLAN.serialize()


CODER = regrow.ReedSolomon(8, 4)
PLAN = CODER.plan_trace_repair(0)
SHARED = bytearray(8)


@pytest.mark.parametrize("call, kind, words", [
    (lambda: regrow.LinearCode([1, 2]), ValueError, "two dimensions"),
    (lambda: regrow.LinearCode([[1, 256]]), ValueError, "parity_rows holds 256"),
    (lambda: regrow.LinearCode.local(4, -1, 2), ValueError, "groups"),
    (lambda: regrow.ReedSolomon(300, 200, "backblaze"), ValueError, "Leopard"),
    (lambda: CODER.verify([b"ab"] * 7 + [None]), ValueError, "buffer 7 of buffers is None"),
    (lambda: CODER.correct([b"ab"] * 8), TypeError, "read-only"),  # type: ignore
    (lambda: CODER.correct([bytearray(2 * min(i, 1)) for i in range(8)]), ValueError, "buffers has 0 bytes"),
    (lambda: regrow.LinearCode([[1, 2], [3]]), regrow.InvalidError, "rows of one length"),
    (lambda: CODER.encoding().apply([None] * 4), ValueError, "inputs is None"),
    (lambda: CODER.encoding().apply([b"a", None, b"b", b"c"]), ValueError, "input 1 is null"),
    (lambda: CODER.correct([SHARED] * 8), ValueError, "overlaps"),
    (lambda: CODER.update(0, b"abc", numpy.zeros((4, 4), "u1")), ValueError, "of one length"),
    (lambda: CODER.update(4, b"abcd", numpy.zeros((4, 4), "u1")), ValueError, "no data buffer 4"),
    (lambda: CODER.update(0, b"abcd", [None] * 4), ValueError, "parity buffer 0 is null"),
    (lambda: CODER.encoding().part([4]), ValueError, "no input 4"),
    (lambda: PLAN.send(0, b"abc"), ValueError, "not a helper"),
    (lambda: PLAN.send(1, SHARED, out=bytearray(4)), ValueError, "out has 4 bytes, and needs 3"),
    (lambda: PLAN.send(1, SHARED, out=memoryview(SHARED)[5:]), ValueError, "overlaps"),
    (lambda: PLAN.rebuild([b"abc"] * 6 + [b"ab"], 8), ValueError, "helper 7 has 2 bytes"),
    (lambda: PLAN.rebuild([b"abc"] * 7, -1), ValueError, "size"),
    (lambda: regrow.TracePlan.deserialize(b"no plan"), ValueError, "not a regrow trace plan"),
])
def test_bad_arguments_are_named(call: Callable[[], object], kind: type[Exception], words: str) -> None:
    with pytest.raises(kind, match=words):
        call()
