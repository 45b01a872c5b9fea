"""Seeded random pipelines. Some have a planted late fault, and others fail by chance."""

import random
from typing import NamedTuple

OPPOSITE = {"<": ">=", ">": "=<", "=<": ">", ">=": "<", "=:=": "=\\=", "=\\=": "=:="}
LATE = (12, 30)  # the step at which a planted fault shows
FAILS, DRIES_UP = "fails", "dries up"  # an error or a deadlock counts as the first, and an end as the second

SIDE_GOALS = {
    "digits": "digits(N,N) :- N < 10.\ndigits(N,S) :- N >= 10, M is N // 10, digits(M,R), S is R + N mod 10.",
    "triangle": "triangle(N,S) :- K is N mod 5, total(K,S).\ntotal(0,0).\n"
    "total(N,S) :- N > 0, M is N - 1, total(M,R), S is R + N.",
    "climb": "climb(N,S) :- K is N mod 4, rise(K,4,S).\nrise(N,N,0) :- !.\n"
    "rise(I,N,S) :- J is I + 1, rise(J,N,R), S is R + I.",
    "hop": "hop(N,S) :- K is N mod 6, by_two(K,S).\nby_two(0,0) :- !.\n"
    "by_two(N,S) :- M is N - 2, by_two(M,S).",
}
PEANO = "add(0,Y,Y).\nadd(s(X),Y,s(Z)) :- add(X,Y,Z).\nvalue(0,0).\nvalue(s(X),N) :- value(X,M), N is M + 1."
ADD_ROWS = "rows([],[],[]).\nrows([X|Xs],[Y|Ys],[Z|Zs]) :- Z is X + Y, rows(Xs,Ys,Zs)."


class Sample(NamedTuple):
    text: str
    goals: str
    streams: list[str]  # the variables of the goals
    outputs: dict[str, tuple[int, ...]]  # for each producer, the places that it produces
    planted: str  # FAILS, DRIES_UP or nothing
    family: str = "pipeline"


