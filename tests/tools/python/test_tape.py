"""Batches of weights against brute force, and that nothing is copied."""

import math
import re
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tracekc


def brute_force(case, variables, pairs):
    """Each set's count and gradients, where `pairs` is laid over the case's weights."""
    literals = [sign * variable for variable in variables for sign in (1, -1)]
    values, gradients = [], []
    for row in pairs:
        weights = case.weights | dict(zip(literals, map(Fraction, row.flat), strict=True))
        values.append(case.count(weights, case.assume))
        gradients.append(list(map(case.slopes(weights, case.assume).get, literals)))
    return np.array(values, float), np.array(gradients, float).reshape(pairs.shape)


def over(numbers, values):
    """Each set's numbers over its value, or NaN where that is 0."""
    return (numbers.T / np.where(values == 0, np.nan, values)).T


@pytest.mark.parametrize("least", [1, 0, -3])
def test_pairs_of_weights(case, least):
    variables = case.variables[::-1][:5]
    tape = case.compile(weights=case.weights).tape(variables, assume=case.assume)
    assert list(tape.variables) == variables
    pairs = np.random.default_rng(case.num_vars).integers(least, 6, (5, len(variables), 2)) / 4
    values, gradients = brute_force(case, variables, pairs)

    assert_allclose(tape.values(pairs), values)
    assert_allclose(tape.values(pairs.reshape(5, -1), threads=2), values)
    found = tape.values_and_gradients(pairs)
    assert_allclose(found[0], values)
    assert_allclose(found[1], gradients, atol=1e-12)
    assert_allclose(tape.marginals(pairs), over(gradients * pairs, values), atol=1e-12)

    kept = values >= 0
    logarithms, slopes = tape.values_and_gradients(pairs[kept], log=True)
    assert_allclose(np.exp(logarithms), values[kept])
    assert_allclose(slopes, over(gradients, values)[kept], atol=1e-12)


def test_probabilities(case):
    tape = case.compile().tape(assume=case.assume)
    chances = np.random.default_rng(case.num_vars).integers(0, 9, (5, len(case.variables))) / 8
    values, by_literal = brute_force(case, case.variables, np.stack([chances, 1 - chances], -1))
    gradients = by_literal[..., 0] - by_literal[..., 1]
    assert_allclose(tape.values(chances), values)
    assert_allclose(tape.values_and_gradients(chances)[1], gradients, atol=1e-12)
    slopes = tape.values_and_gradients(chances, log=True)[1]
    assert_allclose(slopes, over(gradients, values), atol=1e-12)
    assert_allclose(tape.marginals(chances), over(by_literal[..., 0] * chances, values), atol=1e-12)


@pytest.mark.parametrize("threads", [1, 2])
def test_many_rows_of_probabilities(threads):
    tape = tracekc.compile([[1, 2]]).tape()
    chances = np.random.default_rng(0).random((20_001, 2))
    values, gradients = tape.values_and_gradients(chances, threads=threads)
    assert_allclose(values, 1 - (1 - chances).prod(axis=1))
    assert_allclose(gradients, 1 - chances[:, ::-1])
    assert_allclose(tape.marginals(chances, threads=threads), chances / values[:, None])


@pytest.mark.parametrize("last", [0.25, 1e-250, 0])
def test_logarithms_outlast_the_range_of_floats(last):
    tape = tracekc.compile([[variable] for variable in range(1, 1001)], num_vars=1001).tape()
    pairs = np.full((3, 1001, 2), 0.25)
    pairs[:, -1, 0] = last
    with pytest.raises(tracekc.RangeError, match="log=True"):
        tape.values(pairs)
    values, gradients = tape.values_and_gradients(pairs, log=True)
    assert_allclose(values, 1000 * math.log(0.25) + math.log(0.25 + last), 1e-14)
    assert_allclose(gradients[:, :-1], np.broadcast_to([4.0, 0.0], (3, 1000, 2)))
    assert_allclose(gradients[:, -1], 1 / (0.25 + last))


