import re

import pytest

from corepl.shell.output.text import columns
from tests.shell.driver import IRREGULAR, STREAMS, TRAPS, piped, words


def test_the_trace_says_which_half_of_the_loop_test_failed():
    text = words(piped(":trace\ndead_end(X,s(X)).\nn(a,[a|T]) :- n(b,T).\nn(a,_).\n", TRAPS))
    assert "does not subsume" in text and "do not unify" in text


@pytest.mark.parametrize("command", [":proof", ":graph", ":unfold 500", ":trace\nlong(400,_)."])
def test_long_output_is_cut_and_says_so(command):
    program = "long(0,X) :- zeros(X).\nlong(N,[N|T]) :- N > 0, M is N-1, long(M,T).\n"
    lines = piped(f"{program}long(400,X).\n:set print_length 50\n{command}\n", STREAMS, "-q").splitlines()[3:]
    assert (
        len(lines) < 220 and max(map(columns, lines)) <= 80 and "cut after 100 rows" in words(" ".join(lines))
    )


def test_a_graph_leaves_out_unbound_variables():
    text = piped("X = f(Y), Z = Y.\n:graph\nA = A.\n:graph\n")
    assert "Z = Y" in text and "Y = Y" not in text and "nothing to draw" in text


def test_a_trace_names_one_ancestor_for_one_reason():
    text = piped(":mode naive\n:set depth 6\n:trace\nfrom(0,X).\n", IRREGULAR)
    depths = re.findall(r"% refused +(\d+)", text)
    assert depths == sorted(set(depths)) and text.count("likewise") == len(depths) - 1


def test_a_trace_that_is_cut_leaves_the_result_as_it_is():
    asked = ":mode naive\n:set depth 300\n:set print_lines 5\nfrom(0,X).\n"
    plain, traced = (piped(start + asked, IRREGULAR).partition("unknown.")[2] for start in ("", ":trace\n"))
    assert traced == plain != ""


def test_a_circular_argument_leaves_room_for_the_others():
    text = piped(":occurs off\n:add p(_, last)\nL = [1,2,3|L], p(L, X).\n:proof\n")
    assert re.search(r"p\(\[1,2,3,.*\],last\)", text)
