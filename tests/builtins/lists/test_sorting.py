import random

import pytest

from tests.support import answers


def random_term(chance, depth):
    if depth == 0 or chance.random() < 0.3:
        return chance.choice(["a", "b", "1", "1.0", '"a"', "_X", "_Y", "_Left", "_Right", "_Long"])
    arguments = [random_term(chance, depth - 1) for _ in range(chance.randint(1, 2))]
    return f"{chance.choice('fg')}({','.join(arguments)})"


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize(
    "bindings", ["true", "numlist(1, 300, _Long)", "_Left = f(_Left,a), _Right = f(f(_Right,b),a)"]
)
def test_sorting_by_keys_agrees_with_sorting_by_compare(seed, bindings):
    chance = random.Random(seed)
    items = ",".join(random_term(chance, 2) for _ in range(12))
    goal = f"\\+ \\+ ({bindings}, L = [{items}], sort(L, A), predsort(compare, L, B), A == B)"
    assert answers("", goal, occurs="off") == ["true"]
