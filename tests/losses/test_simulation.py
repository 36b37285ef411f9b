import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pyfuncs import InputError
from pyfuncs.cache.memory import memory
from pyfuncs.losses.sample import Sample
from pyfuncs.udfs import RE_EFFICIENCY, RE_EP, RE_PRICE, RE_SHOW, RE_SIMULATE, RE_YLT
from tests.cases import FIRE_MODEL, TOWER_LAYERS, TOWER_MODEL, records


def claims_of(model, generator, seed=1):
    rows = RE_SHOW(RE_SIMULATE(model, 200, seed), "claims")[1:]
    return [row[:3:2] for row in rows if row[1] == generator]


def test_the_thread_count_changes_nothing(monkeypatch):
    layers = [*TOWER_LAYERS, *TOWER_LAYERS[1:] * 4]
    results = []
    for threads in ("1", "2", "5"):
        monkeypatch.setenv("CESSION_THREADS", threads)
        memory().clear()
        years = RE_SIMULATE([*TOWER_MODEL, FIRE_MODEL[1]], 140_000)
        efficiency = RE_EFFICIENCY(years, layers, {"beta": 0.1})
        results.append((RE_PRICE(years, layers), efficiency, RE_EP(years, None, TOWER_LAYERS)))
    assert results[0] == results[1] == results[2]


def test_editing_one_generator_leaves_the_others_draws():
    alone = claims_of(TOWER_MODEL, "large")
    assert claims_of([*FIRE_MODEL, TOWER_MODEL[1]], "large") == alone
    assert claims_of(TOWER_MODEL, "large", seed=2) != alone


def test_twin_generators_and_blocks_are_independent():
    twins = [*TOWER_MODEL, ["twin", *TOWER_MODEL[1][1:]]]
    counts = np.array([row[1] for row in RE_SHOW(RE_SIMULATE(twins, 131_072), "years")[1:]])
    assert counts.var() == approx(10, abs=4 * 10 * np.sqrt(2.1 / len(counts)))
    assert abs(np.corrcoef(counts.reshape(2, -1))[0, 1]) < 4 / 256


def test_a_simulation_too_large_is_refused_with_what_would_fit():
    with pytest.raises(InputError, match="Up to 24,561,425 years would fit"):
        RE_SIMULATE(FIRE_MODEL, 40_000_000)


@given(st.integers(1, 400), st.floats(0, 1), st.floats(0, 1))
def test_the_tail_equals_a_full_sort(rank, nil, capped):
    draws = np.random.default_rng(rank).random(40_000)
    values = np.where(draws < nil, 0, np.minimum(draws, capped))
    largest = np.sort(values)[::-1][:rank]
    assert Sample(values).tail(rank / 40_000) == approx((largest[-1], largest.mean()))


def test_given_years_keep_their_labels_across_blocks():
    claims = [["year", "amount"], [70_000, 3], [2, 5], [70_000, 4]]
    years = records(RE_SHOW(RE_YLT(claims, 80_000), "years"))
    assert [(row["year"], row["total"]) for row in years if row["claims"]] == [(2, 5), (70_000, 7)]
    listed = records(RE_SHOW(RE_YLT(claims, [70_000, 5, 2]), "years"))
    assert [(row["year"], row["largest"]) for row in listed] == [(2, 5), (5, 0), (70_000, 4)]


@pytest.mark.parametrize(
    ("years", "message"), [(2, "at least 3"), ([2020, 2021], "claims in 2022")]
)
def test_too_few_given_years_are_refused(years, message):
    with pytest.raises(InputError, match=message):
        RE_YLT([["year", "amount"], [2020, 1], [2022, 1]], years)
