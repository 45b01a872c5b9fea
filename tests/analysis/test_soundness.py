"""A quick slice of the long run in ``soundness``, on the load budget."""

from collections import Counter

from tests.analysis.soundness import check


def test_random_programs():
    tally = Counter()
    assert [fault for seed in range(250) for fault in check(seed, tally, Counter(), full=False)] == []
    assert min(tally["programs, load budget: yes"], tally["programs, load budget: no"]) > 50
    assert tally["programs, load budget: unknown"] < 10
    # The plain search would notice a wrong yes: it finds most of the loops that there are.
    assert tally["predicates: no, and the plain search finds a loop"] > 0.7 * tally["predicates: no"]


def test_random_programs_that_pass_goals():
    tally = Counter()
    faults = [fault for seed in range(300) for fault in check(seed, tally, Counter(), full=False, meta=True)]
    assert faults == []
    assert tally["predicates: yes, by the goals that they pass"] >= 5
    assert tally["predicates: unknown, and the plain search finds a loop"] > 5
