import random

import pytest

from corepl.terms.core import deref, split_list
from tests.support import query


def checked_height(term):
    tree = deref(term)
    if tree == "t":
        return 0
    left, right = checked_height(tree[4]), checked_height(tree[5])
    assert abs(left - right) <= 1
    assert tree[3] == max(left, right) + 1
    return tree[3]


@pytest.mark.parametrize("seed", range(5))
def test_an_association_list_stays_balanced_and_agrees_with_a_dictionary(seed):
    chance, model, goals = random.Random(seed), {}, ["empty_assoc(A0)"]
    for step in range(150):
        key = chance.randrange(60)
        if key in model and chance.random() < 0.6:
            goals.append(f"del_assoc({key}, A{step}, {model.pop(key)}, A{step + 1})")
        elif model and chance.random() < 0.1:
            goals.append(f"del_max_assoc(A{step}, {max(model)}, {model.pop(max(model))}, A{step + 1})")
        else:
            model[key] = step
            goals.append(f"put_assoc({key}, A{step}, {step}, A{step + 1})")
    values = next(query("", ", ".join([*goals, "assoc_to_list(A150, L)"]))).values
    assert [pair[1:] for pair in split_list(values.pop("L"))[0]] == sorted(model.items())
    assert max(map(checked_height, values.values())) >= 5
