"""Searches in circular lists and small graphs, on predicates that are declared inductive."""

from tests.spellings.cases import case, truth
from tests.spellings.families.rings import on_ring


def ring(chance, shift):
    """The items that lead into a circular list, and those that repeat."""
    return [[shift + chance.randint(0, 7) for _ in range(chance.randint(low, 4))] for low in (0, 1)]


def membership(chance, shift):
    (lead, loop), wanted = ring(chance, shift), shift + chance.randint(0, 8)
    text = chance.choice(
        [
            "has([X|_],X). has([_|T],X) :- has(T,X).",
            "has([H|T],X) :- (H =:= X -> true ; has(T,X)).",
            "has([H|_],X) :- H =:= X. has([H|T],X) :- \\+ H =:= X, has(T,X).",
        ]
    )
    made = case(text, f"has(_L,{wanted})", truth(wanted in lead + loop), {"has": "inductive"}, "has([],_).")
    return on_ring(chance, made, lead, loop)


def first_above(chance, shift):
    (lead, loop), bound = ring(chance, shift), shift + chance.randint(3, 8)
    text = chance.choice(
        [
            "find([H|T],B,X) :- (H > B -> X = H ; find(T,B,X)).",
            "find([H|_],B,H) :- H > B. find([H|T],B,X) :- H =< B, find(T,B,X).",
        ]
    )
    expected = next(({"X": item} for item in lead + loop if item > bound), None)
    made = case(text, f"find(_L,{bound},X)", expected, {"find": "inductive"}, "find([],_,none).")
    return on_ring(chance, made, lead, loop)


def reachable(start, successors):
    seen, pending = set(), [start]
    while pending:
        seen.add(node := pending.pop())
        pending += set(successors(node)) - seen
    return seen


def graph(chance, _):
    nodes = "abcde"[: chance.randint(3, 5)]
    edges = sorted({(node, chance.choice(nodes)) for node in [*nodes, *chance.sample(nodes, 2)]})
    target, blocked = chance.choice(nodes[1:]), chance.choice([None, chance.choice(nodes[1:])])
    guard, fact = ("\\+ blocked(Z), ", f"blocked({blocked}).") if blocked else ("", "")
    text = f"path(X,X). path(X,Y) :- edge(X,Z), {guard}path(Z,Y). {fact}"
    text += " ".join(f"edge({source},{end})." for source, end in edges)
    found = reachable("a", lambda node: [end for source, end in edges if source == node and end != blocked])
    return case(text, f"path(a,{target})", truth(target in found), {"path": "inductive"}, "path(stop,_).")


def residues(chance, _):
    modulus, step = chance.choice([4, 6, 8, 9]), chance.randint(1, 4)
    target = chance.randrange(modulus)
    text = f"hits(N,N). hits(N,G) :- K is N + {step}, M is K mod {modulus}, hits(M,G)."
    holds = target in reachable(0, lambda n: [(n + step) % modulus])
    return case(text, f"hits(0,{target})", truth(holds), {"hits": "inductive"}, "hits(-1,_).", True)


def search(chance, shift):
    return chance.choice([membership, membership, first_above, graph, graph, residues])(chance, shift)
