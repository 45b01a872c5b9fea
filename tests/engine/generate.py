"""Seeded random programs, as text."""

import random

from tests.support import make_program


def random_term(rng, names, depth):
    roll = rng.random()
    if depth == 0 or roll < 0.3:
        return rng.choice(names) if rng.random() < 0.88 else rng.choice(["0", "a"])
    if roll < 0.7:
        return f"s({random_term(rng, names, depth - 1)})"
    return f"c({random_term(rng, names, depth - 1)},{random_term(rng, names, depth - 1)})"


def random_goal(rng, arities, names, depth, deep=1.0):
    name = rng.choice(list(arities))
    arguments = [random_term(rng, names, depth if rng.random() < deep else 0) for _ in range(arities[name])]
    return f"{name}({','.join(arguments)})"


def looping_program(seed):
    """Pure clauses that tend to loop, and a query. Every predicate is coinductive.

    There are one to three predicates, with repeated and body-only variables, conjunctions that share
    variables, and equations (as `=` and as same/2) before and after the recursive calls.
    """
    rng = random.Random(seed)
    arities = {name: rng.choice([1, 1, 2, 2, 3]) for name in "pqr"[: rng.randint(1, 3)]}
    lines = ["same(X,X)."]
    for name, arity in arities.items():
        for _ in range(rng.choice([1, 1, 2])):
            tidy = rng.random() < 0.6  # each argument is a stream or a parameter, passed on in a tail call
            names = list("XYZW"[: rng.randint(max(1, arity - 1 + tidy), arity + 1)])
            head = f"{name}({','.join(random_pattern(rng, names, i, tidy) for i in range(arity))})"
            pool = [n for n in names if n in head] * 4 + ["B"]
            body = [random_goal(rng, arities, pool, 1, 0.2) for _ in range(rng.choice([0, 1, 1, 1, 1, 2, 2]))]
            if tidy and body:
                order = rng.sample(names[:arity], arity) if rng.random() < 0.3 else names[:arity]
                body[-1] = f"{name}({','.join(order)})"
            if rng.random() < 0.2:
                body.insert(rng.choice([0, len(body), len(body)]), random_equation(rng, pool))
            lines.append(f"{head} :- {', '.join(body) or 'true'}.")
    goals = [random_goal(rng, arities, list("ABC"), 1, 0.15) for _ in range(rng.choice([1, 1, 2]))]
    if rng.random() < 0.12:
        goals.append(random_equation(rng, list("ABC")))
    return "\n".join(lines), ", ".join(goals), dict.fromkeys(arities, "coinductive")


def hooked_program(seed):
    """A looping program in which each predicate has a template, and perhaps a success hook."""
    text, goal, kinds = looping_program(seed)
    rng, lines = random.Random(seed), [text]
    for key in [predicate.key for predicate in make_program(text).predicates() if predicate.key[0] in kinds]:
        lines.insert(0, f":- coinductive {key[0]}({','.join(rng.choices('++-', k=key[1]))}).")
        for _ in range(rng.choice([0, 1, 2])):
            goals = [random_goal(rng, dict([key]), ["A", "B", "_", "_", "_"], 1, 0.2) for _ in range(2)]
            lines.append(f"coinductive_success_hook({','.join(goals)}).")
    return "\n".join(lines), goal, kinds


def random_pattern(rng, names, position, tidy):
    if not tidy:
        return random_term(rng, names, 2)
    pattern = names[position]
    for _ in range(rng.choice([0, 1, 1, 1, 2, 3] if position else [1, 1, 2, 3])):
        pattern = rng.choice(
            [f"s({pattern})", f"s({pattern})", f"c({rng.choice([*names, '0', '_'])},{pattern})"]
        )
    return pattern


def random_equation(rng, names):
    left, right = rng.choice(names), random_term(rng, names, 1)
    return rng.choice([f"same({left},{right})", f"{left} = {right}"])


