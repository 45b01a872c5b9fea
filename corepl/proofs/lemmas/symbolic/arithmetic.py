"""Arithmetic on unknown numbers. Whatever might raise an error is ``Stuck``, but for want of memory."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from math import inf
from typing import Any, TypeAlias

from ....builtins.arithmetic.functions import FUNCTIONS
from ....terms.core import Var
from ..types.graphs import Stuck, Unbound
from ..types.ranges import EVERYTHING, Span, ints, join_spans, times
from .integers import ONE, Poly
from .world import Division, Real, World, integer

Number: TypeAlias = Poly | Real

_MAX_DEPTH = 40
_MAX_CASES = 9  # residues are told apart if that makes no more cases than this
_MAX_CASES_IN_ALL = 24
_CONSTANTS = {"pi": math.pi, "e": math.e}
_RING = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_ROUNDINGS = ("integer", "round", "truncate", "floor", "ceiling")
_WAVES = {"sin": (-1.0, 1.0), "cos": (-1.0, 1.0), "tanh": (-1.0, 1.0), "atan": (-2.0, 2.0)}
_BITWISE: dict[str, Callable[[int, int], int]] = {
    "/\\": operator.and_,
    "\\/": operator.or_,
    "xor": operator.xor,
}


def evaluate(world: World, term: Any, depth: int = 0) -> Number:
    world.work.spend()
    term = world.open(term)
    if type(term) is int or type(term) is Poly:
        return world.integers.tame(integer(term))
    if type(term) is str and term in _CONSTANTS:
        term = _CONSTANTS[term]
    if type(term) is float or type(term) is Real:
        return term if type(term) is Real else _real((term, term))
    if type(term) is Var:
        raise Unbound("it computes with a value that nothing is known to produce")
    if type(term) is not tuple or len(term) not in (2, 3) or depth > _MAX_DEPTH:
        raise Stuck("it may compute with something that is no number")
    operands: list[Any] = [evaluate(world, part, depth + 1) for part in term[1:]]
    whole = all(type(operand) is Poly for operand in operands)
    if (term[0], len(operands)) not in FUNCTIONS:
        raise Stuck("it may compute with something that is no number")
    question = ("value", term[0], *[each.key if type(each) is Poly else each for each in operands])
    if question not in world.memory:
        exact = (_unary if len(operands) == 1 else _binary)(world, term[0], *operands) if whole else None
        world.memory[question] = world.integers.tame(exact) if exact else _inexact(world, term[0], operands)
    return world.memory[question]


def compare(world: World, left: Number, right: Number) -> int:
    if type(left) is Poly and type(right) is Poly:
        return world.sign(left - right)
    x, y = _span(world, left), _span(world, right)
    possible = ((-1, x[0] < y[1]), (0, x[0] <= y[1] and y[0] <= x[1]), (1, x[1] > y[0]))
    sides = [side.key if isinstance(side, Poly) else _identity(side) for side in (left, right)]
    order = world.recall(("order", *sides), [order for order, can in possible if can])
    world.memory["order", *reversed(sides)] = -order
    for side, other, direction in ((left, y, order), (right, x, -order)):
        if type(side) is Real and max(map(abs, other)) < 2**53:
            low, high = side.span
            low = max(low, float(other[0])) if direction >= 0 else low
            side.span = (low, min(high, float(other[1])) if direction <= 0 else high)
    return order


def are_equal(world: World, left: Number, right: Number) -> bool:
    if type(left) is Poly and type(right) is Poly:
        return world.is_zero(left - right)
    return compare(world, left, right) == 0


def _identity(real: Real) -> Any:
    return real.span if real.span[0] == real.span[1] else real


def _some(world: World, span: Span) -> Poly:
    return world.integers.unknown(ints(*span))


def _unary(world: World, name: str, x: Poly) -> Poly | None:
    if name == "+" or name in _ROUNDINGS:
        return x
    if name in ("-", "\\", "succ"):
        return -x if name == "-" else -x - ONE if name == "\\" else x + ONE
    if name == "abs":
        return x if world.is_at_least(x, 0) else -x
    if name == "sign":
        return Poly.of(world.sign(x))
    if name in ("msb", "lsb", "popcount") and world.is_at_least(x, int(name != "popcount")):
        return _some(world, (0, inf))
    return None


def _binary(world: World, name: str, x: Poly, y: Poly) -> Poly | None:
    """Apply a function to integers. Return None if the result is no integer, or the function is not known."""
    if name in _RING:
        return _RING[name](x, y)
    if name in ("min", "max"):
        return x if world.is_at_least(x - y, 0) == (name == "max") else y
    if name in ("mod", "div", "rem", "//", "/"):
        return _division(world, name, x, y)
    if name in ("**", "^"):
        return _power(world, x, y)
    if name in ("<<", ">>"):
        scale = _power(world, Poly.of(2), y)
        return x * scale if name == "<<" else _division(world, "div", x, scale)
    xs, ys = world.integers.values(x), world.integers.values(y)
    for unknown, constant in ((x, ys), (y, xs)):
        if constant.step == 0 and (exact := _by_residue(world, name, unknown, constant.rest)):
            return exact
    if name == "gcd":
        return _some(world, (int(0 not in xs or 0 not in ys), max(map(abs, xs[:2] + ys[:2]))))
    if name == "lcm":
        return _some(world, (int(0 not in xs and 0 not in ys), inf))
    if name not in _BITWISE:
        return None
    if xs.step == ys.step == 0:
        return Poly.of(_BITWISE[name](xs.rest, ys.rest))
    if name == "/\\" and (masks := [side.high for side in (xs, ys) if side.low >= 0]):
        return _some(world, (0, min(masks)))
    if min(xs.low, ys.low) < 0:
        return _some(world, EVERYTHING)
    high = max(xs.high, ys.high)
    return _some(world, (0, inf if high == inf else 2 ** high.bit_length() - 1))


def _by_residue(world: World, name: str, x: Poly, constant: int) -> Poly | None:
    """A mask of the low bits takes a remainder, and a greatest common divisor depends on no more than one."""
    if name == "/\\" and constant > 0 and constant & (constant + 1) == 0:
        return _division(world, "mod", x, Poly.of(constant + 1))
    if name == "gcd" and constant:
        world.divisions.add(Division(abs(constant), False))
        step, rest = world.integers.residue(x)
        return None if step % constant else Poly.of(math.gcd(rest, constant))
    return None


def _power(world: World, base: Poly, exponent: Poly) -> Poly:
    if not world.is_at_least(exponent, 0):
        raise Stuck("an exponent may be negative")
    count = world.integers.values(exponent)
    if count.step == 0 and count.rest <= 128:
        result = ONE
        for _ in range(count.rest):
            result = world.integers.tame(result * base)
        return result
    low, high = world.integers.bounds(base)
    if low == high == -1:
        return -ONE if world.is_at_least(_divmod(world, exponent, Poly.of(2))[1], 1) else ONE
    return _some(world, (min(low, 1), inf) if low >= 0 else EVERYTHING)


def _division(world: World, name: str, x: Poly, y: Poly) -> Poly | None:
    sign = world.sign(y)
    if sign == 0:
        raise Stuck("it may divide by zero")
    flip = Poly.of(sign)
    x, y = x * flip, y * flip
    quotient, remainder = _divmod(world, x, y)
    if x.unknowns:
        step, divisor = world.integers.residue(y)
        world.divisions.add(Division(0 if step else divisor, name not in ("mod", "rem")))
    if name == "/":
        return None if world.is_at_least(remainder, 1) else quotient
    if name in ("//", "rem") and not world.is_at_least(x, 0) and world.is_at_least(remainder, 1):
        quotient, remainder = quotient + ONE, remainder - y
    return quotient if name in ("//", "div") else remainder * flip


def _divmod(world: World, x: Poly, y: Poly) -> tuple[Poly, Poly]:
    """Divide by a positive number, rounding down."""
    question = ("divmod", x.key, y.key)
    if question not in world.memory:
        integers, divisor = world.integers, world.integers.values(y)
        divisor = divisor._replace(low=max(1, divisor.low))
        if divisor.step == 0:
            _tell_residues_apart(world, x, divisor.rest)
        values = integers.values(x)
        common = math.gcd(values.step, divisor.step, divisor.rest)
        most = divisor.high - 1 if values.low < 0 else min(divisor.high - 1, values.high)
        remainder = integers.unknown(ints(0, most, common, values.rest))
        ends = [_floor(end, by) for end in values[:2] for by in divisor[:2]]
        is_regular = divisor.step == 0 and values.step % divisor.rest == 0
        residue = (values.step // divisor.rest, values.rest // divisor.rest) if is_regular else (1, 0)
        quotient = integers.unknown(ints(min(ends), max(ends), *residue))
        integers.assume(y - remainder, (1, inf))
        if divisor.step == 0:
            integers.assume(x - quotient * y - remainder, (0, 0))
        elif values.low >= 0:
            integers.assume(x - quotient * Poly.of(divisor.low), (0, inf))
        world.memory[question] = quotient, remainder
    return world.memory[question]


def _floor(x: Any, y: Any) -> Any:
    return x if abs(x) == inf else -int(x < 0) if y == inf else x // y


def _tell_residues_apart(world: World, x: Poly, modulus: int) -> None:
    ranges = world.integers.ranges
    cases = {unknown: modulus // math.gcd(modulus, ranges[unknown].step) for unknown in sorted(x.unknowns)}
    more, before = math.prod(cases.values()), world.memory.get("residues", 1)
    if world.integers.residue(x)[0] % modulus and more <= _MAX_CASES and before * more <= _MAX_CASES_IN_ALL:
        world.memory["residues"] = before * more
        for unknown, count in cases.items():
            _, _, step, rest, _ = ranges[unknown]
            world.integers.assume_residue(unknown, step * count, rest + step * world.choose(range(count)))


def _span(world: World, number: Number) -> Span:
    return number.span if isinstance(number, Real) else world.integers.values(number)[:2]


def _real(span: Span) -> Real:
    if not all(map(math.isfinite, span)):
        raise Stuck("a float may overflow")
    return Real((float(span[0]), float(span[1])))


def _inexact(world: World, name: str, operands: list[Any]) -> Number:
    """Rounding keeps order, so the floats at the corners of a box bound those inside it."""
    spans = [_span(world, operand) for operand in operands]
    if (name, len(spans)) == ("/", 2) and all(type(operand) is Poly for operand in operands):
        inverse = (0.0, 1.0) if world.is_at_least(operands[1], 0) else (-1.0, 0.0)
        return _real(times(_real(spans[0]).span, inverse))
    x, *rest = [_real(span).span for span in spans]
    if rest:
        (y,) = rest
        if name in ("min", "max"):
            order = compare(world, *operands) or world.choose((1, -1))
            return operands[(order > 0) != (name == "max")]
        if name == "/" and y[0] <= 0 <= y[1]:
            raise Stuck("it may divide by zero")
        if name in _RING or name == "/":
            corners = [_RING.get(name, operator.truediv)(left, right) for left in x for right in y]
            square = name == "*" and operands[0] is operands[1]
            return _real((max(0.0, min(corners)) if square else min(corners), max(corners)))
    elif name in _ROUNDINGS:
        return _some(world, (math.floor(x[0]), math.ceil(x[1])))
    elif name in ("+", "float", "-"):
        return Real((-x[1], -x[0]) if name == "-" else x)
    elif name == "abs":
        return Real((max(x[0], -x[1], 0.0), join_spans(x, (-x[1], -x[0]))[1]))
    elif name == "sqrt" and x[0] >= 0:
        return Real((math.sqrt(x[0]), math.sqrt(x[1])))
    elif name in _WAVES:
        return Real(_WAVES[name])
    raise Stuck(f"the arithmetic function {name}/{len(operands)} may raise an error")
