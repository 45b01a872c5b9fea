"""The arithmetic functions, by name and arity.

They take and return Python numbers. ``evaluation`` turns Python's own exceptions, and results that
are infinite or not a number, into evaluation errors.
"""

from __future__ import annotations

import math
import operator
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from ...errors import domain_error, evaluation_error, resource_error, type_error
from ...program.registry import DRAWS
from ...syntax.literals import MAX_INTEGER_BITS
from ...terms.core import Key

Number: TypeAlias = int | float

MAX_GCD_BITS = 2**19


def check_bits(bits: float) -> None:
    if bits > MAX_INTEGER_BITS:
        raise resource_error("integer_size")


def _on_integers(function: Callable[..., int]) -> Callable[..., int]:
    def checked(*numbers: Number) -> int:
        for number in numbers:
            if type(number) is not int:
                raise type_error("integer", number)
        return function(*numbers)

    return checked


def _on_floats(function: Callable[..., float], poles: tuple[float, ...] = ()) -> Callable[..., float]:
    def converted(*numbers: Number) -> float:
        if numbers[0] in poles:
            raise OverflowError
        return function(*map(float, numbers))

    return converted


def _rounding(function: Callable[[float], int]) -> Callable[[Number], Number]:
    return lambda x: x if type(x) is int or not math.isfinite(x) else function(x)


def _round_half_away(x: float) -> int:
    whole = math.trunc(x)
    return whole + int(math.copysign(1, x)) if abs(x - whole) >= 0.5 else whole


def _multiply(x: Number, y: Number) -> Number:
    if type(x) is int and type(y) is int:
        check_bits(x.bit_length() + y.bit_length() - 1)
    return x * y


def _divide(x: Number, y: Number) -> Number:
    if type(x) is int and type(y) is int:
        quotient, remainder = divmod(x, y)
        return x / y if remainder else quotient
    if x == 0 and y == 0:
        raise evaluation_error("undefined")
    return x / y


def _truncating_divide(x: int, y: int) -> int:
    return x // y if (x < 0) == (y < 0) else -(-x // y)


def _power(base: Number, exponent: Number) -> Number:
    if exponent == 0 or (base == 1 and type(base) is int):
        return 1
    if base == 0 and exponent < 0:
        raise ZeroDivisionError
    if type(base) is int and type(exponent) is int:
        if base in (0, -1):
            return base if exponent % 2 else -base
        if exponent > 0:
            check_bits(exponent)
            check_bits(exponent * math.log2(abs(base)))
            return base**exponent
    return math.pow(base, exponent)


def _shift(x: int, left: int) -> int:
    if left <= 0 or x == 0:
        return x >> min(abs(left), x.bit_length())
    check_bits(x.bit_length() + left)
    return x << left


def _gcd(x: int, y: int) -> int:
    """Python's takes quadratic time, and neither Ctrl-C nor a timeout can stop it."""
    small, large = sorted((abs(x), abs(y)))
    if small.bit_length() > MAX_GCD_BITS:
        raise resource_error("gcd_size")
    return math.gcd(small, large % small) if small else large


