"""The well-founded semantics on large games. Each result is checked by working back from the dead ends."""

from random import Random

from tests.benchmarks.measure import SWIPL, corepl, swipl

SIZE = 20_000
GAME = """
:- table win/1.
win(X) :- move(X, Y), tnot(win(Y)).
value(X, V) :- call_delays(win(X), D), ( D == true -> V = won ; V = drawn ).
tally(Size, Won-Drawn) :-
    findall(V, (between(1, Size, X), value(X, V)), Vs),
    include(==(won), Vs, Ws), length(Vs, N), length(Ws, Won), Drawn is N - Won.
"""


def random_graph(size):
    random = Random(size)
    return sorted({(random.randint(1, size), random.randint(1, size)) for _ in range(3 * size)})


def chain(size):
    return [(n, n + 1) for n in range(1, size)]


def cycle(size):
    return [*chain(size), (size, 1)]


def cycle_with_an_exit(size):
    """The last move of all decides each position in turn."""
    return [*chain(size - 1), (size - 1, 1), (1, size)]


def tally(size, moves):
    """How many positions are won, and how many drawn."""
    before, left = ({n: start() for n in range(1, size + 1)} for start in (list, int))
    for source, target in moves:
        before[target].append(source)
        left[source] += 1
    lost, won = [n for n, count in left.items() if not count], set()
    for position in lost:
        for winner in set(before[position]) - won:
            won.add(winner)
            for earlier in before[winner]:
                left[earlier] -= 1
                lost += [] if left[earlier] else [earlier]
    return f"{len(won)}-{size - len(won) - len(lost)}"


def program(moves):
    return GAME + "".join(f"move({source}, {target}).\n" for source, target in moves)


def seconds(graph, size):
    moves = graph(size)
    run, answer = corepl(program(moves), f"tally({size}, T)")
    assert answer["bindings"] == {"T": tally(size, moves)}
    return run.seconds


def games(report):
    for graph in (random_graph, chain, cycle, cycle_with_an_exit):
        name, large = f"game, {graph.__name__.replace('_', ' ')}", seconds(graph, SIZE)
        report(f"{name}: time at {SIZE:,} / at {SIZE // 10:,}", large, seconds(graph, SIZE // 10), 15)
        if SWIPL and graph is random_graph:
            theirs = swipl(program(graph(SIZE)), f"tally({SIZE}, T), print(T)")
            assert theirs.status == 0  # 9.0.4 leaves some decided positions undefined, so its tally differs
            report(f"{name} of {SIZE:,}: corepl / SWI-Prolog", large, theirs.seconds, 10)
