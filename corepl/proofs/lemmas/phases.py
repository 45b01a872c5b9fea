"""Turns a weak lemma into a productive one, where the tests of its filters come round.

    from(0, Ns), filter(by_seven, Ns, Ms)

For all that a stream of integers says, the filter may skip every cell. But a type can say more: a cell that
is 0 modulo 7, then one that is 1, and so on round. So each producer's claim is split into *phases*, one for
each residue of its state and each place in the types of its inputs. The phases of the filter form a cycle on
which one of them makes a cell, and the checker needs no more than that.

Nothing rests on this file: ``checker.py`` decides whether the result is a proof.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace
from math import gcd, lcm

from .cases import Cases
from .claims import Certificate, Label
from .resting import Resting
from .symbolic.definitions import Definitions
from .symbolic.patterns import Pattern
from .symbolic.world import Division, Work
from .types.graphs import Stuck, Type, union
from .types.ranges import Ints, ints

_MAX_MODULUS = 400
_FEW_VALUES = 16  # an integer with no more than these has a phase for each


def modulus_for(divisions: Iterable[Division]) -> int:
    """Guess a modulus whose residues decide the tests. Of a quotient, they tell only a part."""
    remainders = quotients = 1
    for divisor, is_quotient in sorted(each for each in divisions if each.divisor):
        more = (remainders, lcm(quotients, divisor)) if is_quotient else (lcm(remainders, divisor), quotients)
        if more[0] * more[1] <= _MAX_MODULUS:
            remainders, quotients = more
    return remainders * quotients


def in_phases(
    definitions: Definitions,
    resting: Resting,
    weak: Certificate,
    stalling: list[Label],
    modulus: int,
    work: Work,
) -> Certificate:
    """Return the certificate with a claim for each phase that the resting goals come to."""
    searches = {label.key for label, claim in weak.claims.items() if claim.is_search}
    certificate = replace(weak, claims=dict(weak.claims), unfolded=searches, modulus=modulus)
    cases = Cases(definitions, resting, certificate, work)
    phases = _Phases(cases, stalling)
    certificate.phase_of = phases.add
    cases.of(None)
    certificate.phase_of = phases.find
    return certificate


class _Phases:
    """This makes the claim of each phase when it is first called, with no widening.

    While a recursion is explored, an empty node stands for each output of each of its phases.
    """

    def __init__(self, cases: Cases, stalling: list[Label]) -> None:
        self._stalling = {label.context.entry for label in stalling}
        self._cases, self._claims, self._modulus = cases, cases.certificate.claims, cases.certificate.modulus
        self._labels: dict[Hashable, Label] = {}
        self._recursions: list[list[Label]] = []  # the phases of those that are being explored
        self._untied: set[Type] = set()

    def find(self, label: Label, pattern: Pattern) -> Label:
        return self._labels.get(self._phase(label, pattern)[1], label) if label in self._claims else label

    def add(self, label: Label, pattern: Pattern) -> Label:
        if not ((claim := self._claims.get(label)) and claim.success):
            return label
        types, name = self._phase(label, pattern)
        if name in self._labels:
            return self._labels[name]
        phase = label._replace(context=label.context._replace(phase=len(self._labels) + 1))
        outputs = tuple(Type(lazy=True) for _ in claim.success.types)
        self._labels[name] = phase
        self._untied.update(outputs)
        self._claims[phase] = replace(
            claim, call_pattern=Pattern(types, claim.call_pattern.gaps), success=Pattern(outputs, {})
        )
        if self._recursions and self._recursions[-1][0].context.entry == label.context.entry:
            self._recursions[-1].append(phase)
        else:
            self._explore([phase])
        return phase

    def _explore(self, phases: list[Label]) -> None:
        """Run each phase of a recursion, as they are found, and then tie the types of their outputs."""
        self._recursions.append(phases)
        forms: dict[Type, list[Type]] = {}
        for phase in phases:
            successes = [each for case in self._cases.of(phase) for each in case.successes]
            for number, output in enumerate(self._outputs(phase)):
                forms[output] = [each.types[number] for each in successes]
        self._recursions.pop()
        self._untied.difference_update(forms)
        may_stall = phases[0].context.entry in self._stalling
        reached = {output: self._handed_on(output, forms, may_stall) for output in forms}
        (tied,) = union([Type(compounds={("", len(forms)): tuple(forms)})], reached).compounds.values()
        types = dict(zip(forms, tied, strict=True))
        for phase in phases:
            self._claims[phase].success = Pattern(tuple(types[each] for each in self._outputs(phase)), {})

    def _handed_on(self, output: Type, forms: dict[Type, list[Type]], may_stall: bool) -> list[Type]:
        """Return the forms of an output, with those of the phases that it is handed on to."""
        found, seen = [output], {output}
        for form in found:
            for each in forms.get(form, ()):
                if each is output and may_stall:
                    raise Stuck("it may stop making cells")
                found += [] if each in seen else [each]
                seen.add(each)
        self._cases.work.spend(len(found) // 16)
        return found

    def _outputs(self, phase: Label) -> tuple[Type, ...]:
        success = self._claims[phase].success
        return success.types if success else ()

    def _phase(self, label: Label, pattern: Pattern) -> tuple[tuple[Type, ...], Hashable]:
        """Return the input types of a call's phase, and a name for it."""
        widest = self._claims[label].call_pattern.types
        rounded = [self._rounded(*pair, ()) for pair in zip(pattern.types, widest, strict=True)]
        return tuple(type_ for type_, _ in rounded), (label, *[name for _, name in rounded])

    def _rounded(self, type_: Type, widest: Type, above: tuple[Type, ...]) -> tuple[Type, Hashable]:
        """Widen a type towards the weak claim's, but keep its residues, its constants and its streams."""
        if type_.lazy and type_ not in self._untied:
            return type_, type_
        below = (child for children in widest.compounds.values() for child in children)
        grows = not widest.lazy and any(widest in child.nodes() for child in below)
        if type_.lazy or grows or type_ in above or type_.compounds.keys() - widest.compounds.keys():
            return widest, widest
        values = type_.ints and widest.ints and self._residue(type_.ints, widest.ints)
        rounded, names = Type(values, type_.floats and widest.floats, type_.constants), []
        for key, children in type_.compounds.items():
            pairs = zip(children, widest.compounds[key], strict=True)
            parts = [self._rounded(*pair, (*above, type_)) for pair in pairs]
            rounded.compounds[key] = tuple(part for part, _ in parts)
            names.append((key, *[name for _, name in parts]))
        return rounded, (values, rounded.floats, rounded.constants, *names)

    def _residue(self, values: Ints, widest: Ints) -> Ints | None:
        if widest.listed or widest.high - widest.low < _FEW_VALUES:
            return values
        return ints(widest.low, widest.high, lcm(gcd(values.step, self._modulus), widest.step), values.rest)
