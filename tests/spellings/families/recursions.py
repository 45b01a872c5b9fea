"""Ordinary recursion that ends. Half of it goes deeper than the survey's depth limit."""

from tests.spellings.cases import DEPTH, case, moved, truth


def counting(chance, shift, length):
    """This adds up the numbers from a start to a bound, which is left out."""
    step, low = chance.choice([1, 1, 2, -1, -1]), shift + chance.randint(0, 3)
    start = low if step > 0 else low + length
    end = start + step * length
    before, past = ("<", ">=") if step > 0 else (">", "=<")
    advance = f"J is {moved('I', step)}"
    onward = f"B is A + I, {advance}, sum(J,N,B,R)"
    text = chance.choice(
        [
            f"sum(N,N,A,A). sum(I,N,A,R) :- I {before} N, {onward}.",
            f"sum(I,N,A,A) :- I {past} N. sum(I,N,A,R) :- I {before} N, {onward}.",
            f"sum(I,N,A,R) :- (I {before} N -> {onward} ; R = A).",
            f"sum(I,N,A,R) :- (I {past} N -> R = A ; {onward}).",
            f"sum(N,N,A,A). sum(I,N,A,R) :- I {before} N, {advance}, sum(J,N,A,Q), R is Q + I.",
        ]
    )
    return "sum", text, f"sum({start},{end},0,{{}})", sum(range(start, end, step)), "sum(-1,_,_,0)."


def countdown(chance, shift, length):
    text = chance.choice(
        [
            f"down({shift},0). down(N,R) :- N > {shift}, M is N - 1, down(M,Q), R is Q + 2.",
            f"down(N,R) :- (N > {shift} -> M is N - 1, down(M,Q), R is Q + 2 ; R = 0).",
        ]
    )
    return "down", text, f"down({shift + length},{{}})", 2 * length, "down(-1,0)."


def numbers(shift, length):
    return f"numlist({shift + 1},{shift + length},_L)", range(shift + 1, shift + length + 1)


def walking(chance, shift, length):
    goal, items = numbers(shift, length)
    step, value = chance.choice(
        [
            ("B is A + H", sum(items)),
            ("H > 0, B is A + 1", length),
            ("(H mod 2 =:= 0 -> B is A + 1 ; B = A)", sum(item % 2 == 0 for item in items)),
            ("(H > A -> B = H ; B = A)", max(items)),
        ]
    )
    text = f"walk([],A,A). walk([H|T],A,R) :- {step}, walk(T,B,R)."
    return "walk", text, f"{goal}, walk(_L,0,{{}})", value, "walk(stop,_,0)."


def reversing(_, shift, length):
    goal, items = numbers(shift, length)
    text = "turn([],A,A). turn([H|T],A,R) :- turn(T,[H|A],R)."
    return "turn", text, f"{goal}, turn(_L,[],[{{}}|_])", items[-1], "turn(stop,_,[])."


def selecting(_, shift, length):
    goal, items = numbers(shift, length)
    text = "drain([],A,A). drain(L,A,R) :- select(X,L,K), B is A + X, drain(K,B,R)."
    return "drain", text, f"{goal}, drain(_L,0,{{}})", sum(items), "drain(stop,_,0)."


def recursion(chance, shift):
    shape = chance.choice([counting, counting, countdown, walking, walking, reversing, selecting])
    deep = chance.random() < 0.5
    length = DEPTH + chance.randint(20, 80) if deep else chance.randint(1, 4 if shape is selecting else 20)
    name, text, goals, value, dead = shape(chance, shift, length)
    results = [("R", {"R": value}), ("R", {"R": value}), (value, truth(True))]
    if not (deep and shape is selecting):  # To refute a long drain would take every order of its list.
        results.append((value + 1, truth(False)))
    result, expected = chance.choice(results)
    kind = chance.choice([None, None, None, "inductive", "coinductive"])
    return case(text, goals.format(result), expected, {name: kind}, dead, natural=True)
