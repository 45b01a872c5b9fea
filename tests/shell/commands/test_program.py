from pathlib import Path

from corepl import Session
from tests.shell.driver import corepl, piped

UNIT = """:- begin_tests(sums).
two(2).
test(good) :- two(2).
test(bad, X == 3) :-
    two(X).
:- end_tests(sums).
"""


def test_declarations_are_listed_and_saved_with_their_modes():
    typed = """:- coinductive p(+,-).
    :- table q(_,min), r(_,lattice(join/3)), s/1.
    :- flexible t/1.
    co(t(_)).
    :- set_prolog_flag(search, basic).
    """
    session, again = Session(), Session()
    session.add(typed)
    session.save("all.pl")
    again.consult("all.pl")
    text = again.listing()
    assert text == session.listing() and again.settings.search == "basic"
    assert all(
        part in text for part in ("p(+, -)", "q(_, min)", "lattice(join/3)", "flexible t/1", "co(t(_))")
    )


def test_a_typed_unit_is_taken_whole_and_is_work_to_keep():
    run = corepl(stdin=f"{UNIT}:list sums\n:reset\n:recover\nrun_tests(sums:good).\n")
    assert ":- begin_tests(sums).\ntwo(2)." in run.out and run.out.endswith("   true.\n")
    assert "error" not in run.err


def test_a_unit_is_added_to_a_file_once():
    Path("a.pl").write_text("p.\n")
    text = piped(f"{UNIT}:save --typed a\n:add q\n:save --typed a\n:reload\n:reset\n", "a.pl")
    assert Path("a.pl").read_text().count("begin_tests") == 1 and "2 tests" in text and "unsaved" not in text


def test_the_status_of_run_tests():
    Path("a.plt").write_text(UNIT)
    assert [corepl("a.plt", "-g", goal).status for goal in ("run_tests", "run_tests(sums:good)")] == [1, 0]


def test_a_file_chooses_the_mode_and_the_search_unless_the_user_has():
    Path("a.pl").write_text(":- use_module(library(coinduction)).\n:- set_prolog_flag(search, basic).\n")

    def shown(*flags, typed=""):
        rows = corepl("a.pl", "-q", *flags, stdin=f"{typed}:set\n").out.splitlines()[bool(typed) :]
        return [row.split()[1] for row in rows[:3]]

    assert shown() == ["colp", "off", "basic"]
    assert shown("--occurs", "on", "--set", "search=dfs") == ["cos", "on", "dfs"]
    assert shown(typed=":occurs on\n") == ["colp", "on", "basic"]


def test_each_test_has_the_timeout_to_itself():
    Path("a.plt").write_text(":- begin_tests(u).\ntest(slow) :- sleep(99).\ntest(ok).\n:- end_tests(u).\n")
    run = corepl("a.plt", "-g", "run_tests", "--timeout", "0.5")
    assert run.status == 1 and "1 passed" in run.err and "--timeout 2" in run.err
