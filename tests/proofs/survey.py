"""Checks verdicts against plain resolution on random programs.

python -m tests.proofs.survey 20000     runs that many seeds and prints the tally
"""

import sys
from collections import Counter

from tests.engine import plain
from tests.engine.compare import paired_answers
from tests.engine.generate import looping_program

MODES = ["cos", "cos", "naive", "colp"]
ANSWERS = 3
ROUNDS = 24
WORK = 1200


def infinite_ends(term, prefix_s, answer_s):
    """The variables of a prefix that stand where the answer is infinite."""
    ends, seen, pairs = [], set(), [(term, term)]
    for prefix, answer in pairs:
        prefix, answer = plain.walk(prefix, prefix_s), plain.walk(answer, answer_s)
        if isinstance(prefix, tuple) and id(prefix) not in seen:
            seen.add(id(prefix))
            pairs += zip(prefix[1:], answer[1:], strict=True)
        elif isinstance(prefix, plain.V) and plain.depth(answer, answer_s) == float("inf"):
            ends.append(prefix)
    return ends


def check(pair):
    """Asserts that plain replay bears out the verdict. Returns its name, and a word for its reason."""
    verdict = pair.solution.verdict
    circular = {name: v for name, v in pair.names.items() if plain.depth(v, pair.s) == float("inf")}
    loops = plain.closes_a_loop(pair.proof)
    replay = plain.Replay(pair.goal, pair.proof)
    if verdict.name == "finite":
        assert replay.alive and not loops and not circular
        return "finite"
    if verdict.name == "coinductive":
        equations = [goal for goal in plain.conjuncts(pair.goal) if goal[0] == "="]
        s = {}
        assert not all(plain.unify_into(left, right, s, True, set()) for _, left, right in equations)
        return "coinductive"
    idle = replay.alive and replay.has_idle_loop()
    values = ("", "", *pair.names.values())
    depths, midway = [], []
    ends = infinite_ends(values, replay.s, pair.s) if replay.alive else []
    while replay.alive and len(depths) < ROUNDS and replay.work < WORK:
        depths.append({name: plain.depth(v, replay.s) for name, v in circular.items()})
        if verdict.name == "productive":
            assert plain.matches(values, values, replay.s, pair.s), "the answer is no instance of the prefix"
        if len(depths) == ROUNDS // 2:
            midway = [(end, plain.depth(end, replay.s)) for end in ends]
        replay.round()
    unbuilt = replay.alive and any(plain.depth(end, replay.s) <= middle for end, middle in midway)
    half = max(0, len(depths) // 2 - 1)
    growing = {name for name in circular if depths and depths[-1][name] > depths[half][name]}

    if verdict.name == "productive" and pair.solution.lemma and not circular:
        assert replay.alive and not idle
        return "productive by a lemma, with no stream in the answer"
    if verdict.name == "productive":
        assert replay.alive and not idle
        assert set(verdict.infinite) == set(circular) != set()
        assert growing == set(circular) or len(depths) < 6
        assert not unbuilt or len(depths) < ROUNDS
        return "productive"
    if verdict.name == "unverified":
        return "unverified"
    if "occurs check" in verdict.reason:
        assert not replay.alive
        return "unproductive: occurs check"
    if "builds nothing" in verdict.reason:
        assert idle or not circular
        return "unproductive: builds nothing"
    if "in no variable" in verdict.reason:
        assert not circular
        return "unproductive: hidden"
    name = verdict.reason.split("infinite term in ")[1].split(":")[0]
    assert name in circular and (unbuilt or len(depths) < ROUNDS)
    return "unproductive: never built"


def survey(seeds, report=lambda *_: None):
    """The tally of verdicts on answers that close a loop."""
    tally = Counter()
    for seed in seeds:
        text, goal, kinds = looping_program(seed)
        mode = MODES[seed % len(MODES)]
        try:
            for pair in paired_answers(text, goal, kinds, mode, ANSWERS):
                outcome = check(pair)
                if plain.closes_a_loop(pair.proof):
                    tally[outcome] += 1
                    report(seed, mode, text, goal, pair.solution)
        except AssertionError as error:
            raise AssertionError(f"seed {seed}, mode {mode}: {error}\n{text}\n?- {goal}.") from error
    return tally


if __name__ == "__main__":
    sys.setrecursionlimit(20_000)
    result = survey(range(int(sys.argv[1])))
    for outcome, number in result.most_common():
        print(f"{number:7,} {number / result.total():7.2%}  {outcome}")
    print(f"{result.total():7,} answers that close a loop")
