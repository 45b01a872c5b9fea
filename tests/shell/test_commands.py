import re
import sys
from pathlib import Path

import pytest

from corepl import Session
from corepl.proofs.verdicts import BEST_FIRST
from corepl.settings import MODES
from corepl.shell.commands import COMMANDS, topics
from corepl.shell.commands.help import topic_names
from corepl.shell.output.text import columns, fill, table
from tests.shell.driver import IRREGULAR, STREAMS, TRAPS, corepl, piped, words

GOLDEN = Path(__file__).with_name("golden")
FAMILY = """parent(a, b). grand(X, Z) :- parent(X, Y), parent(Y, Z).
ancestor(X, Y) :- parent(X, Y). ancestor(X, Y) :- parent(X, Z), ancestor(Z, Y). """


@pytest.mark.parametrize("name", sorted(path.stem for path in GOLDEN.glob("*.in")))
def test_golden_transcript(name):
    """``corepl tests/programs/streams.pl < NAME.in > NAME.out 2>&1`` makes one."""
    typed = (GOLDEN / f"{name}.in").read_text(encoding="utf-8")
    assert piped(typed, STREAMS) == (GOLDEN / f"{name}.out").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "argument", ["", "nonsense", "-1", "0", "9" * 30, "f(", "'", "a b c", "²", "a\0.dot"]
)
@pytest.mark.parametrize("before", ["", "X = f(a).\n"])
def test_no_argument_breaks_a_command(before, argument, monkeypatch):
    monkeypatch.setenv("VISUAL", "no-such-editor")
    typed = "".join(f"{before}:{name} {argument}\n" for name in COMMANDS if name != "quit")
    run = corepl(stdin=typed + "write(alive).\n")
    assert run.status == 0 and "alive" in run.out and "fault in corepl" not in run.err


@pytest.mark.parametrize("leave", [":quit", ":quit.", ":q", "halt."])
def test_leaving(leave):
    assert corepl(stdin=f"{leave}\nwrite(late).\n") == (0, "", "")


def test_errors_go_to_standard_error():
    run = corepl(stdin="f(a b).\n:unfld\nX = 1")
    assert run.out == "   X = 1.\n"
    assert "syntax error" in run.err and "did you mean :unfold?" in run.err


def test_a_fault_of_our_own_does_not_end_the_shell(monkeypatch):
    monkeypatch.delenv("COREPL_DEBUG", raising=False)
    monkeypatch.setattr(Session, "listing", lambda *_: 1 / 0)
    run = corepl(stdin=":list\nX = 1.\n")
    assert "ZeroDivisionError" in run.err and run.out == "   X = 1.\n"


def test_control_characters_in_a_message_are_spelled_out():
    assert "\x1b" not in piped(":load \x1b[2J\n")


def test_help_covers_every_command_mode_and_verdict():
    assert list(topics.MODES) == list(MODES) and list(topics.VERDICTS) == list(BEST_FIRST)
    run = corepl(
        stdin="".join(f":help {topic}\n" for topic in ["", *topic_names(), "append/3", "=..", ":mode"])
    )
    assert run.err == "" and max(map(columns, run.out.splitlines())) <= 80
    assert all(run.out.count(each.usage) >= 2 for each in COMMANDS.values())
    assert "did you mean append?" in piped(":help apend\n")


def test_a_table_fits_any_width():
    rows = [[("", "first"), ("", "many short words " * 5), ("", "and more of them " * 5)]] * 2
    for width in range(20, 120):
        lines = ["".join(text for _, text in line) for line in table(rows, width)]
        assert max(map(len, lines)) <= width and " ".join(lines).count("words") == 10


def test_reload_replaces_a_file_and_keeps_what_was_typed():
    Path("my file.pl").write_text("p(1).\n")
    change = "open('my file.pl', write, _S), write(_S, 'p(2).'), close(_S).\n"
    text = piped(f":load my file.pl\n:add p(9)\n{change}:reload\nfindall(_X, p(_X), L).\n")
    assert text.endswith("L = [2,9].\n")


@pytest.mark.parametrize("load", ["[a].", "consult('a.pl').", ":load a", ':load "a.pl".'])
def test_ways_to_load(load):
    Path("a.pl").write_text("p([a|T]) :- p(T).\n")
    assert piped(load) == "% a.pl: 1 clause, 1 predicate; productive, universal\n"


@pytest.mark.parametrize(
    ("program", "summary"),
    [
        ("p :- !, p.", "1 clause, 1 predicate; plain Prolog"),
        ("p :- !, p. q(a).", "2 clauses, 2 predicates; productive where not plain, universal"),
        ("p(_) :- p(_).", "1 clause, 1 predicate; not productive (p/1), not universal; see :productivity"),
        (FAMILY, "4 clauses, 3 predicates; ordinary Prolog"),
        (FAMILY + "z([0|T]) :- z(T).", "5 clauses, 4 predicates; productive where not ordinary"),
        ("", "0 clauses, 0 predicates"),
    ],
)
def test_the_summary_of_a_load(program, summary):
    Path("a.pl").write_text(program)
    assert words(piped("", "a.pl")) == f"a.pl: {summary}"
    assert piped("", "a.pl", "--quiet") == ""


