"""Classic kinds of Prolog benchmark, in sld with the check off, beside SWI-Prolog. Each defines result/1."""

import statistics
from pathlib import Path

from tests.benchmarks import workloads as w
from tests.benchmarks.measure import search, swipl, timed

TURN = 0.15  # seconds of SWI-Prolog's time for each program; corepl gets a thirtieth of the rounds
PROGRAMS = {path.stem: path.read_text() for path in sorted(Path(__file__).with_name("classics").glob("*.pl"))}
PROGRAMS |= {
    "naive reverse": w.NREV + "result(X) :- numlist(1, 30, L), nrev(L, [X|_]).\n",
    "queens": w.QUEENS + "result(N) :- findall(Q, queens(6, Q), Qs), length(Qs, N).\n",
    "zebra": w.ZEBRA + "result(X) :- zebra(X).\n",
}
TIMER = f"""
rounds(N, N, T) :- A is cputime, times(N, result(_)), T is cputime - A, T > {TURN}, !.
rounds(N, M, T) :- K is 2 * N, rounds(K, M, T).
measure :- result(R), rounds(8, N, _),
    findall(T, (between(1, 3, _), rounds(N, _, T)), Ts), min_list(Ts, Least),
    format("~q ~d ~w", [R, N, Least]).
"""


def theirs(name):
    """SWI-Prolog's result, its number of rounds, and its time for one."""
    result, rounds, seconds = swipl(PROGRAMS[name] + w.REPEAT + TIMER, "measure").output.split()
    return result, int(rounds), float(seconds) / int(rounds)


def ours(name, result, rounds):
    rounds = rounds // 30 + 1
    goal = f"times({rounds}, result(_)), result(R)"
    action = search(PROGRAMS[name] + w.REPEAT, goal, f"R = {result}", mode="sld", occurs="off")
    return timed(action)[0] / (rounds + 1)


def classics(report):
    times = {}
    for name in PROGRAMS:
        result, rounds, seconds = theirs(name)
        times[name] = (ours(name, result, rounds) * 1e6, seconds * 1e6)
        report(f"{name}: corepl / SWI-Prolog", *times[name], 65, "µs")
    means = [statistics.geometric_mean(side) for side in zip(*times.values(), strict=True)]
    report(f"geometric mean of the {len(times)}", *means, 24, "µs")
