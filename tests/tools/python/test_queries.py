"""Every query against brute force."""

import math
import operator
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import tracekc


def test_models_and_their_number(case):
    circuit = case.compile()
    assert list(circuit.variables) == case.variables
    # The second count under assumptions takes another route than the first.
    for assume in [], case.assume, case.assume, case.assume[:1], []:
        models = case.models(assume)
        assert circuit.model_count(assume=assume) == len(models)
        assert sorted(circuit.models(assume=assume)) == models
        assert circuit.is_satisfiable(assume=assume) is bool(models)
        assert circuit.variable_counts(assume=assume) == {
            variable: sum(variable in model for model in models) for variable in case.variables
        }
        common = set.intersection(*map(set, models)) if models else set()
        assert circuit.backbone(assume=assume) == sorted(common, key=abs)


def test_weighted_counts(case):
    expected = case.count(case.weights, case.assume)
    plain, weighted = case.compile(), case.compile(weights=case.weights)
    assert (plain.weights, weighted.weights) == (None, case.weights)
    assert plain.weighted_count(case.weights, assume=case.assume, exact=True) == expected
    assert weighted.weighted_count(assume=case.assume) == pytest.approx(float(expected), 1e-13)
    assert weighted.model_count() == len(case.models())
    assert weighted.with_weights(None).weighted_count() == len(case.models())
    assert plain.with_weights(case.weights).weighted_count(exact=True) == case.count(case.weights)
    if expected < 0:
        with pytest.raises(tracekc.RangeError, match="no logarithm"):
            weighted.weighted_count(assume=case.assume, log=True)
    else:
        logarithm = weighted.weighted_count(assume=case.assume, log=True)
        assert math.exp(logarithm) == pytest.approx(float(expected), 1e-13)


def test_batches_of_assumptions(case):
    circuit = case.compile()
    queries = [[], case.assume, *([literal] for literal in case.weights)]
    assert circuit.batch_model_count(iter(queries), threads=2) == [
        len(case.models(query)) for query in queries
    ]
    assert circuit.batch_weighted_count(queries, case.weights, threads=2) == pytest.approx(
        [float(case.count(case.weights, query)) for query in queries]
    )
    assert circuit.batch_model_count([]) == list(circuit.batch_weighted_count([])) == []


def test_marginals_and_gradients(case):
    circuit = case.compile(weights=case.weights)
    total, slopes = case.count(case.weights, case.assume), case.slopes(case.weights, case.assume)
    assert circuit.gradients(assume=case.assume) == pytest.approx(slopes)
    if total == 0:
        with pytest.raises(tracekc.InputError, match="no marginals"):
            circuit.marginals(assume=case.assume)
    else:
        assert circuit.marginals(assume=case.assume) == pytest.approx(
            {v: case.count(case.weights, [*case.assume, v]) / total for v in case.variables}
        )
    if total <= 0:
        with pytest.raises(tracekc.RangeError):
            circuit.gradients(assume=case.assume, log=True)
    else:
        assert circuit.gradients(assume=case.assume, log=True) == pytest.approx(
            {literal: slope / total for literal, slope in slopes.items()}
        )


def test_entailment(case):
    circuit = case.compile()
    for clause in [], *([literal, *case.assume[1:]] for literal in case.weights):
        expected = all(set(clause) & set(model) for model in case.models(case.assume[:1]))
        assert circuit.entails(clause, assume=case.assume[:1]) is expected


def test_best_models(case):
    models = case.models(case.assume)
    best = case.compile().best(5, case.weights, assume=case.assume)
    weights = sorted((math.prod(map(case.weights.get, model)) for model in models), reverse=True)
    assert [found.weight for found in best] == pytest.approx(weights[:5])
    assert len({tuple(found.model) for found in best}) == len(best)
    for weight, model in best:
        assert model in models
        assert weight == pytest.approx(math.prod(map(case.weights.get, model)))


def test_any_semiring(case):
    circuit = case.compile()
    semiring = operator.add, operator.mul, 0, 1, case.weights.get
    assert circuit.evaluate(*semiring, assume=case.assume) == case.count(case.weights, case.assume)
    sizes = [sum(literal > 0 for literal in model) for model in case.models()]
    fewest = circuit.evaluate(min, operator.add, math.inf, 0, lambda literal: int(literal > 0))
    assert fewest == min(sizes, default=math.inf)


