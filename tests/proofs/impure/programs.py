"""Seeded random programs on streams, with declarations, tests, arithmetic, cuts, effects and findall/3."""

import random
from typing import NamedTuple

HELPERS = {
    "n(": "n(0). n(1). n(2).",
    "edge(": "edge(0,1). edge(1,0). edge(1,2).",
    "sign(": "sign(0,S) :- !, S = 0.\nsign(_,1).",
    "known(": "known(X) :- nonvar(X).",
    "tick(": "tick(N) :- flag(c,M,M+1), N is M mod 2.",
    "say(": "say(X) :- n(X), write(X).",
    "item(": ":- dynamic item/1.\nitem(0). item(1).",
    "live(": ":- coinductive live/1.\nlive(S) :- hop(S,T), live(T).\nhop(0,1). hop(1,0). hop(1,2).",
}
PURE = ["n({a})", "edge({a},{b})", "edge({a},{b})", "{a} = {k}", "{a} = {b}", "( {a} = 0 ; {a} = {k} )"]
TESTS = [
    *("integer({a})", "var({a})", "nonvar({a})", "atomic({a})", "known({a})", "nonvar({t})"),
    *("{a} == {k}", "{a} \\== {b}", "{a} \\= {k}", "{t} \\= [{k}|_]", "memberchk({a},[1,0])"),
    *("{a} < 2", "{a} >= 0", "{a} =< {b}", "{b} is ({a}+1) mod 3", "{b} is 1-{a}", "{b} is {k}"),
    *("{b} is ({a}+1) mod 2", "between(0,1,{a})", "plus({a},{b},2)", "arg(1,{t},{a})", "sign({a},{b})"),
]
CONTROL = [
    *("\\+ edge({a},2)", "\\+ edge({a},_)", "\\+ \\+ n({a})", "\\+ {a} = {k}", "once(n({a}))"),
    *(
        "( {a} > 0 -> {b} = 0 ; {b} = 1 )",
        "( edge({a},{b}) -> true ; {b} = 0 )",
        "( {a} = {k} -> true ; true )",
    ),
    *(
        "findall(Z,edge({a},Z),[{b}|_])",
        "findall(Z,edge(Z,{a}),Zs), length(Zs,{b})",
        "forall(edge({a},Z),Z < 2)",
    ),
    *("( {a} = {k}, !, fail ; true )", "item({a})", "\\+ item({a})"),
]
CHECKS = ["live({a})", "live(0)", "forall(edge({a},Z),live(Z))", "( live({a}) -> {b} = 0 ; {b} = 1 )"]
EFFECTS = [
    "tick({a})",
    "say({a})",
    "write(x)",
    "( write(y), fail ; true )",
    "retract(item({a}))",
    "assertz(item(2))",
]


class Case(NamedTuple):
    text: str
    goal: str
    like_prolog: bool  # it declares no kind, and no cut or negation stands over a predicate that recurs


def impure_program(seed):
    rng = random.Random(seed)
    declares = rng.random() < 0.65
    goals = (
        PURE * 3 + TESTS + CONTROL * (rng.random() < 0.6) + EFFECTS * (rng.random() < 0.3) + CHECKS * declares
    )
    cuts_generators = declares or rng.random() < 0.2
    # An argument is a stream (s) or an element (e).
    shapes = {
        name: rng.choice(["s", "s", "s", "es", "es", "ss", "e"]) for name in "pqr"[: rng.choice([1, 2, 2, 3])]
    }

    def side_goal(elements, streams):
        a, b = rng.choice(elements), rng.choice(elements)
        return rng.choice(goals).format(a=a, b=b, k=rng.randrange(3), t=rng.choice(streams))

    def element(names):
        return rng.choice(names) if rng.random() < 0.7 else str(rng.randrange(2))

    def stream(tail, elements, lengths):
        cells = [element(elements) for _ in range(rng.choice(lengths))]
        return f"[{','.join(cells)}|{tail}]" if cells else tail

    def call(name, elements, tails, lengths):
        tails = iter(tails)
        arguments = [
            element(elements) if s == "e" else stream(next(tails), elements, lengths) for s in shapes[name]
        ]
        return f"{name}({','.join(arguments)})"

    def clause(name):
        if rng.random() < 0.15:
            head = call(name, ["A", "_"], rng.choice([["[]", "[]"], ["_", "_"]]), [0, 0, 1])
            return rng.choice([f"{head}.", f"{head} :- !, fail.", f"{head} :- {side_goal(['A'], ['_'])}, !."])
        head = call(name, ["A", "A", "B"], "TU", [1, 1, 1, 1, 2, 0])
        elements = [each for each in "AB" if each in head] * 2 + ["C"]
        body = [side_goal(elements, "T") for _ in range(rng.choice([0, 0, 1, 1, 1, 2]))]
        body += ["!"] * (rng.random() < 0.15)
        callee = name if rng.random() < 0.8 else rng.choice(list(shapes))
        body.append(call(callee, elements, "TU", [0] * 8 + [1]))
        if rng.random() < 0.15:
            body.append(rng.choice([side_goal(elements, "T")] * 3 + ["!"] * cuts_generators))
        if cuts_generators and rng.random() < 0.04:
            body.insert(0, f"\\+ {call(rng.choice(list(shapes)), elements, '__', [0, 1])}")
        return f"{head} :- {', '.join(body)}."

    lines = []
    for name, shape in shapes.items():
        if declares and (kind := rng.choice(["coinductive"] * 8 + ["inductive", None])):
            lines.append(f":- {kind} {name}/{len(shape)}.")
        lines += [clause(name) for _ in range(rng.choice([1, 1, 2]))]
    asked = [
        call(rng.choice(list(shapes)), ["0", "1", "E"], rng.choice(["XY", "XY", "YX"]), [0, 0, 1])
        for _ in range(rng.choice([1, 1, 2]))
    ]
    if rng.random() < 0.25:
        asked.append(f"X = [{'_,' * rng.randrange(4)}F|W], {side_goal(['F'], 'W')}")
    if rng.random() < 0.1:
        asked.insert(0, side_goal(["E"], "X"))
    if rng.random() < 0.1:
        wrappers = ["findall(X,{},L)"] + ["once({})", "\\+ {}", "\\+ \\+ {}"] * cuts_generators
        asked[0] = rng.choice(wrappers).format(f"({asked[0]})")
    goal = ", ".join(asked)
    used = " ".join([*lines, goal])
    used += " n(" * ("say(" in used)
    lines += [text for name, text in HELPERS.items() if name in used]
    return Case("\n".join(lines), goal, not cuts_generators)
