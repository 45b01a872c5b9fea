"""The programs that the benchmark runs."""

RUN = "run(S,[A|T]) :- step(S,A,S2), run(S2,T).\n"
COINDUCTION = ":- use_module(library(coinduction)).\n:- coinductive run/2.\n"

REPEAT = "times(N, Goal) :- between(1, N, _), once(Goal), fail.\ntimes(_, _).\n"

NREV = """
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
nrev([], []).
nrev([H|T], R) :- nrev(T, S), app(S, [H], R).
"""
NREV_INFERENCES = 496  # for a list of 30

QUEENS = """
pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).
place([], Qs, Qs).
place([F|Fs], Placed, Qs) :- pick(Q, [F|Fs], Rest), safe(Placed, Q, 1), place(Rest, [Q|Placed], Qs).
safe([], _, _).
safe([P|Ps], Q, D) :- Q =\\= P + D, Q =\\= P - D, E is D + 1, safe(Ps, Q, E).
queens(N, Qs) :- numlist(1, N, Free), place(Free, [], Qs).
"""

PERMUTATION_QUEENS = """
pick(X, [X|T], T).
pick(X, [H|T], [H|R]) :- pick(X, T, R).
order([], []).
order(L, [H|T]) :- pick(H, L, R), order(R, T).
safe([]).
safe([Q|Qs]) :- apart(Q, Qs, 1), safe(Qs).
apart(_, [], _).
apart(Q, [P|Ps], D) :- Q - P =\\= D, P - Q =\\= D, E is D + 1, apart(Q, Ps, E).
queens(N, Qs) :- numlist(1, N, Free), order(Free, Qs), safe(Qs).
"""

ZEBRA = """
in(X, [X|_]).
in(X, [_|T]) :- in(X, T).
left(A, B, [A,B|_]).
left(A, B, [_|T]) :- left(A, B, T).
beside(A, B, L) :- left(A, B, L).
beside(A, B, L) :- left(B, A, L).
zebra(Owner) :-
    Hs = [h(_,norwegian,_,_,_), _, h(_,_,_,milk,_), _, _],
    in(h(red,english,_,_,_), Hs),
    in(h(_,spanish,dog,_,_), Hs),
    in(h(green,_,_,coffee,_), Hs),
    in(h(_,ukrainian,_,tea,_), Hs),
    left(h(ivory,_,_,_,_), h(green,_,_,_,_), Hs),
    in(h(_,_,snails,_,gold), Hs),
    in(h(yellow,_,_,_,kools), Hs),
    beside(h(_,_,_,_,chesterfield), h(_,_,fox,_,_), Hs),
    beside(h(_,_,_,_,kools), h(_,_,horse,_,_), Hs),
    in(h(_,_,_,juice,lucky), Hs),
    in(h(_,japanese,_,_,parliament), Hs),
    beside(h(_,norwegian,_,_,_), h(blue,_,_,_,_), Hs),
    in(h(_,Owner,zebra,_,_), Hs).
"""

LISTS = """
bit(0).
bit(1).
bits([B|T]) :- bit(B), bits(T).
noise(0, _, T, T) :- !.
noise(N, S, [B|L], T) :- R is S * 48271 mod 2147483647, B is R // 7 mod 2, M is N - 1, noise(M, R, L, T).
zeros(0, T, T) :- !.
zeros(N, [0|L], T) :- M is N - 1, zeros(M, L, T).
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
len([], 0).
len([_|T], s(N)) :- len(T, N).
count([], N, N).
count([_|T], A, N) :- B is A + 1, count(T, B, N).
"""

STACK = """
push(X, S, [X|S]).
pushes(0, S, S) :- !.
pushes(N, S, R) :- push(_, S, T), M is N - 1, pushes(M, T, R).
"""

LOOP = (
    "loop(0, A, A) :- !.\nloop(N, _, R) :- next(N, M, B), loop(M, B, R).\nnext(N, M, at(N)) :- M is N - 1.\n"
)


def state(number, compound):
    return f"st({number // 100},{number % 100})" if compound else f"s{number}"


def facts(size, compound=False):
    steps = ((state(i, compound), i % 3, state((i + 1) % size, compound)) for i in range(size))
    return "".join(f"step({here}, a{letter}, {there}).\n" for here, letter, there in steps)


def ring_answer(size):
    """The minimal circular answer, which is short when 3 divides the size."""
    return f"[{','.join(f'a{i % 3}' for i in range(size if size % 3 else 3))}|X]"
