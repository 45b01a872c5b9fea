"""A slice of the survey, and checks on the generator itself."""

import pytest

from tests.spellings.generate import FAMILIES, LARGER_START, WEIGHTS, family_of, sample, spelled
from tests.spellings.outcomes import Outcome, is_wrong, judge, run
from tests.spellings.survey import trial
from tests.spellings.syntax import read, write

SEEDS = range(150)


def seeds_of(family):
    return [seed for seed in SEEDS if family_of(seed) == family]


@pytest.mark.parametrize("family", FAMILIES)
def test_both_spellings_give_the_expected_result_with_one_verdict(family):
    faults = [each for each in map(trial, seeds_of(family)) if each.judgement != "agree"]
    assert not faults, f"The seeds {[each.seed for each in faults]} fail. This is the first.\n\n{faults[0]}"


@pytest.mark.parametrize("family", ["ending recursion", "failing stream"])
def test_respellings_keep_the_meaning_that_prolog_gives(family):
    for seed in seeds_of(family):
        case = sample(seed).respelled._replace(kinds={})
        outcome = run(case, mode="sld", depth=10_000)
        assert outcome.result != "unknown" and not is_wrong(case, outcome), f"{case}\n{outcome}"


def test_the_slice_tries_every_respelling_and_each_pair_has_two_spellings():
    pairs = list(map(sample, SEEDS))
    assert {name for pair in pairs for name in pair.respellings} == set(WEIGHTS)
    assert all(str(pair.plain) != str(pair.respelled) for pair in pairs)


def test_a_larger_start_keeps_a_query_true_or_false():
    for seed in SEEDS:
        assert (spelled(seed)[0].expected is None) == (spelled(seed, [LARGER_START])[0].expected is None)


def test_clauses_are_written_as_they_are_read():
    for clause in [clause for seed in SEEDS for clause in sample(seed).respelled.clauses]:
        assert read(write(clause.body)) == clause.body


def test_only_the_expected_result_on_both_sides_counts_as_agreement():
    pair = next(pair for pair in map(sample, SEEDS) if pair.plain.expected == {})
    true, unknown = Outcome("true", "finite", {}), Outcome("unknown")
    assert judge(pair, true, true) == "agree"
    assert judge(pair, true, unknown) == judge(pair, true, true._replace(verdict="unverified")) == "differ"
    assert judge(pair, unknown, unknown) == "unknown"
    for other in [Outcome("false"), Outcome("error"), true._replace(values={"X": 1})]:
        assert judge(pair, other, other) == judge(pair, unknown, other) == "wrong"