def _lcm(x: int, y: int) -> Any:
    return abs(_multiply(x // _gcd(x, y), y)) if x and y else 0


def _extreme(beats: Callable[[Number, Number], bool]) -> Callable[[Number, Number], Number]:
    """``max`` or ``min``. NaN wins, and of an integer and an equal float, the float."""
    return lambda x, y: y if beats(y, x) or y != y or (x == y and type(x) is int) else x


def _sign(x: Number) -> Number:
    return x if x != x else type(x)((x > 0) - (x < 0))


def _at_least(least: int, x: int) -> int:
    if x < least:
        raise domain_error("not_less_than_one" if least else "not_less_than_zero", x)
    return x


def _log(x: Number, function: Callable[[Number], float] = math.log) -> float:
    if x == 0:
        raise OverflowError
    return function(x)


def _drawn(number: Any) -> Any:
    DRAWS.count += 1
    if DRAWS.on_draw:
        DRAWS.on_draw()
    return number


def generator() -> Any:
    """The source of random numbers, which is imported late and shared by the whole process."""
    if not _generators:
        import random

        _generators.append(random.Random())
    return _generators[0]


@contextmanager
def draws_put_back() -> Iterator[None]:
    """For a run on the side, which must not change the numbers that the program draws later."""
    chance, draws = generator().getstate(), DRAWS.count
    try:
        yield
    finally:
        generator().setstate(chance)
        DRAWS.count = draws


_generators: list[Any] = []

_INTEGER_FUNCTIONS: dict[Key, Callable[..., int]] = {
    ("//", 2): _truncating_divide,
    ("div", 2): operator.floordiv,
    ("mod", 2): operator.mod,
    ("rem", 2): lambda x, y: x - y * _truncating_divide(x, y),
    ("gcd", 2): _gcd,
    ("lcm", 2): _lcm,
    ("<<", 2): _shift,
    (">>", 2): lambda x, y: _shift(x, -y),
    ("/\\", 2): operator.and_,
    ("\\/", 2): operator.or_,
    ("xor", 2): operator.xor,
    ("\\", 1): operator.invert,
    ("msb", 1): lambda x: _at_least(1, x).bit_length() - 1,
    ("lsb", 1): lambda x: (_at_least(1, x) & -x).bit_length() - 1,
    ("popcount", 1): lambda x: _at_least(0, x).bit_count(),
    ("getbit", 2): lambda x, y: _shift(_at_least(0, x), -_at_least(0, y)) & 1,
    ("succ", 1): lambda x: x + 1,
    ("random", 1): lambda x: _drawn(generator().randrange(_at_least(1, x))),
}

_SAME_AS_IN_PYTHON = "sqrt exp sin cos tan asin acos atan sinh cosh tanh asinh acosh erf erfc"

FUNCTIONS: dict[Key, Callable[..., Any]] = {
    **{key: _on_integers(function) for key, function in _INTEGER_FUNCTIONS.items()},
    **{(name, 1): _on_floats(getattr(math, name)) for name in _SAME_AS_IN_PYTHON.split()},
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): _multiply,
    ("/", 2): _divide,
    ("**", 2): _power,
    ("^", 2): _power,
    ("+", 1): operator.pos,
    ("eval", 1): operator.pos,
    ("-", 1): operator.neg,
    ("abs", 1): abs,
    ("sign", 1): _sign,
    ("max", 2): _extreme(operator.gt),
    ("min", 2): _extreme(operator.lt),
    ("float", 1): float,
    ("integer", 1): _rounding(_round_half_away),
    ("round", 1): _rounding(_round_half_away),
    ("truncate", 1): _rounding(math.trunc),
    ("floor", 1): _rounding(math.floor),
    ("ceiling", 1): _rounding(math.ceil),
    ("float_integer_part", 1): lambda x: x if type(x) is int else math.modf(x)[1],
    ("float_fractional_part", 1): lambda x: 0 if type(x) is int else math.modf(x)[0],
    ("copysign", 2): lambda x, y: -abs(x) if y < 0 or (y == 0 and math.copysign(1, y) < 0) else abs(x),
    ("nexttoward", 2): _on_floats(math.nextafter),
    ("log", 1): _log,
    ("log", 2): lambda base, x: _divide(_log(x), _log(base)),
    ("log2", 1): lambda x: _log(x, math.log2),
    ("log10", 1): lambda x: _log(x, math.log10),
    ("atan", 2): _on_floats(math.atan2),
    ("atan2", 2): _on_floats(math.atan2),
    ("atanh", 1): _on_floats(math.atanh, poles=(-1, 1)),
    ("lgamma", 1): _on_floats(math.lgamma, poles=(0,)),
    ("cot", 1): _on_floats(lambda x: 1 / math.tan(x)),
    ("acot", 1): _on_floats(lambda x: math.atan(1 / x)),
    ("pi", 0): lambda: math.pi,
    ("e", 0): lambda: math.e,
    ("inf", 0): lambda: math.inf,
    ("infinite", 0): lambda: math.inf,
    ("nan", 0): lambda: math.nan,
    ("epsilon", 0): lambda: sys.float_info.epsilon,
    ("max_integer", 0): lambda: 2**63 - 1,
    ("min_integer", 0): lambda: -(2**63),
    ("max_tagged_integer", 0): lambda: 2**60 - 1,
    ("min_tagged_integer", 0): lambda: -(2**60),
    ("random_float", 0): lambda: _drawn(generator().random()),
    ("cputime", 0): lambda: _drawn(time.process_time()),
    ("realtime", 0): lambda: _drawn(int(time.time())),
}

PASS_NON_FINITE = frozenset(
    {("+", 1), ("-", 1), ("abs", 1), ("sign", 1), ("max", 2), ("min", 2), ("copysign", 2)}
    | {(name, 1) for name in ("float", "integer", "round", "truncate", "floor", "ceiling")}
)
"""The functions that may give an infinity or NaN back, when they are given one."""