class Maker:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.clauses, self.outputs = {}, {}

    def chance(self, share):
        return self.random.random() < share

    def add(self, *texts):
        self.clauses.update(dict.fromkeys(texts))

    def name(self, stem, *places):
        name = f"{stem}{len(self.outputs)}"
        self.outputs[name] = places
        return name

    def sample(self):
        planted = self.chance(0.3)
        sources = [self.numbers] * 4 + [self.machine, self.peano, self.lists, self.lists]
        if not planted and self.chance(0.06):
            return Sample(*self.finish([self.tree("S0")], ["S0"]), "")
        source, fault = self.faulty("S0") if planted else (self.pick(sources)("S0"), "")
        streams, goals = ["S0"], [source]
        stages = self.pick([0, 0, 1, 1, 2])
        feedback = stages and self.chance(0.4)
        for number in range(1, stages + 1):
            inputs = [streams[-1], self.pick(streams)]
            if feedback and number == 1:
                ahead = ",".join(self.pick("0112") for _ in range(self.pick([0, 1, 1, 2, 3])))
                inputs[self.pick([0, 0, 1])] = f"[{ahead}|S{stages}]" if ahead else f"S{stages}"
            streams.append(f"S{number}")
            stage = self.pick([self.map, self.scan, self.zip, self.merge, self.gear, self.gear, self.other])
            goals.append(stage(*inputs, streams[-1]))
        return Sample(*self.finish(goals, streams), fault)

    def finish(self, goals, streams):
        return "\n".join(self.clauses) + "\n", ", ".join(goals), streams, self.outputs

    def expression(self, names, depth=2):
        if depth == 0 or self.chance(0.15):
            return self.pick([*names, *names, *names, "1", "2", "3"])
        x, y = self.expression(names, depth - 1), self.expression(names, depth - 1)
        small = self.random.randint(2, 5)
        usual = [
            f"{x} + {y}",
            f"{x} - {y}",
            f"{x} + 1",
            f"{x} + {small}",
            f"{small} * {x}",
            f"{x} mod {small}",
        ]
        rarer = [f"{x} // {small}", f"abs({x})", f"min({x},{y})", f"max({x},{y})", f"- {x}", f"{x} * {y}"]
        rarer += [f"{x} div {small}", f"{x} rem {small}", f"gcd({x},{y})", f"{x} >> 1", f"{x} /\\ 7"]
        risky = [f"{x} // {y}", f"{x} mod {y}", f"{x} // (abs({y}) + 1)", f"{x} / {small}", f"{x} div -3"]
        risky += [f"{x} rem {y}", f"{x} xor {y}", f"sign({x})", f"{x} ^ 2", f"{x} * 1.5", f"1 / {x}"]
        return f"({self.pick(self.pick([usual] * 7 + [rarer] * 4 + [risky]))})"

    def cases(self, names, heads, bodies):
        """Two ways on, under a test and its opposite. Now and then the two leave a gap."""
        x, test = self.expression(names, 1), self.pick(list(OPPOSITE))
        y = self.pick([*names, "0", "1", str(self.random.randint(2, 25))])
        other = self.pick(list(OPPOSITE)) if self.chance(0.15) else OPPOSITE[test]
        style = self.random.randrange(5)
        if style == 0 and heads[0] == heads[1]:
            self.add(f"{heads[0]} :- ( {x} {test} {y} -> {bodies[0]} ; {bodies[1]} ).")
        elif style == 1:
            self.add(f"{heads[0]} :- {x} {test} {y}, !, {bodies[0]}.", f"{heads[1]} :- {bodies[1]}.")
        else:
            guard = f"\\+ {x} {test} {y}" if style == 2 else f"{x} {other} {y}"
            self.add(f"{heads[0]} :- {x} {test} {y}, {bodies[0]}.", f"{heads[1]} :- {guard}, {bodies[1]}.")

    def function(self, names, result):
        if self.chance(0.85):
            return f"{result} is {self.expression(names)}"
        name = self.pick(["digits", "triangle", "climb"] * 3 + ["hop"])
        self.add(SIDE_GOALS[name])
        return f"{name}({self.pick(names)},{result})"

    def numbers(self, out):
        names = ["A", "B"][: self.pick([1, 1, 2])]
        name = self.name("p", len(names) + 1)
        following = self.name("q", len(names) + 1) if self.chance(0.15) else name
        state, new = ",".join(names), ",".join(each + "1" for each in names)
        by_equation = self.chance(0.2)

        def body():
            steps = [f"A1 is A + {self.pick('1123')}" if self.chance(0.5) else self.function(names, "A1")]
            steps += [self.function(names, "B1")] * (len(names) - 1) + [self.function(names, "X")]
            return ", ".join(steps + ["Out = [X|T]"] * by_equation + [f"{following}({new},T)"])

        head = f"{name}({state},{'Out' if by_equation else '[X|T]'})"
        if self.chance(0.5):
            self.add(f"{head} :- {body()}.")
        else:
            self.cases(names, [head, head], [body(), body()])
        if following != name:
            self.add(f"{following}({state},{self.pick(['T', '[A|T]'])}) :- {name}({state},T).")
        return f"{name}({','.join(str(self.random.randint(-2, 6)) for _ in names)},{out})"

    def machine(self, out):
        name, states = self.name("m", 3), self.pick([["a", "b", "c", "d"], ["1", "2", "4", "7"]])
        known = states[: self.pick([3, 4, 4, 4])]
        self.add(*[f"move({state},{self.pick(states)},{self.pick('0123')})." for state in known])
        self.add(
            f"{name}(S,N,[X|T]) :- move(S,R,K), M is N + K, {self.function(['M', 'K'], 'X')}, {name}(R,M,T)."
        )
        return f"{name}({states[0]},0,{out})"

    def peano(self, out):
        name = self.name("n", 2)
        step = self.pick(["Y = s(X)", "add(X,s(0),Y)", "add(s(s(0)),X,Y)", "add(X,0,s(Y))", "add(0,s(X),Y)"])
        self.add(PEANO, f"{name}(X,[N|T]) :- value(X,N), {step}, {name}(Y,T).")
        size = self.pick([0, 1, 2, 20])
        return f"{name}({'s(' * size}0{')' * size},{out})"

    def lists(self, out):
        name = self.name("l", 3)
        self.add(ADD_ROWS)
        steps = [
            "K = [N|L]",
            "append(L,[N],K)",
            "L = [H|R], append(R,[H],K)",
            "reverse([N|L],K)",
            "L = [_|K]",
        ]
        steps += ["append(L,[0],R), rows([0|L],R,K)", "append(L,[0],R), rows([0,0|L],R,K)", "msort([N|L],K)"]
        steps += ["( L = [_,_,_|_] -> K = [] ; K = [N|L] )", "L = [H,I|R], append(R,[I,N,H],K)"]
        looks = ["length(L,X)", "sum_list(L,X)", "max_list(L,X)", "last(L,X)", "L = [X|_]", "nth0(1,L,X)"]
        looks += ["length(L,C), J is N mod C, nth0(J,L,X)", "length(K,C), X is 9 // C", "nth0(N,L,X)"]
        self.add(f"{name}(L,N,[X|T]) :- {self.pick(steps)}, {self.pick(looks)}, M is N + 1, {name}(K,M,T).")
        return f"{name}({list(range(self.pick([0, 1, 2, 2, 3, 20])))},0,{out})"

    def faulty(self, out):
        name, late = self.name("f", 2), self.random.randint(*LATE)
        head, on = f"{name}(N,[N|T])", f"M is N + 1, {name}(M,T)"
        faults = [
            [f"{head} :- N < {late}, {on}."],
            [f"{head} :- N =\\= {late}, {on}."],
            [f"{head} :- N < {late}, {on}.", f"{head} :- N > {late}, {on}."],
            [f"{name}(N,[X|T]) :- X is 100 // (N - {late}), {on}."],
            [f"{name}(N,[X|T]) :- X is 7 mod (N * N - {late * late}), {on}."],
            [f"{head} :- ( N < {late} -> M is N + 1 ; M = done ), {name}(M,T)."],
            [f"{head} :- N > {late}, !, N < 0, {on}.", f"{head} :- {on}."],
            [f"{head} :- J is N mod {late + 1}, nth0(J,{list(range(late))},_), {on}."],
            [f"{name}(N,[X|T]) :- Y is 1 / max(1,N - {late}), X is Y mod 2, {on}."],
        ]
        droughts = [
            [f"{name}({late},[]) :- !.", f"{head} :- {on}."],
            [f"{head} :- N < {late}, !, {on}.", f"{name}(N,T) :- {on}."],
            [
                f"{head} :- K is {late} - N, wait(K), {on}.",
                "wait(0) :- !.",
                "wait(K) :- J is K - 1, wait(J).",
            ],
        ]
        self.add(*(clauses := self.pick(faults + droughts)))
        return f"{name}(0,{out})", FAILS if clauses in faults else DRIES_UP

    def tree(self, out):
        name = self.name("t", 2)
        sides = [f"{self.function(['N'], each)}, " for each in ("X", "A", "B")]
        self.add(f"{name}(N,node(X,L,R)) :- {''.join(sides)}{name}(A,L), {name}(B,R).")
        return f"{name}(1,{out})"

    def map(self, first, _, out):
        self.outputs["map"] = (3,)
        closure = f"g{len(self.clauses)}"
        self.add("map(G,[X|Xs],[Y|Ys]) :- call(G,X,Y), map(G,Xs,Ys).")
        if self.chance(0.6):
            self.add(f"{closure}(K,X,Y) :- {self.function(['X', 'K'], 'Y')}.")
        else:
            self.cases(["X"], [f"{closure}(K,X,Y)"] * 2, [self.function(["X", "K"], "Y") for _ in "12"])
        return f"map({closure}({self.pick('0123')}),{first},{out})"

    def scan(self, first, _, out):
        name = self.name("scan", 3)
        self.add(
            f"{name}(S,[X|Xs],[{self.pick('SR')}|Ys]) :- {self.function(['S', 'X'], 'R')}, {name}(R,Xs,Ys)."
        )
        return f"{name}(1,{first},{out})"

    def zip(self, first, second, out):
        name = self.name("zip", 3)
        self.add(*[f"{name}([],[],[])."] * self.chance(0.3))
        self.add(f"{name}([X|Xs],[Y|Ys],[Z|Zs]) :- {self.function(['X', 'Y'], 'Z')}, {name}(Xs,Ys,Zs).")
        return f"{name}({first},{second},{out})"

    def merge(self, first, second, out):
        name = self.name("merge", 3)
        heads = [f"{name}([X|Xs],[Y|Ys],[{each}|Zs])" for each in "XY"]
        self.cases(["X", "Y"], heads, [f"{name}(Xs,[Y|Ys],Zs)", f"{name}([X|Xs],Ys,Zs)"])
        return f"{name}({first},{second},{out})"

    def gear(self, first, _, out):
        """It looks at some cells, puts some back, and makes some."""
        name, seen = self.name("gear", 2), ["X", "Y", "Z"][: self.pick([1, 1, 2, 2, 3])]

        def way():
            back, made = seen[self.random.randint(1, len(seen)) :], self.pick([1, 1, 1, 1, 2, 2, 3, 0])
            rest = f"[{','.join(back)}|Xs]" if back else "Xs"
            output = f"[{','.join(self.pick(seen) for _ in range(made))}|T]" if made else "T"
            return f"{name}([{','.join(seen)}|Xs],{output})", f"{name}({rest},T)"

        if self.chance(0.6):
            self.add("{} :- {}.".format(*way()))
        else:
            self.cases(seen, *zip(way(), way(), strict=True))
        return f"{name}({first},{out})"

    def other(self, first, second, out):
        name = self.name("mix", 3)
        if self.chance(0.5):
            self.add(f"{name}([X|Xs],Ys,[X|Zs]) :- {name}({self.pick(['Ys,Xs', 'Ys,Xs', 'Ys,Ys'])},Zs).")
            return f"{name}({first},{second},{out})"
        self.outputs["copies"] = (4,)
        self.add("copies(0,_,T,T).", "copies(N,X,T,[X|R]) :- N > 0, M is N - 1, copies(M,X,T,R).")
        count = self.pick(["X mod 3 + 1", "X mod 2 + K", "K", "X mod 2"])
        self.add(f"{name}(K,[X|Xs],Out) :- N is {count}, copies(N,X,Rest,Out), {name}(K,Xs,Rest).")
        return f"{name}({self.pick('0112')},{first},{out})"
