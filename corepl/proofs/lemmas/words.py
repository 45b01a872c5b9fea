"""A certificate's claims about producers, in English and as clauses."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import count
from math import inf
from typing import Any, NamedTuple

from ...engine.lazy.producers import as_written
from ...program.database import Program
from ...syntax.writer import format_indicator, format_term, letter_name
from ...terms.core import CONS, NIL, Var
from .claims import INPUT, Certificate, Claim, Label
from .symbolic.definitions import MATCHER
from .types.graphs import FREE, SOME_ATOM, Opaque, Type, extent, includes, is_endless
from .types.ranges import EVERYTHING, Ints, Span, within
from .widening import loosened

_SHOWN = 6


class Noun(NamedTuple):
    term: Any
    head: str
    rest: str = ""


def _a(noun: Noun) -> str:
    return f"{'an' if noun.head[0] in 'aeiou' else 'a'} {noun.head}{noun.rest}"


def listed(items: list[str], word: str = "and") -> str:
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else items[0]


def state(program: Program, certificate: Certificate, is_weak: bool = False) -> tuple[str, str]:
    """Return the lemma in words, and as clauses."""
    widest: list[tuple[Label, Claim]] = []
    for label, claim in certificate.claims.items():
        if (
            not (label.is_producer and claim.success)
            or label.context.phase
            or label.key[0].startswith(MATCHER)
        ):
            continue
        rivals = [other for each, other in widest if each.shape == label.shape]
        if not any(other.call_pattern.covers(claim.call_pattern) for other in rivals):
            widest = [
                (each, other)
                for each, other in widest
                if each.shape != label.shape or not claim.call_pattern.covers(other.call_pattern)
            ]
            widest.append((label, claim))
    writer = _Writer(program)
    stated = [writer.claim(*each, is_weak or certificate.modulus > 1) for each in widest[:_SHOWN]]
    words = "; ".join(sentence for sentence, _ in stated)
    if len(widest) > _SHOWN:
        words += f"; and {len(widest) - _SHOWN} more of the kind"
    searches = {format_indicator(label.key) for label, claim in certificate.claims.items() if claim.is_search}
    words += f"; {listed(sorted(searches))} may search for ever" if searches and is_weak else ""
    clauses = [clause for _, clause in stated]
    if certificate.modulus > 1:
        words += f"; modulo {certificate.modulus} the open goals come round, with a cell of each stream"
        clauses.append(f"comes_round(modulo({certificate.modulus})).")
    for name, forms in writer.grammar.items():
        words += f"; a {name} is {listed([writer.text(form) for form in forms] or ['nothing'], 'or')}"
        clauses.append(f"type({name}, [{', '.join(map(writer.text, forms))}]).")
    return words, "\n".join(clauses)


class _Writer:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._names: dict[Var, str] = {}
        self._parameters: dict[Opaque, Var] = {}
        self._named: dict[Type, str] = {}
        self.grammar: dict[str, list[Any]] = {}

    def text(self, term: Any) -> str:
        return format_term(term, self._program.operators, names=self._names, priority=999)

    def claim(self, label: Label, claim: Claim, is_weak: bool) -> tuple[str, str]:
        assert claim.success is not None
        given, arguments = iter(claim.call_pattern.types), []
        inputs: list[Any] = []
        outputs, every, premises = [], [], []
        for part, variable in zip(label.shape[1:], self._variables(label), strict=True):
            argument = variable
            if part != INPUT:
                outputs.append((variable, self._type(_plainer(claim.success.types[part]))))
            elif _is_single(type_ := next(given)):
                argument = self._forms(type_)[0]
            else:
                noun = self._type(type_)
                every.append(f"{noun.head} {self._names[variable]}{noun.rest}")
                premises.append(self.text((":", variable, noun.term)))
            arguments.append(argument)
            inputs += [argument] if part == INPUT else []
        conditions = list(self._conditions(claim, inputs))
        goal = self.text(as_written((label.shape[0], *arguments)))
        results = [_a(noun) + (f" in {self._names[at]}" if len(outputs) > 1 else "") for at, noun in outputs]
        verb, functor = ("holds of", "holds") if is_weak else ("computes", "computes")
        words = f"{goal} {verb} {listed(results)}" if results else f"{goal} holds"
        words += self._rate(claim, inputs) if len(outputs) == 1 and not is_weak else ""
        if every:
            words = f"for every {listed(every)}{' with ' + listed(conditions) if conditions else ''}, {words}"
        typed = [self.text((":", variable, noun.term)) for variable, noun in outputs]
        head = f"{functor}({', '.join([goal, *typed])})" if typed else goal
        return words, head + (f" :- {', '.join(premises + conditions)}." if premises else ".")

    def _rate(self, claim: Claim, inputs: list[Any]) -> str:
        needs = [
            f"n{f'{lag:+}' if lag else ''} of {self.text(inputs[place])}"
            for (_, place), lag in sorted(claim.lags.items())
        ]
        return f", n cells from {listed(needs)}" if needs and inf not in claim.lags.values() else ""

    def _variables(self, label: Label) -> list[Var]:
        """Make a variable for each argument, named as in the clauses if they name it."""
        own = None if label.in_library else self._program.find(label.key)
        clauses = own.clauses[:10] if own else []
        taken = set(map(letter_name, range(15, 23)))  # for the variables of lambdas
        variables = []
        for place, part in enumerate(label.shape[1:], 1):
            named = [
                name
                for clause in clauses
                for name, variable in (clause.names or {}).items()
                if variable is clause.head[place] and part == INPUT and name[0] != "_"
            ]
            spare = map(letter_name, count(0 if part == INPUT else 23))
            name = next(each for names in (named, spare) for each in names if each not in taken)
            taken.add(name)
            variables.append(Var())
            self._names[variables[-1]] = name
        return variables

    def _conditions(self, claim: Claim, inputs: list[Any]) -> Iterator[str]:
        """Yield what the claim asks of sizes, beyond their types."""
        types = claim.call_pattern.types
        sizes = [
            term if type_.is_integer else ("size", term) for term, type_ in zip(inputs, types, strict=True)
        ]
        for (i, j), span in claim.call_pattern.gaps.items():
            left, right = (0, 0) if i == j else extent(types[i]) or EVERYTHING, extent(types[j]) or EVERYTHING
            implied = (right[0] - left[1], right[1] - left[0])
            size = self.text(sizes[j] if i == j else ("-", sizes[j], sizes[i]))
            if span[0] == span[1] and not within(implied, span):
                yield f"{size} =:= {span[0]}"
                continue
            if span[0] > implied[0]:
                yield f"{size} >= {span[0]}"
            if span[1] < implied[1]:
                yield f"{size} =< {span[1]}"

    def _type(self, node: Type) -> Noun:
        """Name exactly this type, but for which of its parts are lazy."""
        if node in self._named:
            return Noun(self._named[node], self._named[node])
        leaves = self._leaves(node)
        if len(leaves) == 1 and not node.compounds:
            return leaves[0]
        if [leaf.term for leaf in leaves] == ["integer", "float"] and not node.compounds:
            return Noun("number", "number")
        if leaves and not node.compounds and all(leaf.head == "constant" for leaf in leaves):
            forms = self._forms(node)
            return Noun(("one_of", *forms), "value", f" in {{{', '.join(map(self.text, forms))}}}")
        if len(node.compounds) == 1 and (familiar := self._familiar(node)):
            return familiar
        below = [child for children in node.compounds.values() for child in children]
        if len(node.compounds) == 1 and not leaves and not any(node in child.nodes() for child in below):
            form = self._forms(node)[0]
            return Noun(form, "term", f" of the form {self.text(form)}")
        for other, name in self._named.items():
            if includes(other, node) and includes(node, other):
                return Noun(name, name)
        stem = "tree" if is_endless(node) else "term"
        name = self._named[node] = f"{stem}{len(self._named) + 1}"
        self.grammar[name] = self._forms(node)
        return Noun(name, name)

    def _familiar(self, node: Type) -> Noun | None:
        ((key, children),) = node.compounds.items()
        if not children or children[-1] is not node or node.floats:
            return None
        if key == ("s", 1) and not node.constants and node.ints and node.ints[:2] == (0, 0):
            return Noun("peano", "Peano number")
        if key[1] == 1 and not node.has_leaves:
            name = self.text(key[0])
            return Noun(("endless", key[0]), "infinite term", f" {name}({name}(...))")
        if key == (CONS, 2) and not node.ints and node.constants <= {NIL} and node not in children[0].nodes():
            element, kind = self._type(children[0]), "list" if node.constants else "stream"
            return Noun((kind, element.term), kind, f" of {element.head}s{element.rest}")
        return None

    def _forms(self, node: Type) -> list[Any]:
        compounds = [(key[0], *[self._type(c).term for c in each]) for key, each in node.compounds.items()]
        return [leaf.term for leaf in self._leaves(node)] + compounds

    def _leaves(self, node: Type) -> list[Noun]:
        found = _integers(node.ints) if node.ints else []
        if node.floats:
            found.append(_floats(node.floats))
        for leaf in sorted(node.constants, key=repr):
            if leaf in (FREE, SOME_ATOM):
                found.append(Noun("var", "free variable") if leaf == FREE else Noun("atom", "atom"))
            elif isinstance(leaf, Opaque):
                found.append(Noun(self._parameters.setdefault(leaf, Var()), "variable"))
                self._names[found[-1].term] = f"P{leaf.number + 1}"
            else:
                found.append(Noun(leaf, "constant", f" {self.text(leaf)}"))
        return found


def _plainer(type_: Type) -> Type:
    wider = loosened(type_)
    return wider if is_endless(wider) == is_endless(type_) else type_


def _is_single(type_: Type) -> bool:
    """Tell whether a type has one value, but for the names of a lambda's variables."""
    for node in type_.nodes():
        numbers = [span for span in (node.ints, node.floats) if span]
        if len(numbers) + len(node.constants) + len(node.compounds) != 1 or node.lazy:
            return False
        if any(span[0] != span[1] for span in numbers) or node.constants & {FREE, SOME_ATOM}:
            return False
    return True


def _integers(values: Ints) -> list[Noun]:
    if values.listed and (values.is_sparse or values.step == 0):
        return [Noun(value, "constant", f" {value}") for value in sorted(values.listed)]
    low, high, step, rest, _ = values
    words = ("" if high == inf else f" =< {high}") if low == -inf else f" from {low} to {high}"
    words = f" >= {low}" if low != -inf and high == inf else words
    term: Any = ("between", *[{inf: "inf", -inf: ("-", "inf")}.get(end, end) for end in (low, high)])
    term = term if words else "integer"
    if step > 1:
        term, words = ("congruent", term, rest, step), f"{words} ({rest} modulo {step})"
    return [Noun(term, "integer", words)]


def _floats(span: Span) -> Noun:
    if span[0] == span[1]:
        return Noun(span[0], "float", f" {span[0]}")
    if span == (-sys.float_info.max, sys.float_info.max):
        return Noun("float", "float")
    return Noun(("between", *span), "float", f" from {span[0]} to {span[1]}")
