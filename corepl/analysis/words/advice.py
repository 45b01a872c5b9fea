"""What is said of a predicate beside its productivity: universality, caveats and advice."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...program.clause import Clause
from ...program.database import Program
from ...program.hooks import HOOK, hook_arity
from ...program.kinds import needs_ancestors
from ...terms.core import Key
from ...terms.walk import variables
from ..findings import Finding, Undecided, Unproductive
from ..rewriting.links import Link, is_meta_call
from .fragments import listing, place_of, predicates, variable_names

_NO_GUARD = {("true", 0), ("otherwise", 0), ("=", 2)}


def body_only(clause: Clause) -> tuple[str, ...]:
    """The variables of the body that the head lacks. A clause is universal if there are none."""
    in_head = set(variables(clause.head))
    missing = [variable for variable in variables(clause.body) if variable not in in_head]
    names = variable_names(clause) if missing else {}
    return tuple(dict.fromkeys(names.get(variable, "_") for variable in missing))


def _outside(program: Program, links: Sequence[Link]) -> list[Key]:
    """What the links call that has no clauses in the program, meta-calls aside."""
    targets = dict.fromkeys(link.target for link in links)
    return [key for key in targets if key and not program.find(key) and not is_meta_call(key)]


def caveats(program: Program, links: Sequence[Link], finding: Finding) -> Iterator[str]:
    outside = _outside(program, links)
    if guards := [called for called in outside if program.is_known(called) and called not in _NO_GUARD]:
        effect = (
            "they may stop the loop when the program runs, but rewriting does not wait for them"
            if finding.status == "no"
            else "they are taken to end, and to bind nothing"
        )
        yield f"Built-ins are outside the theory ({predicates(guards)}): {effect}."
    if missing := [called for called in outside if not program.is_known(called) and called not in _NO_GUARD]:
        yield f"It calls {predicates(missing)}, which the program does not define: rewriting stops there."
    if unknown := [link.clause for link in links if link.goal is None and link.target is None]:
        yield f"A goal in {place_of(unknown)} is not known until run time, which is outside the theory."


def declared_caveats(program: Program, key: Key) -> Iterator[str]:
    """How its declarations and hooks take it outside the theory."""
    predicate = program.predicate(key)
    if predicate.dynamic:
        yield "It is dynamic: this holds for the clauses that it has now."
    if template := predicate.template:
        yield f"Its loops close on the + arguments of ({','.join(template)}) alone; rewriting reads them all."
    if needs_ancestors(program, key) and (arity := hook_arity(program, key)):
        yield f"{HOOK}/{arity} decides whether its loops close, which is outside the theory."
    if "flexible" in predicate.declarations:
        yield "It is flexible: its goals also need finite proofs with the coclauses, analysed as co/1."


def advice(
    links: Sequence[Link],
    finding: Finding,
    kind: str,
    not_universal: Sequence[tuple[Clause, tuple[str, ...]]],
) -> Iterator[str]:
    if isinstance(finding, Unproductive):
        yield from _for_loop(links, finding)
    elif isinstance(finding, Undecided):
        if finding.cycle:
            yield "Give the cycle an argument that loses a constructor each time, such as a counter s(N)."
        if finding.unknown_calls:
            yield "Write the goal out in the clause, so that it can be followed."
    if finding.status == "no" and kind == "coinductive":
        yield "If it is meant for finite proofs only, declare it inductive: it then never succeeds by a loop."
    if not_universal and kind == "coinductive":
        names = listing(name for _, missing in not_universal for name in missing)
        where = place_of(clause for clause, _ in not_universal)
        yield f"To make it universal, use only variables of the head in {where}: the head lacks {names}."


def _for_loop(links: Sequence[Link], finding: Unproductive) -> Iterator[str]:
    clause = finding.first.clause
    if not finding.in_loop:
        yield f"Mend the loop that it reaches, or change the call in {place_of([clause])}."
        return
    yield (
        f"Guard the recursion in {place_of([clause])}: the head should have a constructor that no step of "
        "the loop puts back, as in p([X|T]) :- p(T)."
    )
    if any(link.clause is clause and link.target == ("=", 2) for link in links):
        yield "Only the head guards a clause: move the pattern from the = goal into the head."
    elif not finding.first.walked and set(variables(finding.first.goal)) - set(variables(clause.head)):
        yield "An argument that another goal computes is no guard: rewriting does not wait for that goal."
