from tests.support import answers


def test_a_circular_term_is_factorized_into_finite_parts():
    goal = "_X = [a, a|_X], _Y = f(_Y, _X), term_factorized(k(_Y), k(B), E), E = [A = _, B = _]"
    assert answers("", goal, occurs="off") == ["E = [A=[a|A],B=f(B,A)]"]