def control_program(seed, cuts):
    """Clauses with disjunction, conditions, negation, arithmetic, and either cuts or declared kinds."""
    rng = random.Random(seed)
    arities = {name: rng.randint(1, 2) for name in "pqrt"}

    def goal(names, callable_, depth):
        roll = rng.random()
        if depth and roll < 0.35:
            a, b, c = (body(names, callable_, depth - 1) for _ in range(3))
            test = a.replace("!", "true")
            return rng.choice([f"({a} ; {b})", f"({test} -> {b} ; {c})", f"\\+ ({test})"])
        if roll < 0.5:
            return f"{rng.choice(names)} = {random_term(rng, [*names, '_', '_'], 1)}"
        if roll < 0.56:
            return f"{rng.choice(['var', 'nonvar'])}({rng.choice(names)})"
        if roll < 0.58:
            return rng.choice(["true", "n(1)", "n(7)"])
        if roll < 0.64:
            number, result = rng.choice(names), rng.choice(names)
            use = rng.choice(
                [f"{result} is ({number} * 2 - 3) mod 4", f"{number} < 2", f"{number} + 1 =:= 2"]
            )
            return f"n({number}), {use}"
        if roll < 0.72 and cuts:
            return "!"
        return random_goal(rng, callable_, names, 1, 0.3) if callable_ else "true"

    def body(names, callable_, depth):
        return ", ".join(goal(names, callable_, depth) for _ in range(rng.randint(1, 2)))

    kinds = {} if cuts else {name: rng.choice(["coinductive", "coinductive", "inductive"]) for name in "pqr"}
    kinds.update({} if cuts else {"p": "coinductive"})
    lines = [f":- {kind} {name}/{arities[name]}." for name, kind in kinds.items()] + ["n(0). n(1). n(2)."]
    for place, (name, arity) in enumerate(arities.items()):
        callable_ = dict(list(arities.items())[place + (rng.random() < 0.4) :])
        for _ in range(rng.randint(1, 3)):
            names = list("XYZ")
            head = random_goal(rng, {name: arity}, names, 1)
            lines.append(f"{head} :- {body(names, callable_, 2)}." if rng.random() < 0.8 else f"{head}.")
        lines += [f"{name}({','.join('_' * arity)})."] * (rng.random() < 0.5)
    return (
        "\n".join(lines),
        f"{random_goal(rng, arities, list('AB'), 1, 0.2)}, {body(list('AB'), arities, 1)}",
        kinds,
    )


def automaton_program(seed):
    """Runs of an automaton whose states are atoms, compounds, open terms and circular terms."""
    rng = random.Random(seed)
    size = rng.randint(3, 14)
    shape = rng.choice(["q{0}", "st({0},{1})", "st({0},_)", "[{1},{1},{0}]"])
    states = [shape.format(number, number % 2) for number in range(size)]
    lines = [":- coinductive run/3, spin/2.", "spin(A,[A,b|T]) :- spin(A,T)."]
    for number, state in enumerate(states):
        for target in [(number + 1) % size] + [rng.randrange(size)] * (rng.random() < 0.3):
            lines.append(f"step({state}, {rng.choice('ab')}, {states[target]}).")
    passed = rng.choice(["K", "K", "L"])
    lines.append(f"run(S,K,[A|T]) :- step(S,A,N), (K = [_|L] -> true ; L = K), run(N,{passed},T).")
    start = rng.choice(
        ["K = k", "spin(a,K)", "spin(a,J), K = [a,b,c|J]", "K = [a,b,c,d]", "spin(a,K), spin(b,W)"]
    )
    return "\n".join(lines), f"{start}, run({states[0]},K,W)", {"run": "coinductive", "spin": "coinductive"}


def list_program(seed):
    """Recursion on closed lists that shrink, or only seem to, directly or through a helper."""
    rng = random.Random(seed)

    def pattern(tails):
        cells = [rng.choice(["a", "E", "_"]) for _ in range(rng.choice([0, 1, 1, 2]))]
        tail = rng.choice([*tails * 4, "[]"])
        return f"[{','.join(cells)}|{tail}]" if cells else tail

    lines = []
    for _ in range(2):
        body = rng.choice(["true", f"h({pattern(['X'])},{pattern(['Y'])})", "h(X,Y)"])
        lines.append(f"h({pattern(['X'])},{pattern(['X', 'Y'])}) :- {body}.")
    for _ in range(rng.randint(1, 2)):
        first, second = pattern(["X"]), pattern(["Y"])
        helper = rng.choice(["true", f"h({rng.choice([first, 'X'])},R)"])
        smaller = rng.choice([first, "X", "Y", "R", "R", pattern(["R"])])
        lines.append(f"p({first},{second}) :- {helper}, p({smaller},{rng.choice([second, 'Y', 'X'])}).")
    lines.append(f"p({pattern(['_'])},{pattern(['_'])}).")
    start = [rng.choice(["[]", "[a]", "[a,a]", "[a,A,a]", "[A,B]", "[a|A]", "B"]) for _ in range(2)]
    return "\n".join(lines), f"p({','.join(start)})", {"p": "coinductive", "h": "coinductive"}
