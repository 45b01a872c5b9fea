"""Holds consumers of resting producers to the same producers cut off after a few cells and run as Prolog.

python -m tests.engine.lazy.consumers FIRST LAST     runs the seeds from FIRST up to LAST, and prints the
tally
"""

import random
from collections import Counter
from functools import cache

from corepl.errors import LimitReached, PrologError
from corepl.terms.walk import variables
from tests.proofs.impure.survey import Transcript, report
from tests.support import make_program, query, shown

DEPTHS = (4, 5)  # a consumer reads three cells at most
LIMITS = {"steps": 20_000, "depth": 60, "stage_work": 2_000, "fair_work": 2_000, "verdict_work": 60_000}
MOST = 40  # answers

NEXT = "M is N + 1"
# Each source is name(N, Shared, Stream). It counts in N, so that it never loops.
SOURCES = {
    "count": [f"(N, V, [N|T]) :- {NEXT}, @(M, V, T)"],
    "parity": [f"(N, V, [P|T]) :- ( N mod 2 =:= 0 -> P = 0 ; P = 1 ), {NEXT}, @(M, V, T)"],
    "guarded": [
        f"(N, V, [0|T]) :- N < 2, {NEXT}, @(M, V, T)",
        f"(N, V, [1|T]) :- N >= 2, {NEXT}, @(M, V, T)",
    ],
    "first": [f"(N, V, [B|T]) :- bit(B), !, {NEXT}, @(M, V, T)"],
    "coin": [f"(N, V, [0|T]) :- {NEXT}, @(M, V, T)", f"(N, V, [1|T]) :- {NEXT}, @(M, V, T)"],
    "die": [f"(N, V, [D|T]) :- member(D, [2,0,1]), {NEXT}, @(M, V, T)"],
    "either": [f"(N, V, [B|T]) :- ( B = 1 ; B = 0 ), {NEXT}, @(M, V, T)"],
    "late": [f"(N, V, [B|T]) :- ( N =:= 2 -> bit(B) ; B = 0 ), {NEXT}, @(M, V, T)"],
    "twice": [f"(N, V, [N|T]) :- bit(_), {NEXT}, @(M, V, T)"],
    "holes": [f"(N, V, [_|T]) :- {NEXT}, @(M, V, T)"],
    "same": [f"(N, V, [V|T]) :- {NEXT}, @(M, V, T)"],
    "peek": [f"(N, V, [B|T]) :- ( var(V) -> B = 0 ; B = 1 ), {NEXT}, @(M, V, T)"],
    "marks": [f"(N, V, [N|T]) :- ( N =:= 2 -> V = 1 ; true ), {NEXT}, @(M, V, T)"],
    "picks": [f"(N, V, [N|T]) :- bit(V), {NEXT}, @(M, V, T)"],
    "stops": ["(_, V, _) :- V == 1, !, fail", f"(N, V, [N|T]) :- {NEXT}, @(M, V, T)"],
}
STAGES = {
    "echo": ["([A|S], [A|T]) :- @(S, T)"],
    "flip": ["([A|S], [B|T]) :- ( A = 0 -> B = 1 ; B = 0 ), @(S, T)"],
    "tag": ["([A|S], [B|T]) :- ( var(A) -> B = 0 ; B = 1 ), @(S, T)"],
    "noise": ["([A|S], [A|T]) :- @(S, T)", "([_|S], [2|T]) :- @(S, T)"],
    "fill": ["([0|S], [1|T]) :- @(S, T)", "([1|S], [0|T]) :- @(S, T)", "([2|S], [2|T]) :- @(S, T)"],
}
LAMBDAS = [
    "maplist([A,B]>>(A == 0 -> B = 1 ; B = 0), {s}, {t})",
    "maplist([A,R]>>(R = A), {s}, {t})",
    "maplist([_,B]>>(var(V) -> B = 0 ; B = 1), {s}, {t})",
    "maplist(V/[_,B]>>(B = V), {s}, {t})",
    "scanl([A,_,R]>>(R = A), {s}, 0, {t})",
]
HELPERS = """
bit(0). bit(1).
head([1|_], one) :- !.
head(_, other).
second([_,0|_], zero) :- !.
second([_,E|_], E).
:- dynamic seen/1.
"""
READS = [
    *("{s} = [{k}|_]", "{s} = [_,{k}|_]", "{s} = [_,_,{k}|_]", "{s} = [{k},{j}|_]", "{s} = [E,E|_]"),
    *("{s} = [{r}|_]", "{s} = [_,{r}|_]", "nth0(2, {s}, {r})", "( {s} = [{k}|_] ; {s} = [_,{j}|_] )"),
    *("bit({r}), {s} = [_,{r}|_]", "member({r}, [1,0]), {s} = [{r}|_]", "{s} \\= [{k}|_]"),
    *("head({s}, {r})", "second({s}, {r})", "{s} = [E|_], E == {k}", "{s} = [E|_], var(E)", "V = {k}"),
    *("V = {r}", "V = {s}", "bit(V), {s} = [_|_]"),
]
CONTROL = [
    *("\\+ {g}", "\\+ \\+ {g}", "once({g})", "ignore({g})", "call(({g}, !))", "forall({g}, {h})"),
    *("( {g} -> {r} = yes ; {r} = no )", "( {g} *-> {r} = yes ; {r} = no )", "( {g}, {h} )", "( {g} ; {h} )"),
    *("catch(({g}, throw(e)), e, true)", "catch(({g}, throw(e({r}))), e({r}), true)", "catch({g}, _, fail)"),
    *("findall(x, {g}, [_])", "findall(x, {g}, [_,_|_])", "findall(x, limit(3, {g}), {r})", "limit(1, {g})"),
    *(
        "call_nth({g}, 2)",
        "offset(1, {g})",
        "aggregate_all(count, {g}, {r})",
        "once(findnsols(2, x, {g}, {r}))",
    ),
    *("aggregate_all(set(x), {g}, {r})", "with_output_to(string(_), {g})", "call([]>>{g})"),
    "( {g}, flag(n, C, C + 1), fail ; flag(n, {r}, 0) )",
    "( {g}, assertz(seen(x)), fail ; seen(x) )",
    "with_output_to(atom({r}), forall(limit(2, {g}), write(x)))",
]
COPIES = ["copy_term({s}, {t})", "findall({s}, true, [{t}])", "once(findall({s}, bit(_), [{t}|_]))"]


