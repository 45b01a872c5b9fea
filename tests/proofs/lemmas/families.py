"""Seeded random programs with filters, spigots, steps on lists and products of series."""

from tests.proofs.lemmas.generate import DRIES_UP, FAILS, LATE, Maker, Sample

FAMILIES = ("pipeline",) * 4 + ("filter",) * 3 + ("spigot", "lists", "series")

FILTERS = [
    "@(P,[X|Xs],[X|Ys]) :- call(P,X), @(P,Xs,Ys).\n@(P,[X|Xs],Ys) :- \\+ call(P,X), @(P,Xs,Ys).",
    "@(P,[X|Xs],Ys) :- \\+ call(P,X), @(P,Xs,Ys).\n@(P,[X|Xs],[X|Ys]) :- call(P,X), @(P,Xs,Ys).",
    "@(P,[X|Xs],[X|Ys]) :- call(P,X), !, @(P,Xs,Ys).\n@(P,[_|Xs],Ys) :- @(P,Xs,Ys).",
    "@(_,[],[]).\n@(P,[X|Xs],Out) :- ( call(P,X) -> Out = [X|Ys] ; Out = Ys ), @(P,Xs,Ys).",
    "@(P,Xs,[Y|Ys]) :- @next(P,Xs,Y,Rest), @(P,Rest,Ys).\n"
    "@next(P,[X|Xs],Y,Rest) :- ( call(P,X) -> Y = X, Rest = Xs ; @next(P,Xs,Y,Rest) ).",
]
SKIPPERS = [
    "@(P,I,Out) :- J is I + {}, ( call(P,I) -> Out = [I|T], @(P,J,T) ; @(P,J,Out) ).",
    "@(P,I,[X|T]) :- @next(P,I,X), J is X + {0}, @(P,J,T).\n"
    "@next(P,I,I) :- call(P,I), !.\n@next(P,I,X) :- J is I + {0}, @next(P,J,X).",
]
DOT = "dot([],[],0).\ndot([X|Xs],[Y|Ys],S) :- dot(Xs,Ys,R), S is R + X * Y."


def sample(seed):
    return _Families(seed).sample()