@pytest.mark.parametrize("zeros", [300, 700])
def test_gradients_at_many_zeros(zeros):
    """The count is the product over the clauses of 1 - (1 - p)(1 - q)."""
    tape = tracekc.compile([[v, v + 1] for v in range(1, 1400, 2)]).tape()
    chances = np.random.default_rng(0).uniform(0.6, 1, (3, 700, 2))
    chances[:, :zeros, 0] = 0
    clauses = 1 - (1 - chances).prod(axis=2, keepdims=True)
    expected = ((1 - chances[..., ::-1]) / clauses).reshape(3, -1)
    assert_allclose(
        tape.values_and_gradients(chances.reshape(3, -1), log=True)[1], expected, 0, 1e-12
    )
    values, gradients = tape.values_and_gradients(chances.reshape(3, -1))
    assert_allclose(gradients / values[:, None], expected, 0, 1e-12)


def test_no_sets_and_no_variables():
    circuit = tracekc.compile([[1, 2]])
    for shape in (0, 2), (0, 2, 2):
        assert circuit.tape().values_and_gradients(np.empty(shape))[1].shape == shape
    for shape in (2, 0), (2, 0, 2):
        values, gradients = circuit.tape([]).values_and_gradients(np.empty(shape), log=True)
        assert_allclose(values, [math.log(3)] * 2)
        assert gradients.shape == shape


def test_other_arrays_are_converted():
    tape = tracekc.compile([[1], [-2]]).tape()
    pairs = np.arange(1.0, 13).reshape(3, 2, 2)
    unaligned = np.frombuffer(b"\0" + pairs.tobytes(), offset=1).reshape(pairs.shape)
    layouts = np.asfortranarray(pairs), np.repeat(pairs, 2, axis=0)[::2], unaligned, pairs.tolist()
    for weights in *layouts, *(pairs.astype(kind) for kind in ("f4", ">f8", "i2")):
        assert tape.values(weights).tolist() == [4, 40, 108]


def test_answers_go_into_the_given_arrays():
    tape = tracekc.compile([[1], [-2]]).tape()
    pairs = np.array([[[2.0, 3], [5, 7]]])
    pairs.flags.writeable = False
    out = np.empty(1), np.empty((1, 2, 2))
    found = tape.values_and_gradients(pairs, out=out)
    assert found[0] is out[0]
    assert found[1] is out[1]
    assert_allclose(out[1], [[[7, 0], [0, 2]]])
    assert tape.marginals(pairs, out=out[1]) is out[1]


@pytest.mark.parametrize("shape", [(10_000, 500, 2), (20_000, 500)])
def test_a_batch_is_not_copied(python, shape):
    """Each array has 80 MB, so a copy of one would show in the peak of resident memory."""
    script = f"""
import re, numpy as np, tracekc
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
tape = tracekc.compile([[v, v + 1] for v in range(1, 500, 2)]).tape()
weights = np.full({shape}, 0.5)
out = np.full(len(weights), 1.0), np.full({shape}, 1.0)
before = peak()
for log in False, True:
    tape.values(weights, log=log, out=out[0])
    tape.values_and_gradients(weights, log=log, out=out)
tape.marginals(weights, out=out[1])
print(peak() - before, out[0][-1])
"""
    kilobytes, value = map(float, python("-c", script).split())
    assert kilobytes < 20_000
    assert value == pytest.approx(250 * math.log(0.75))


PAIRS = np.ones((3, 2, 2))


@pytest.mark.parametrize(
    ("weights", "out", "error", "words"),
    [
        (np.ones(2), None, tracekc.InputError, "shape (2,), but for 2 variables"),
        (np.ones((3, 3)), None, tracekc.InputError, "(sets, 2, 2), (sets, 4) or (sets, 2)"),
        ([[0.5, 0.5], [0.5, 1.5]], None, tracekc.InputError, "weights[1, 1] is 1.5"),
        ([[-1e-320, 0.5]], None, tracekc.InputError, "no probability"),
        ([[0.5, np.nan]], None, tracekc.InputError, "weights[0, 1] is nan"),
        (PAIRS * np.inf, None, tracekc.InputError, "finite"),
        (PAIRS * 1j, None, TypeError, "real numbers"),
        (PAIRS, np.empty(2), tracekc.InputError, "shape (3,)"),
        (PAIRS, np.empty(6)[::2], tracekc.InputError, "C-contiguous"),
        (PAIRS, np.frombuffer(bytes(24)), tracekc.InputError, "writable"),
        (PAIRS, np.empty(3, np.float32), TypeError, "float64"),
        (PAIRS, PAIRS.reshape(-1)[:3], tracekc.InputError, "overlaps"),
    ],
)
def test_bad_arrays(weights, out, error, words):
    with pytest.raises(error, match=re.escape(words)):
        tracekc.compile([[1, 2]]).tape().values(weights, out=out)
