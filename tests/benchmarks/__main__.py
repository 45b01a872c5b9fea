"""The benchmark: `make bench`, or `make bench ONLY="ring nrev"`.

Each line is a ratio of two figures from this run, against its target. Every result is checked.
The comparisons with SWI-Prolog are skipped where `swipl` is not installed.
"""

import sys
from functools import cache

from tests.benchmarks import workloads as w
from tests.benchmarks.coclauses import coclauses as long_cycles
from tests.benchmarks.course import exercises
from tests.benchmarks.endless import endless_searches
from tests.benchmarks.games import games as large_games
from tests.benchmarks.measure import SWIPL, corepl, process, search, swipl, time_to_prompt, timed
from tests.benchmarks.models import models as generated_models
from tests.benchmarks.prolog import classics
from tests.support import make_program, source

missed = []


def report(what, first, second, most, unit="s"):
    ratio = first / second
    if ratio > most:
        missed.append(what)
    figures = " / ".join(f"{figure:.{3 if figure < 100 else 4}g} {unit}" for figure in (first, second))
    print(
        f"{what:58} {figures:>20} = {ratio:6.2f}  at most {most:.3g}{'  MISSED' * (ratio > most)}", flush=True
    )


@cache
def ring_run(size, compound):
    run, answer = corepl(w.RUN + w.facts(size, compound), f"run({w.state(0, compound)},X)")
    assert (answer["bindings"], answer["verdict"]) == ({"X": w.ring_answer(size)}, "productive")
    return run


def ring():
    report("ring 64,000: memory / 1 GB", ring_run(64_000, False).megabytes, 1000, 1, "MB")
    for size, speed in [(32_000, 1.5), (64_000, 10)] if SWIPL else []:
        goal = "run(s0,X), cyclic_term(X), X = [a0,a1,a2|_], print(yes)"
        theirs = swipl(w.COINDUCTION + w.RUN + w.facts(size), goal)
        assert theirs.output == "yes"
        report(
            f"ring {size:,}: corepl / SWI-Prolog", ring_run(size, False).seconds, theirs.seconds, 1 / speed
        )


def scaling():
    for compound in (False, True):
        name = "compound ring" if compound else "ring"
        large, small = ring_run(64_000, compound), ring_run(6_400, compound)
        report(f"{name}: time at 64,000 / at 6,400", large.seconds, small.seconds, 13)
        report(f"{name}: memory at 64,000 / at 6,400", large.megabytes, small.megabytes, 13, "MB")