class _Families(Maker):
    """Each family is a method, which is told what to plant and returns its goals, one for each stream."""

    def sample(self):
        family = self.pick(FAMILIES)
        if family == "pipeline":
            return super().sample()
        self.late = self.random.randint(*LATE)
        planted = self.pick([""] * 6 + [FAILS] * 2 + [DRIES_UP] * 2 * (family in ("filter", "spigot")))
        goals = getattr(self, f"{family}_goals")(planted)
        if self.chance(0.2):
            stage = self.pick([self.map, self.scan, self.zip, self.merge, self.gear])
            goals.append(stage(f"S{len(goals) - 1}", "S0", f"S{len(goals)}"))
        return Sample(*self.finish(goals, [f"S{at}" for at in range(len(goals))]), planted, family)

    def producer(self, stem, text, *arguments):
        """Add clauses in which @ stands for a new name, and return a goal that produces its last argument."""
        name = self.name(stem, len(arguments))
        self.add(text.replace("@", name))
        return f"{name}({','.join(map(str, arguments))})"

    def count(self, start, step, out):
        return self.producer("count", f"@(N,[N|T]) :- M is N + {step}, @(M,T).", start, out)

    def image(self, expression, first, out):
        return self.producer("image", f"@([X|Xs],[Y|Ys]) :- Y is {expression}, @(Xs,Ys).", first, out)

    def closure(self, body, parameter=0):
        name = f"test{len(self.clauses)}"
        self.add(f"{name}(K,X) :- {body}.")
        return f"{name}({parameter})"

    def test(self):
        modulus, other = self.random.sample(range(2, 8), 2)
        rest = self.random.randrange(modulus)
        usual = [f"X mod K =:= {rest}", f"X mod K =\\= {rest}", "0 is X rem K", "X // K * K =:= X"]
        usual += [f"( X mod K =:= 0 ; X mod {other} =:= 0 )", f"X mod K < X mod {other}", "X /\\ 1 =:= 1"]
        rarer = [f"gcd(X,{other}) =:= 1", f"X * X mod K =:= {rest}", f"X // {other} mod K =:= {rest}"]
        rarer += [f"member(D,[K,{other}]), X mod D =:= 0", f"X > {rest}, X mod K =:= 0", f"X < {self.late}"]
        rarer += ["\\+ ( between(2,K,D), X mod D =:= 0 )", "60 mod X =\\= 0"]
        return self.closure(self.pick(self.pick([usual, usual, rarer])), modulus)

    def keep(self, test, first, out):
        return self.producer("keep", self.pick(FILTERS), test, first, out)

    def filter_goals(self, planted):
        if planted:
            return self.failing_filter() if planted == FAILS else self.drying_filter()
        start, step = self.random.randint(-3, 6), self.pick([1, 1, 1, 2, 3, 4, 6, -1, -5])
        if self.chance(0.2):
            return [self.producer("skip", self.pick(SKIPPERS).format(step), self.test(), start, "S0")]
        goals = [self.count(start, step, "S0") if self.chance(0.85) else self.numbers("S0")]
        if self.chance(0.4):
            shapes = ["X * X", "2 * X", "3 * X + 1", "X * (X + 1) // 2", "X // 2", "X mod 4", "abs(X)"]
            goals.append(self.image(self.pick(shapes), "S0", "S1"))
        for _ in range(self.pick([1, 1, 2])):
            goals.append(self.keep(self.test(), f"S{len(goals) - 1}", f"S{len(goals)}"))
        return goals

    def drying_filter(self):
        late, modulus = self.late, self.random.randint(2, 7)
        if self.chance(0.3):  # its steps come to keep the residue
            step = f"( N < {late * modulus} -> M is N + 1 ; M is N + {modulus} )"
            source = self.producer("count", f"@(N,[N|T]) :- {step}, @(M,T).", 0, "S0")
            return [source, self.keep(self.closure("X mod K =:= 1", modulus), "S0", "S1")]
        bodies = [f"X mod K =:= 0, X < {late}", f"( X < {late} ; X * X mod 4 =:= 3 )", f"X // {late} =:= 0"]
        test = self.closure(self.pick([*bodies, f"min(X,{late * modulus}) mod K =:= 1"]), modulus)
        if self.chance(0.3):
            return [self.producer("skip", self.pick(SKIPPERS).format(1), test, 0, "S0")]
        return [self.count(0, 1, "S0"), self.keep(test, "S0", "S1")]

    def failing_filter(self):
        late, fault = self.late, self.random.randrange(6)
        count = self.count(0, 1, "S0")
        if fault == 0:
            return [count, self.keep(self.closure(f"7 mod (X - {late}) =:= 1"), "S0", "S1")]
        if fault == 1:  # a gap between the clauses
            text = "@([X|Xs],[X|Ys]) :- X mod 3 =:= 0, @(Xs,Ys).\n"
            text += f"@([X|Xs],Ys) :- X mod 3 =\\= 0, X =\\= {3 * late + 1}, @(Xs,Ys)."
            return [count, self.producer("gap", text, "S0", "S1")]
        if fault == 2:  # no integers are an endless chain of roots
            text = f"@(N,[N|T]) :- N < {late}, !, M is N + 1, @(M,T).\n"
            text += f"@(N,S) :- M is N + 1, @(M,T), {self.image('X * X + 1', 'T', 'S')}."
            return [count, self.producer("deeper", text, 0, "S1")]
        dry = self.closure(self.pick([f"X < {late}", f"X =\\= {late}" if fault == 3 else "X < 0"]))
        if fault == 3:  # a deadlock
            return [count, self.keep(dry, "[0|S2]", "S1"), self.image("X + 1", "S1", "S2")]
        # No stream at all satisfies the reader of one that has dried up.
        check = f"I < {late + 5}" if fault == 4 else f"X < {late}, X >= I"
        reader = f"@(I,[X|Xs],[X|Ys]) :- {check}, J is I + 1, @(J,Xs,Ys)."
        return [count, self.keep(dry, "S0", "S1"), self.producer("reader", reader, 0, "S1", "S2")]

    def spigot_goals(self, planted):
        """The state is a fraction N/D, and I counts the steps."""
        late, base = self.late, self.pick([2, 3, 10])
        factor = self.pick(["K", "K", "(2 * K + 1)", "K * K", "(K - 2)", "(K mod 3)"][: 4 if planted else 6])
        safe = self.pick([f"Y =:= (N + {self.pick('123')}) // D", "N + 2 < (Y + 1) * D", "D > K * K"])
        first = f"Y is N // D, J is I + 1, L is K + {self.pick('112')}"
        emit = f"Out = [Y|T], M is {base} * (N - Y * D), F is {self.pick(['D', 'D // 2 + 1'])}, @(J,M,F,K,T)"
        absorb = f"M is N * {factor} + {self.pick('012')}, E is D * {factor}, @(J,M,E,L,Out)"
        if planted == DRIES_UP:
            safe = f"I < {late}, {safe}"
        elif planted:
            first += self.pick(
                [f", _ is N // (D * ({late} - I))", f", I =\\= {late}", f", N mod (I - {late}) < 99"]
            )
        head = "@(I,N,D,K,Out)"
        spellings = [
            f"{head} :- {first}, ( {safe} -> {emit} ; {absorb} ).",
            f"{head} :- {first}, {safe}, !, {emit}.\n{head} :- {first}, {absorb}.",
            f"{head} :- {first}, {safe}, {emit}.\n{head} :- {first}, \\+ ( {safe} ), {absorb}.",
        ]
        return [self.producer("spigot", self.pick(spellings), 0, self.pick("125"), self.pick("137"), 1, "S0")]

    def lists_goals(self, planted):
        """A step finds the neighbours of some cells on a ring, sorts them, and keeps some."""
        late, size = self.late, self.random.randint(3, 6)
        near = self.pick(["member(D,[-1,1])", "between(0,1,D)", "member(D,[0,2]), D =\\= X"])
        value = f"(X + D) mod {size}"
        keeps = ["K = S", f"include({self.test()},S,K)", f"exclude({self.test()},S,K)", "reverse(S,K)"]
        keeps += ["findall(Z, ( member(Z,S), \\+ memberchk(Z,L) ), K)"]
        looks = ["length(K,C)", "sum_list(K,C)", "aggregate_all(count, ( member(V,K), memberchk(V,L) ), C)"]
        looks += ["max_list([0|K],C)", "max_list(K,C)", "length(K,W), C is N // W", "msort([N|K],[C|_])"]
        look = self.pick(looks)
        if planted:
            faults = [
                f"\\+ memberchk({late},[N|K])",
                f"findall(U, ( member(U,[N|K]), 1 // (U - {late}) > 1 ), _)",
            ]
            faults += [f"findall(U, between(N,{late},U), [_|_])", f"exclude(<({late}),[N],[_])"]
            look += f", {self.pick(faults)}"
        found = f"findall(Y, ( member(X,[N|L]), {near}, Y is {value} ), All), sort(All,S)"
        text = f"@(L,N,[C|T]) :- {found}, {self.pick(keeps)}, {look}, M is N + 1, @(K,M,T)."
        return [self.producer("step", text, [0, 1], 0, "S0")]

    def series_goals(self, planted):
        source = self.count(self.pick([0, 1]), self.pick([0, 1, 2]), "S0")
        ahead = self.pick(["[1|S1]", "[1|S1]", "[0,1|S1]", "S1"])
        inputs = [self.pick(["S0", "S0", ahead]) for _ in "FG"]
        if planted and self.chance(0.3):
            planted, inputs[0] = "", "S1"
        if planted or self.chance(0.5):
            self.add(DOT)
            longer = (
                f"length(As,N), ( N < {self.late} -> Ds = [G|Bs] ; Ds = Bs )" if planted else "Ds = [G|Bs]"
            )
            body = f"append(As,[F],Cs), {longer}, dot(Cs,Ds,H), @(Fs,Gs,Cs,Ds,Hs)"
            text = f"@([F|Fs],[G|Gs],As,Bs,[H|Hs]) :- {body}."
            return [source, self.producer("convolve", text, *inputs, [], [], "S1")]
        scale = self.producer("scale", "@(K,[X|Xs],[Y|Ys]) :- Y is K * X, @(K,Xs,Ys).", "F", "Gs", "A")
        add = self.producer("add", "@([X|Xs],[Y|Ys],[Z|Zs]) :- Z is X + Y, @(Xs,Ys,Zs).", "A", "B", "Hs")
        text = f"@([F|Fs],[G|Gs],[H|Hs]) :- H is F * G, {scale}, @(Fs,[G|Gs],B), {add}."
        return [source, self.producer("times", text, *inputs, "S1")]