def program_text(depth):
    """The producers, which with a depth end after so many cells."""
    lines = [HELPERS]
    for name, clauses in SOURCES.items():
        lines += [f"{name}(N, _, S) :- N >= {depth}, !, S = []."] * bool(depth)
        lines += [f"{name}{clause.replace('@', name)}." for clause in clauses]
    for name, clauses in STAGES.items():
        lines += [f"{name}([], T) :- !, T = []."] * bool(depth)
        lines += [f"{name}{clause.replace('@', name)}." for clause in clauses]
    return "\n".join(lines)


def consumer(seed):
    """A query whose streams are named with an underscore."""
    rng = random.Random(seed)
    names = (f"_S{number}" for number in range(99))

    def producer(streams):
        new, chance = next(names), rng.random()
        if not streams or chance < 0.3:
            goal = f"{rng.choice(list(SOURCES))}(0, {rng.choice(['V', 'V', '_', '1'])}, {new})"
        elif chance < 0.6:
            goal = f"{rng.choice(list(STAGES))}({rng.choice(streams)}, {new})"
        else:
            goal = rng.choice(LAMBDAS if chance < 0.8 else COPIES).format(s=rng.choice(streams), t=new)
        streams.append(new)
        return goal

    def goal(streams, depth):
        values = {"r": rng.choice("RRQ"), "k": rng.randrange(2), "j": rng.randrange(3)}
        chance = rng.random()
        if depth and chance < 0.6:
            parts = [f"({goal(streams[:], depth - 1)})" for _ in range(2)]
            return rng.choice(CONTROL).format(g=parts[0], h=parts[1], **values)
        if not streams or chance > 0.85:
            made = producer(streams)
            return made if rng.random() < 0.4 else f"{made}, {goal(streams, 0)}"
        return rng.choice(READS).format(s=rng.choice(streams[-2:]), **values)

    streams = []
    goals = [producer(streams) for _ in range(rng.choice([0, 1, 1, 1, 1, 2, 2, 3]))]
    if streams and rng.random() < 0.15:
        goals[-1] = rng.choice(["once({})", "catch({}, _, true)", "limit(1, {})"]).format(goals[-1])
    goals += [goal(streams, rng.choice([0, 1, 1, 2])) for _ in range(rng.choice([1, 2, 2, 3]))]
    return ", ".join(goals)


@cache
def program_for(depth):
    return make_program(program_text(depth))


def ask(cells, goal, most, **settings):
    """The values of R and Q in each answer, and how the search ended."""
    program, found = program_for(cells), set()
    next(query(program, "retractall(seen(_)), flag(n, _, 0)"))
    try:
        for count, solution in enumerate(query(program, goal, Transcript(), **settings), 1):
            values = {name: value for name, value in solution.values.items() if name in ("R", "Q")}
            if not set(variables(("", *solution.open))).isdisjoint(variables(("", *values.values()))):
                return found, "open"
            found.add(shown(values))
            if count == most:
                return found, "stopped"
    except (LimitReached, PrologError) as error:
        return found, "unknown" if isinstance(error, LimitReached) else "error"
    return found, "exhausted"


def check(seed):
    """The kind of result, or an AssertionError if it is wrong."""
    goal = consumer(seed)
    found, end = ask(0, goal, MOST, **LIMITS)
    if not found and end in ("unknown", "open"):
        return "unknown" if end == "unknown" else "left to goals that the answer shows"
    eager = [ask(depth, goal, 2_000, mode="sld", steps=200_000) for depth in DEPTHS]
    if any(eager_end in ("stopped", "unknown") for _, eager_end in eager):
        return "too many solutions to compare"
    for answers, eager_end in eager:
        assert found <= answers, f"it answers {sorted(found - answers)}"
        assert end != "exhausted" or eager_end == end, "it misses an error"
        assert end != "error" or eager_end == end, "it raises an error"
    missed = set.intersection(*[answers for answers, _ in eager]) - found
    assert end not in ("exhausted", "error") or not missed, f"it misses {sorted(missed)}"
    return "true" if found else "false" if end == "exhausted" else end


def survey(seeds):
    """The tally, and a description of each query that went wrong."""
    tally, failures = Counter(), []
    for seed in seeds:
        try:
            tally[check(seed)] += 1
        except AssertionError as error:
            failures.append(f"seed {seed}: {error}\n?- {consumer(seed)}.")
    return tally, failures


if __name__ == "__main__":
    report(survey, "wrong")
