"""Streams that never repeat, streams that do, and streams that fail after a few cells."""

from itertools import accumulate, pairwise
from typing import NamedTuple

from tests.spellings.cases import CELLS, case, moved
from tests.spellings.syntax import listed, read, write

KNOWN = CELLS + 4  # This many cells of a source are worked out, since a stage may read ahead.


class Stream(NamedTuple):
    text: str
    goals: str  # The stream stands here as {}.
    cells: list
    recursive: list[str]
    dead: str
    natural: bool = False


def orbit(state, step):
    return list(accumulate(range(KNOWN - 1), lambda state, _: step(state), initial=state))


def counting(chance, shift):
    start, step = shift + chance.randint(0, 6), chance.choice([1, 1, 1, 2, 3, -1, -1, -2])
    behind = shift - 1 if step > 0 else shift + 9
    guards = [f"N {'>' if step > 0 else '<'} {behind}, ", f"N =\\= {behind}, ", f"\\+ N =:= {behind}, "]
    guard = chance.choice(["", "", "", *guards])
    modulus, turn = chance.randint(2, 4), start + step * chance.randint(1, 5)
    cell, choice, element = chance.choice(
        [
            *[("N", "", lambda n: n)] * 3,
            ("E", "E is N * N, ", lambda n: n * n),
            ("E", f"(N mod {modulus} =:= 0 -> E = 0 ; E = N), ", lambda n: n if n % modulus else 0),
            ("E", f"(N < {turn} -> E = N ; E is N * 2), ", lambda n: n if n < turn else n * 2),
        ]
    )
    text = f"count(N,[{cell}|T]) :- {guard}{choice}M is {moved('N', step)}, count(M,T)."
    cells = [element(n) for n in orbit(start, lambda n: n + step)]
    dead = f"count({behind},[]). count(stop,[])."
    return Stream(text, f"count({start},{{}})", cells, ["count"], dead, step > 0)


def pairs(chance, shift):
    first, second = shift + chance.randint(0, 2), shift + chance.randint(1, 3)
    guard = chance.choice(["", "", "B > 0, "])
    step, following = chance.choice(
        [
            ("C is A + B, fib(B,C,T)", lambda a, b: (b, a + b)),
            ("C is A + 2 * B, fib(B,C,T)", lambda a, b: (b, a + 2 * b)),
            ("C is A + B, D is B + 1, fib(C,D,T)", lambda a, b: (a + b, b + 1)),
        ]
    )
    cells = [a for a, _ in orbit((first, second), lambda pair: following(*pair))]
    text, dead = f"fib(A,B,[A|T]) :- {guard}{step}.", "fib(-1,_,[]). fib(stop,_,[])."
    return Stream(text, f"fib({first},{second},{{}})", cells, ["fib"], dead, True)


def growing(chance, _):
    shape = read(chance.choice(["s(A)", "f(A,b)", "[x|A]", "pair(1,A)"]))
    cells = orbit("z", lambda term: tuple(term if part == "A" else part for part in shape))
    return Stream(
        f"grow(A,[A|T]) :- grow({write(shape)},T).", "grow(z,{})", cells, ["grow"], "grow(stop,[])."
    )


def modular(chance, shift):
    modulus = chance.randint(2, 7)
    start, step = shift + chance.randrange(modulus), chance.randint(1, 2)
    body, following = chance.choice(
        [
            (f"M is (N + {step}) mod {modulus}", lambda n: (n + step) % modulus),
            (f"K is N + {step}, M is K mod {modulus}", lambda n: (n + step) % modulus),
            (
                f"(N < {shift + modulus} -> M is N + {step} ; M = {shift})",
                lambda n: n + step if n < shift + modulus else shift,
            ),
        ]
    )
    text, dead = f"turn(N,[N|T]) :- {body}, turn(M,T).", "turn(-1,[]). turn(stop,[])."
    return Stream(text, f"turn({start},{{}})", orbit(start, following), ["turn"], dead, True)


def automaton(chance, _):
    states = "abcde"[: chance.randint(2, 5)]
    moves = {state: (chance.randint(0, 3), chance.choice(states)) for state in states}
    if chance.random() < 0.5:
        text = "run(S,[O|T]) :- move(S,O,R), run(R,T). "
        text += " ".join(f"move({state},{out},{to})." for state, (out, to) in moves.items())
    else:
        text = " ".join(f"run({state},[{out}|T]) :- run({to},T)." for state, (out, to) in moves.items())
    cells = [moves[state][0] for state in orbit("a", lambda state: moves[state][1])]
    return Stream(text, "run(a,{})", cells, ["run"], "run(stop,[]).", True)