def test_a_typed_clause_reports_what_it_changes():
    text = piped(":- coinductive p/1, q/1.\np(X) :- q(X).\n:add q(a)\nq(X) :- p(X).\n:forget p\n")
    assert re.findall(r"^% (added to \S+|\S+ is now \w+|forgot \S+)", text, re.MULTILINE) == [
        *("added to p/1", "added to q/1"),
        *("added to q/1,", "p/1 is now not"),
        *("forgot p/1", "q/1 is now productive"),
    ]


def test_user_takes_clauses_with_their_operators():
    typed = "[user].\n:- op(700, xfx, to).\na to b.\n{}X to Y.\n"
    assert piped(typed.format("end_of_file.\n")).endswith("X = a, Y = b.\n")
    assert piped(typed.format(":list to\n")).endswith("a to b.\n   X = a, Y = b.\n")


def test_edit_loads_what_the_editor_saved(monkeypatch):
    Path("editor.py").write_text("import sys; open(sys.argv[1], 'a').write('p(1).\\n')")
    monkeypatch.setenv("VISUAL", f"'{sys.executable}' editor.py")
    assert piped(":edit new.pl\n:edit\nfindall(_X, p(_X), L).\n").endswith("L = [1,1].\n")


def test_a_sample_replaces_the_one_before():
    run = corepl(stdin=":examples streams\n:examples server\n:list blink\n:examples strems\n")
    assert "blink(X)." in run.out and "warning" not in run.err
    assert "no predicate blink" in run.err and "did you mean streams?" in run.err


def test_a_limit_points_to_observe_which_takes_the_last_query():
    text = words(piped(":set depth 50\nfrom(0,X).\n:observe 2\n", IRREGULAR))
    assert re.search(r"unknown\. .*:observe.* X = \[0,s\(0\)\|X2\] a prefix", text)


def test_an_unproductive_answer_says_why_and_where():
    brief, full = piped("late(X).\n:answer\n", TRAPS, "-q").split("see :answer\n")
    assert re.fullmatch(r" +X = s\(X\)\.? +% NOT productive: .*occurs check.* ", brief)
    for text in (full, corepl(TRAPS, "-g", "late(X)").out):
        assert re.search(r"NOT productive: .*occurs check.*traps.pl:9", words(text))


def test_compare_tells_the_modes_apart():
    rows = [row.split() for row in piped(":compare wild(Y,s(X))\n", TRAPS, "-q").splitlines()[1:7]]
    assert [(row[0], row[1]) for row in rows] == list(
        zip(MODES, ["unknown", "Y", "Y", "unknown", "unknown", "false"], strict=True)
    )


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


def test_places_in_piped_input_are_its_lines():
    typed = "true.\n\n% note\np(X) :-\n  true.\nread(_).\ndata.\nf(a,\n b c).\n:add q(Y)\n[user].\nr(Z).\n"
    assert re.findall(r"(?m)^user:(\d+)", corepl(stdin=typed).err) == ["4", "9", "10", "12"]


def test_a_semicolon_alone_asks_for_the_next_answer():
    text = piped("between(1,3,X).\n;\n ; \nY = 0\n;\nY = 9.\n")
    assert re.findall(r"\w = \d", text) == ["X = 1", "X = 2", "X = 3", "Y = 0"] and "error" not in text


def test_next_says_why_it_cannot_go_on():
    errors = corepl(STREAMS, stdin=":next\n:observe 2 zeros(X)\n:next\nnat(X).\n:reload\n:next\n").err
    assert re.fullmatch(r".*no query yet\n.*an observation.*\n.*has changed.*\n", errors)


def test_a_graph_leaves_out_unbound_variables():
    text = piped("X = f(Y), Z = Y.\n:graph\nA = A.\n:graph\n")
    assert "Z = Y" in text and "Y = Y" not in text and "nothing to draw" in text


def test_a_trace_names_one_ancestor_for_one_reason():
    text = piped(":set depth 6\n:trace\nfrom(0,X).\n", IRREGULAR)
    depths = re.findall(r"% refused +(\d+)", text)
    assert depths == sorted(set(depths)) and text.count("likewise") == len(depths) - 1


def test_a_command_to_type_is_not_wrapped():
    for width in range(20, 60):
        rows = fill("the search was cut short; :set depth 1000 raises it; see :help", width)
        assert any(":set depth 1000" in row for row in rows) and max(map(len, rows)) <= width


def test_the_answer_command_keeps_to_the_print_limits():
    assert "500" not in piped(":set print_length 40\nnumlist(1,500,L).\n:answer\n")


def test_compare_shortens_a_long_answer_to_its_row():
    rows = piped(":compare numlist(1,99,List)\n").splitlines()
    assert len(rows) == 1 + len(MODES) and max(map(len, rows)) <= 80


def test_a_trace_that_is_cut_leaves_the_result_as_it_is():
    asked = ":set depth 3000\n:set print_lines 5\nfrom(0,X).\n"
    plain, traced = (piped(start + asked, IRREGULAR).partition("unknown.")[2] for start in ("", ":trace\n"))
    assert traced == plain != ""


def test_help_says_once_what_several_arities_share():
    text = piped(":help call\n")
    assert text.count("built in") < 3 and "call/1" in text and "call/8" in text
