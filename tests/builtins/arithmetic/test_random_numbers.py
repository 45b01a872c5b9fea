from tests.support import answers


def test_a_seed_repeats_the_random_numbers_and_they_cover_their_range():
    draw = "set_random(seed(7)), findall(_X, (between(1, 99, _), random_between(1, 3, _X)), {})"
    assert answers("", f"{draw.format('_A')}, {draw.format('_B')}, _A == _B, sort(_A, S)") == ["S = [1,2,3]"]
    assert answers("", "random_permutation([c,a,b], _P), msort(_P, S), random(5, 6, N)") == [
        "S = [a,b,c], N = 5"
    ]
