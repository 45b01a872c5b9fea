import re

from tests.shell.driver import IRREGULAR, TRAPS, corepl, piped, words


def test_a_limit_points_to_observe_which_takes_the_last_query():
    text = words(piped(":mode naive\n:set depth 50\nfrom(0,X).\n:observe 2\n", IRREGULAR))
    assert re.search(r"unknown\. .*:observe.* X = \[0,s\(0\)\|X2\] a prefix", text)


def test_an_unproductive_answer_says_why_and_where():
    brief, full = piped("late(X).\n:answer\n", TRAPS, "-q").split("see :answer\n")
    assert re.fullmatch(r" +X = s\(X\)\.? +% NOT productive: .*occurs check.* ", brief)
    for text in (full, corepl(TRAPS, "-g", "late(X)").out):
        assert re.search(r"NOT productive: .*occurs check.*traps.pl:9", words(text))


def test_a_shortened_term_says_so_and_can_be_printed_whole():
    text = piped(":set print_depth 4\nnumlist(1,6,L).\n:whole\nX = '...'.\n")
    assert text.splitlines()[1:] == [
        "   L = [1,2,3|...].",
        "   % shortened; :whole prints it all",
        "   L = [1,2,3,4,5,6]",
        "   X = ... .",
    ]


def test_an_unproductive_answer_takes_one_line():
    (line,) = piped("bad(X).\n", TRAPS, "-q").splitlines()
    assert len(line) <= 80 and line.endswith("the loop in bad/1 builds nothing; see :answer")


def test_the_answer_command_keeps_to_the_print_limits():
    assert "500" not in piped(":set print_length 40\nnumlist(1,500,L).\n:answer\n")
