"""Ground checks on predicates that are declared coinductive."""

from tests.spellings.cases import case, moved, truth
from tests.spellings.families.rings import on_ring

HORIZON = 100  # Every guard here that ever fails does so within this many steps.


def checked(text, query, holds, dead, natural=False):
    name = query.partition("(")[0]
    return case(text, query, truth(holds), {name: "coinductive"}, dead, natural)


def drifting(chance, shift):
    step, start = chance.choice([1, 1, 2, 3, -1, -2]), shift + chance.randint(0, 8)
    bound, modulus = start + chance.choice([-7, -4, -1, 2, 5, 9]), chance.randint(2, 3)
    guard, passes = chance.choice(
        [
            (f"N >= {bound}", lambda n: n >= bound),
            (f"N < {bound}", lambda n: n < bound),
            (f"N =\\= {bound}", lambda n: n != bound),
            (f"\\+ N =:= {bound}", lambda n: n != bound),
            (f"N mod {modulus} =:= {start % modulus}", lambda n: n % modulus == start % modulus),
        ]
    )
    holds = all(passes(start + step * turn) for turn in range(HORIZON))
    text = f"safe(N) :- {guard}, M is {moved('N', step)}, safe(M)."
    dead = f"safe({start - 3 * step})."
    return checked(text, f"safe({start})", holds, dead, step > 0)


def racing(chance, shift):
    behind, lead = shift + chance.randint(0, 3), chance.randint(1, 6)
    slow, fast = chance.choice([(1, 1), (1, 2), (2, 3), (2, 1), (3, 1)])
    text = f"ahead(A,B) :- A < B, C is A + {slow}, D is B + {fast}, ahead(C,D)."
    return checked(text, f"ahead({behind},{behind + lead})", slow <= fast, "ahead(-1,_).", True)


def wrapping(chance, shift):
    top, step = shift + chance.randint(2, 7), chance.randint(1, 2)
    start, banned = shift + chance.randint(0, 2), shift + chance.randint(1, 11)
    seen, state = set(), start
    while state not in seen:
        seen.add(state)
        state = state + step if state < top else shift
    guard = chance.choice([f"N =\\= {banned}", f"\\+ N =:= {banned}"])
    text = f"safe(N) :- {guard}, (N < {top} -> M is N + {step} ; M = {shift}), safe(M)."
    return checked(text, f"safe({start})", banned not in seen, "safe(-1).", True)


def instances(chance, _):
    """Each constructor has an instance if its arguments do, so a type has one if all its leaves do."""
    leaf = chance.choice(["int", "int", "fun"])
    rule, shape = chance.choice(
        [
            ("eq(bush(A)) :- eq(A), eq(bush(bush(A))).", "bush({})"),
            ("eq(nest(A)) :- eq(A), eq(nest(pair(A,A))).", "nest({})"),
            ("eq(rose(A)) :- eq(A), eq(pair(A,rose(A))).", "rose({})"),
        ]
    )
    text = f"eq(int). eq(pair(A,B)) :- eq(A), eq(B). {rule}"
    argument = chance.choice([shape, shape, f"pair(int,{shape})", shape.format("pair({},int)")]).format(leaf)
    return checked(text, f"eq({argument})", leaf == "int", "eq(stop).")


def climbing(chance, _):
    shape, start = chance.choice(["s(A)", "f(A,b)", "[x|A]"]), chance.choice(["z", "g(z)"])
    return checked(f"up(A) :- up({shape}).", f"up({start})", True, "up(stop).")


def every(chance, shift):
    items = [shift + chance.randint(1, 9) for _ in range(chance.randint(1, 5))]
    bound = shift + chance.randint(0, 3)
    text = "above([H|T],B) :- H > B, above(T,B)."
    return on_ring(chance, checked(text, f"above(_L,{bound})", min(items) > bound, "above([],_)."), [], items)


def check(chance, shift):
    shapes = [*[drifting] * 4, racing, *[wrapping, instances] * 2, climbing, every]
    return chance.choice(shapes)(chance, shift)