def test_circuits_made_from_a_circuit(case):
    circuit = case.compile()
    assert sorted(circuit.condition(case.assume).models()) == case.models(case.assume)
    first = case.variables[0]
    dropped = circuit.condition([first], drop=True)
    assert dropped.model_count() == 2 * len(case.models([first]))
    smooth, fbdd = circuit.smooth(), circuit.to_fbdd()
    assert sorted(smooth.models()) == sorted(fbdd.models()) == case.models()
    assert smooth.stats().smooth
    assert fbdd.stats().circuit_class in ("obdd", "fbdd")
    assert circuit.verify(smooth)


def test_samples_follow_the_weights():
    circuit = tracekc.compile([[1, 2]], weights={1: 0.25, 2: 0.5})
    samples = circuit.sample(50_000, seed=7)
    shares = {model: n / 50_000 for model, n in Counter(map(tuple, samples.tolist())).items()}
    assert shares == pytest.approx({(1, 2): 0.2, (1, -2): 0.2, (-1, 2): 0.6}, abs=0.01)
    assert (circuit.sample(100, seed=7) == samples[:100]).all()
    assert (circuit.sample(100) != circuit.sample(100)).any()
    assert (circuit.sample(9, {2: 0}) == [1, -2]).all()
    assert circuit.sample(9, assume=[-1, -2]).shape == (0, 2)


def test_models_come_as_they_are_asked_for():
    assert len(next(tracekc.compile([], num_vars=300).models())) == 300
    assert len({tuple(model) for model in tracekc.compile([], num_vars=13).models()}) == 2**13
    assert list(tracekc.compile([]).models()) == [[]]
    assert list(tracekc.compile([[]]).models()) == []


def test_numbers_of_any_length_are_exact():
    n = 20_000
    circuit = tracekc.compile([range(1, n + 1)])
    assert circuit.model_count() == 2**n - 1
    assert circuit.weighted_count(log=True) == pytest.approx(n * math.log(2), 1e-14)
    big = Fraction(-(7**9000), 3**9000)
    assert tracekc.compile([[1]]).weighted_count({1: big, -1: 0}, exact=True) == big


def test_a_count_that_no_float_holds_is_not_rounded_to_zero():
    circuit = tracekc.compile([[1], [2]], weights={1: 1e-200, 2: 1e-200})
    for query in circuit.weighted_count, circuit.best, lambda: circuit.batch_weighted_count([[]]):
        with pytest.raises(tracekc.RangeError, match=r"1e-400 .* log=True"):
            query()
    assert circuit.best(log=True)[0].weight == pytest.approx(-400 * math.log(10))
    assert circuit.weighted_count(exact=True) == Fraction(1, 10**400)


@pytest.mark.parametrize(
    "tenth",
    [0.1, "0.1", "1/10", Fraction(1, 10), Decimal("1E-1"), np.float32(0.1), np.float64(0.1)],
    ids=repr,
)
def test_each_kind_of_weight(tenth):
    assert tracekc.compile([[-1]]).weighted_count({1: tenth}, exact=True) == Fraction(9, 10)


def test_weights_are_laid_over_those_of_the_circuit():
    circuit = tracekc.compile([[1], [2]], weights={1: 0.5, 2: 0.5})
    assert circuit.weighted_count({2: np.int64(3), -2: 1}) == 1.5


@pytest.mark.parametrize(
    "assume",
    [
        [1, -2],
        {1, -2},
        np.array([1, -2]),
        ["a", "-b c"],
        "1 -2",
        "a,-b c",
        {"a": True, "b c": False},
        {1: 1, -2: np.True_},
    ],
    ids=repr,
)
def test_each_way_to_write_literals(assume):
    circuit = tracekc.compile([[2, 3]], names=["a", "b c"])
    assert list(circuit.models(assume=assume)) == [[1, -2, 3]]


def test_verify_finds_a_counterexample():
    circuit = tracekc.compile([[1, 2]])
    assert circuit.verify()
    assert circuit.verify(tracekc.DNF([[1], [2]]))
    verdict = circuit.verify([[1, 2], [-1, -2]])
    assert not verdict
    assert verdict.counterexample == [1, 2]
    assert "satisfies the circuit but not the formula" in verdict.reason
