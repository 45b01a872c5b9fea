"""Random graphs, textbook definitions over them, and the same fixed points computed directly."""

DEFINITIONS = r"""
:- coinductive never_stuck/1, never_stuck_all/1, never_stuck_map/1, never_stuck_own/1, eg/2, again/1.
:- coinductive bisimilar/2, alike/2, committed/2, witnessed/3.
:- inductive eu/3, af/2, towards/1, reaches/2.

edge(S, T) :- moves(S, Ms), member(_-T, Ms).
move(S, A, T) :- moves(S, Ms), member(A-T, Ms).
next(S, Ts) :- moves(S, Ms), pairs_values(Ms, Ts).

never_stuck(S) :- moves(S, [M|Ms]), all_never_stuck([M|Ms]).
all_never_stuck([]).
all_never_stuck([_-T|Ms]) :- never_stuck(T), all_never_stuck(Ms).
never_stuck_all(S) :- once(edge(S, _)), forall(edge(S, T), never_stuck_all(T)).
never_stuck_map(S) :- next(S, [T|Ts]), maplist(never_stuck_map, [T|Ts]).
never_stuck_own(S) :- next(S, [T|Ts]), each(never_stuck_own, [T|Ts]).
each(_, []).
each(P, [X|Xs]) :- call(P, X), each(P, Xs).

bisimilar(P, Q) :- moves(P, Ps), moves(Q, Qs), forth(Ps, Qs), back(Qs, Ps).
forth([], _).
forth([A-P|Ps], Qs) :- member(A-Q, Qs), bisimilar(P, Q), forth(Ps, Qs).
back([], _).
back([A-Q|Qs], Ps) :- member(A-P, Ps), bisimilar(P, Q), back(Qs, Ps).

alike(P, Q) :-
    forall(move(P, A, P1), (move(Q, A, Q1), alike(P1, Q1))),
    forall(move(Q, A, Q1), (move(P, A, P1), alike(P1, Q1))).

committed(P, Q) :- moves(P, Ps), moves(Q, Qs), covered(Ps, Qs), covered(Qs, Ps).
covered([], _).
covered([M|Ms], Ns) :- matched(Ns, M), covered(Ms, Ns).
matched([B-Q|Ns], A-P) :- ( A == B, committed(P, Q) -> true ; matched(Ns, A-P) ).

witnessed(P, Q, pair(P, Q, F, B)) :- moves(P, Ps), moves(Q, Qs), answered(Ps, Qs, F), answered(Qs, Ps, B).
answered([], _, []).
answered([A-P|Ps], Qs, [A-W|Ws]) :- member(A-Q, Qs), witnessed(P, Q, W), answered(Ps, Qs, Ws).

reaches(S, S).
reaches(S, U) :- edge(S, T), reaches(T, U).

sat(S, is(P)) :- label(S, P).
sat(S, not(F)) :- \+ sat(S, F).
sat(S, and(F, G)) :- sat(S, F), sat(S, G).
sat(S, ex(F)) :- edge(S, T), sat(T, F).
sat(S, eg(F)) :- eg(S, F).
sat(S, eu(F, G)) :- eu(S, F, G).
sat(S, af(F)) :- af(S, F).
eg(S, F) :- sat(S, F), edge(S, T), eg(T, F).
eu(S, _, G) :- sat(S, G).
eu(S, F, G) :- sat(S, F), edge(S, T), eu(T, F, G).
af(S, F) :- sat(S, F).
af(S, F) :- next(S, [T|Ts]), all_af([T|Ts], F).
all_af([], _).
all_af([T|Ts], F) :- af(T, F), all_af(Ts, F).

again(S) :- label(S, p), edge(S, T), towards(T).
towards(S) :- again(S).
towards(S) :- edge(S, T), towards(T).

those(Test, States) :- findall(S, (moves(S, _), once(call(Test, S))), States).
satisfies(F, S) :- sat(S, F).
"""


class Graph:
    """Its second half is a noisy copy of its first, so that many states are bisimilar and many nearly."""

    def __init__(self, random, size):
        half, dead = max(1, size // 2), random.choice([0, 0, 0.02, 0.2])
        self.states = range(2 * half)
        self.moves = {}
        for state in range(half):
            count = 0 if random.random() < dead else random.randint(1, 3)
            near = [min(half - 1, state + random.randint(0, 4)), random.randrange(half)]
            steps = [
                (random.choice("aab"), random.choice([*near, random.choice(near)])) for _ in range(count)
            ]
            for copy in (state, state + half):
                self.moves[copy] = [(a, t + random.choice([0, half])) for a, t in steps]
        if random.random() < 0.5:
            self.moves[random.choice(self.states)].append(("c", 0))
        shares = {"p": random.choice([0.03, 0.3]), "q": 0.8}
        self.labels = {p: {s for s in self.states if random.random() < share} for p, share in shares.items()}

    def text(self):
        moves = [f"moves({s},[{','.join(f'{a}-{t}' for a, t in self.moves[s])}])." for s in self.states]
        labels = [f"label({s},{p})." for p, states in self.labels.items() for s in states]
        return "\n".join([DEFINITIONS, ":- dynamic label/2.", *moves, *labels, ""])

    def some(self, states):
        return {s for s in self.states if any(t in states for _, t in self.moves[s])}

    def every(self, states):
        return {s for s in self.states if self.moves[s] and all(t in states for _, t in self.moves[s])}

    def never_stuck(self):
        return fixed_point(self.every, set(self.states))

    def again(self):
        def towards(again):
            return fixed_point(lambda z: again | self.some(z), set())

        return fixed_point(lambda again: self.labels["p"] & self.some(towards(again)), set(self.states))

    def classes(self):
        def refine(block):
            first = {}
            shapes = {s: (block[s], frozenset((a, block[t]) for a, t in self.moves[s])) for s in self.states}
            return {s: first.setdefault(shapes[s], s) for s in self.states}

        return fixed_point(refine, dict.fromkeys(self.states, 0))

    def formula(self, random, depth):
        """The text of a CTL formula, and the states that satisfy it."""
        if not depth:
            name = random.choice("pq")
            return f"is({name})", self.labels[name]
        (f, fs), (g, gs) = self.formula(random, depth - 1), self.formula(random, random.randrange(depth))
        return random.choice(
            [
                (f"not({f})", set(self.states) - fs),
                (f"and({f},{g})", fs & gs),
                (f"ex({f})", self.some(fs)),
                (f"eg({f})", fixed_point(lambda z: fs & self.some(z), set(self.states))),
                (f"eu({f},{g})", fixed_point(lambda z: gs | (fs & self.some(z)), set())),
                (f"af({f})", fixed_point(lambda z: fs | self.every(z), set())),
            ]
        )


def fixed_point(step, value):
    while (following := step(value)) != value:
        value = following
    return value