def lists():
    for name, size, goal, expected, verdict, occurs in [
        (
            "circular list, one odd cell",
            20_000,
            "zeros({},_L,[1|_L]), bits(_L)",
            "true",
            "unproductive",
            "off",
        ),
        ("circular list, random bits", 20_000, "noise({},1,_L,_L), bits(_L)", "true", "unproductive", "off"),
        ("append", 50_000, "numlist(1,{},_L), app(_L,[end],_R), last(_R,E)", "E = end", "finite", "on"),
        ("length", 50_000, "length(_L,{0}), len(_L,_), count(_L,0,{0})", "true", "finite", "on"),
    ]:
        large, small = timed(
            *[search(w.LISTS, goal.format(n), expected, verdict, occurs=occurs) for n in (size, size // 10)]
        )
        report(f"{name}: time at {size:,} / at {size // 10:,}", large, small, 15)


def nrev():
    goal = "numlist(1,30,_L), times({}, nrev(_L,_)), nrev(_L,[X|_])"
    ours = timed(search(w.NREV + w.REPEAT, goal.format(1000), "X = 30", mode="sld", occurs="off"))[0] / 1001
    print(f"naive reverse: {w.NREV_INFERENCES / ours / 1e6:.2f} million inferences a second")
    if SWIPL:
        timing = f"_A is cputime, {goal.format(50_000)}, X == 30, _T is cputime - _A, print(_T)"
        theirs = min(float(swipl(w.NREV + w.REPEAT, timing).output) for _ in range(3)) / 50_001
        report("naive reverse, sld, check off: corepl / SWI-Prolog", ours * 1e6, theirs * 1e6, 80, "µs")


def modes():
    for name, text, goal, expected in [
        ("naive reverse", w.NREV, "numlist(1,30,_L), times(500, nrev(_L,_)), nrev(_L,[X|_])", "X = 30"),
        ("queens", w.QUEENS, "findall(_Q, queens(8,_Q), _Qs), length(_Qs,N)", "N = 92"),
        (
            "queens by permutation",
            w.PERMUTATION_QUEENS,
            "findall(_Q, queens(7,_Q), _Qs), length(_Qs,N)",
            "N = 40",
        ),
        ("zebra", w.ZEBRA, "times(10, zebra(_)), zebra(Who)", "Who = japanese"),
    ]:
        settings = [{}, {"mode": "sld"}, {"mode": "sld", "occurs": "off"}]
        default, checked, unchecked = timed(*[search(text + w.REPEAT, goal, expected, **s) for s in settings])
        report(f"{name}: default mode / sld", default, checked, 2)
        report(f"{name}: default mode / sld, check off", default, unchecked, 2)


def prolog():
    if SWIPL:
        classics(report)
    large, small = timed(*[search(w.STACK, f"pushes({n}, [], _S)", "true") for n in (40_000, 4_000)])
    report("fresh variables on a stack: time at 40,000 / at 4,000", large, small, 15)


def streams():
    lazy, frozen = source("lazy"), source("frozen")
    for name, stream, size, value, is_linear in [
        ("count", "count(0,_X)", 1_000_000, "999999", True),
        ("Hamming numbers", "hamming(_X)", 100_000, "290142196707511001929482240000000000000", True),
        ("primes", "primes(_X)", 1_000, "7919", False),
    ]:
        run, row = corepl(lazy, f"{stream}, nth1({size},_X,N)")
        assert row.get("bindings", row.get("prefix")) == {"N": value}
        if SWIPL:
            theirs = swipl(frozen, f"{stream}, nth1({size},_X,N), print(N)")
            assert theirs.output == value
            report(f"{name}, cell {size:,}: corepl / SWI-Prolog", run.seconds, theirs.seconds, 10)
        if is_linear:
            small = corepl(lazy, f"{stream}, nth1({size // 10},_X,N)")[0]
            report(f"{name}: time at {size:,} / at {size // 10:,}", run.seconds, small.seconds, 15)


def models():
    generated_models(report)


def games():
    large_games(report)


def coclauses():
    long_cycles(report)


def course():
    exercises(report)


def endless():
    endless_searches(report)


def loading():
    text = w.facts(20_000)

    def load():
        assert make_program(text).find(("step", 3)).size == 20_000

    if SWIPL:
        empty = min(swipl("", "true").seconds for _ in range(3))
        theirs = min(swipl(text, "step(s19999,_,s0)").seconds for _ in range(3)) - empty
        report("loading 20,000 facts: corepl / SWI-Prolog", timed(load)[0], theirs, 10)


def start():
    imports = min(process([sys.executable, "-c", "import prompt_toolkit, lark"]).seconds for _ in range(7))
    prompt = min(time_to_prompt(["sample_programs/streams.pl"]) for _ in range(7))
    report("start to first prompt / importing prompt_toolkit and lark", prompt, imports, 2)


def memory():
    runs = [corepl(w.LOOP, f"loop({steps},start,R)") for steps in (5_000_000, 500_000)]
    assert all(answer["bindings"] == {"R": "at(1)"} for _, answer in runs)
    report(
        "plain loop: memory at 5 million steps / at 500,000", *[run.megabytes for run, _ in runs], 1.1, "MB"
    )


BENCHMARKS = {
    f.__name__: f
    for f in (
        ring,
        scaling,
        lists,
        nrev,
        modes,
        prolog,
        streams,
        models,
        course,
        endless,
        games,
        coclauses,
        loading,
        start,
        memory,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"no benchmark is called {unknown.pop()}; there are {', '.join(BENCHMARKS)}")
    if not SWIPL:
        print("swipl is not installed, so the comparisons with it are skipped")
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
    sys.exit(bool(missed))