def bounded(chance, shift):
    step, length = chance.choice([1, 1, 2, -1, -1, -2]), chance.randint(1, 9)
    low = shift + chance.randint(2, 5)
    start = low if step > 0 else low - step * length
    end = start + step * length
    guard = chance.choice([f"N {'<' if step > 0 else '>'} {end}", f"N =\\= {end}", f"\\+ N =:= {end}"])
    advance = f"M is {moved('N', step)}"
    body = chance.choice([f"{guard}, {advance}", f"{advance}, {guard}", f"({guard} -> {advance} ; fail)"])
    text, dead = f"count(N,[N|T]) :- {body}, count(M,T).", "count(-1,[]). count(stop,[])."
    return Stream(text, f"count({start},{{}})", orbit(start, lambda n: n + step), ["count"], dead, True)


def shrinking(chance, _):
    cells = [chance.randint(0, 5) for _ in range(KNOWN)]
    goals = f"copy({write(listed(cells[: chance.randint(1, 8)]))},{{}})"
    return Stream("copy([H|R],[H|T]) :- copy(R,T).", goals, cells, ["copy"], "copy(stop,[]).", True)


def piped(source, name, text, goal, cells, dead):
    goals = f"{source.goals.format('_S')}, {goal}"
    recursive = [*source.recursive, name]
    return Stream(f"{source.text} {text}", goals, cells, recursive, f"{source.dead} {dead}", source.natural)


def mapped(chance, source):
    step, image = chance.choice(
        [
            ("Y is X + 1", lambda x: x + 1),
            ("Y is X * 3", lambda x: x * 3),
            ("(X mod 2 =:= 0 -> Y = X ; Y is X + 1)", lambda x: x + x % 2),
        ]
    )
    text = f"map([X|Xs],[Y|Ys]) :- {step}, map(Xs,Ys)."
    return piped(source, "map", text, "map(_S,{})", list(map(image, source.cells)), "map([],[]).")


def zipped(_, source):
    text = "zip([X|Xs],[Y|Ys],[Z|Zs]) :- Z is X + Y, zip(Xs,Ys,Zs)."
    cells = [x + y for x, y in pairwise(source.cells)]
    return piped(source, "zip", text, "_S = [_|_R], zip(_S,_R,{})", cells, "zip([],_,[]).")


def scanned(_, source):
    text = "scan([X|Xs],A,[B|Ys]) :- B is A + X, scan(Xs,B,Ys)."
    return piped(source, "scan", text, "scan(_S,0,{})", list(accumulate(source.cells)), "scan([],_,[]).")


def question(chance, stream):
    """A query on a stream, and what it gives if the stream goes on for ever."""
    place, right = chance.randint(1, CELLS), chance.random() < 0.4
    cells, hidden = stream.cells, stream.goals.format("_X")
    width = min(place, 4)
    names = list("ABCD"[:width])

    def claimed(cell):
        return cell if right else cell + 1 if isinstance(cell, int) else "other"

    prefix = write(listed([*cells[: width - 1], claimed(cells[width - 1])], "_"))
    return chance.choice(
        [
            *[(stream.goals.format("X"), {"X": cells[:CELLS]})] * 3,
            (f"{hidden}, nth1({place},_X,E)", {"E": cells[place - 1]}),
            (f"{hidden}, nth1({place},_X,{write(claimed(cells[place - 1]))})", {} if right else None),
            (f"{hidden}, _X = {write(listed(names, '_'))}", dict(zip(names, cells, strict=False))),
            (f"{hidden}, _X = {prefix}", {} if right else None),
            (stream.goals.format(prefix), {} if right else None),
        ]
    )


def asked(chance, stream, kind):
    query, expected = question(chance, stream)
    kinds = dict.fromkeys(stream.recursive, kind)
    return case(stream.text, query, expected, kinds, stream.dead, stream.natural)


def endless(chance, shift):
    source = chance.choice([counting, counting, counting, pairs, growing])
    stream = source(chance, shift)
    if source is not growing and chance.random() < 0.4:
        stream = chance.choice([mapped, zipped, scanned])(chance, stream)
    return asked(chance, stream, chance.choice([None, None, "coinductive"]))


def repeating(chance, shift):
    stream = chance.choice([modular, modular, automaton])(chance, shift)
    if chance.random() < 0.2:
        stream = mapped(chance, stream)
    return asked(chance, stream, "coinductive")


def failing(chance, shift):
    """The source has no solution, so the query is false however few cells it asks for."""
    stream = chance.choice([bounded, bounded, bounded, shrinking])(chance, shift)
    if chance.random() < 0.3:
        stream = chance.choice([mapped, zipped, scanned])(chance, stream)
    return asked(chance, stream, chance.choice([None, None, "coinductive"]))._replace(expected=None)
