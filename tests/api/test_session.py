import copy
import pickle

import pytest

import corepl
from corepl import Session, Term
from tests.shell.driver import IRREGULAR, STREAMS, TRAPS


def loaded(path, **settings):
    session = Session(**settings)
    session.consult(path)
    return session


def texts(answers):
    return [str(answer) for answer in answers]


class Recorder(corepl.Console):
    def __init__(self, *lines):
        self.written, self.lines = [], list(lines)

    def write(self, text):
        self.written.append(text)

    def read_line(self):
        return self.lines.pop(0) if self.lines else ""


def test_every_public_name_can_be_imported():
    assert all(getattr(corepl, name).__name__ == name for name in corepl.__all__ if name[0] != "_")
    assert not hasattr(corepl, "Nothing")


def test_an_answer_is_searched_for_only_when_asked():
    console = Recorder()
    answers = Session(console=console).query("member(X, [a,b]), write(X)")
    assert console.written == []
    next(answers)
    assert (console.written, answers.pending) == (["a"], True)
    next(answers)
    assert (console.written, answers.pending, next(answers, None)) == (["a", "b"], False, None)


def test_the_console_supplies_input():
    assert texts(Session(console=Recorder("hello(you).\n")).query("read(X)")) == ["X = hello(you)"]


def test_two_open_queries_do_not_disturb_each_other():
    session = loaded(STREAMS)
    alone = [str(next(answers)) for answers in [session.query("bits(X)")] for _ in range(4)]
    one, two = session.query("bits(X)"), session.query("bits(X)")
    pairs = [(next(one), next(two)) for _ in range(4)]
    assert [texts(pair) for pair in pairs] == [[text, text] for text in alone]
    assert str(pairs[0][0].unfold(2)) == "X = [0,0|X2]"


def test_sessions_share_nothing():
    one, two = Session(), Session()
    one.add(":- op(700, xfx, likes). :- set_prolog_flag(occurs_check, false). a likes b.")
    next(one.query("assertz(seen(1)), nb_setval(key, 1)"))
    assert (one.settings.occurs, two.settings.occurs, two.predicates()) == ("off", "on", [])
    with pytest.raises(corepl.ParseError):
        two.parse("a likes b")
    with pytest.raises(corepl.PrologError):
        next(two.query("nb_getval(key, _)"))


def test_values_are_terms_and_never_text():
    answer = next(Session().query("X = f(Y, Z)", Y="a). halt. %", Z=Term.compound("g", 1.5, [True])))
    assert answer["X"] == Term.compound("f", "a). halt. %", Term.compound("g", 1.5, ["true"]))
    assert list(answer) == ["X"]
    with pytest.raises(corepl.UsageError, match="no variable W"):
        Session().query("X = 1", W=2)


def test_a_term_that_is_passed_in_is_never_bound():
    variable = Term.variable()
    assert texts(Session().query("V = 1, X = V", V=variable)) == ["X = 1"]
    assert variable.kind == "variable"


def test_dollar_recalls_the_last_answer():
    session = Session()
    last = next(session.query("X = f(A), Y = g(A)"))
    assert texts(session.query("$X = f(1), X = $Y", last=last)) == ["X = g(1)"]
    with pytest.raises(corepl.UsageError, match="no variable Q"):
        session.query("Z = $Q", last=last)
    with pytest.raises(corepl.UsageError, match="there is none"):
        session.query("Z = $X")


@pytest.mark.parametrize(
    ("first", "refused", "allowed"),
    [("dif(X, a)", "$X = a", "$X = b"), ("count(0, X)", "$X = [_,_,_,a|_]", "$X = [_,_,_,3|_]")],
)
def test_dollar_brings_the_goals_that_wait(first, refused, allowed):
    session = Session()
    session.add("count(N, [N|T]) :- M is N + 1, count(M, T).")
    last = next(session.query(first))
    for answer in (last, pickle.loads(pickle.dumps(last))):
        assert not list(session.query(refused, last=answer)) and next(session.query(allowed, last=answer))


def test_a_strict_load_is_all_or_nothing():
    session = Session()
    text = ":- set_prolog_flag(occurs_check, false).\np(1).\np(2 3).\np(4).\n"
    with pytest.raises(corepl.LoadError, match="text:3:") as caught:
        session.consult_text(text)
    assert (len(caught.value.diagnostics), session.predicates(), session.settings.occurs) == (1, [], "on")
    assert session.consult_text(text, strict=False).clauses == 2
    assert texts(session.query("p(X)")) == ["X = 1", "X = 4"]


def test_text_replaces_its_namesake_and_add_replaces_nothing():
    session = Session()
    session.consult_text("p(1).")
    session.add("p(2).")
    session.consult_text("p(3).")
    assert sorted(texts(session.query("p(X)"))) == ["X = 2", "X = 3"]
    session.unload("text")
    assert session.predicates() == [("p", 1, "coinductive", 1)]
    session.forget("p", 1)
    assert not session.defines("p", 1) and session.defines("append", 3)
    with pytest.raises(corepl.UsageError):
        session.forget("p", 1)


def test_a_mode_brings_its_occurs_check_unless_told_otherwise():
    assert Session(mode="colp").settings.occurs == "off"
    session = Session(occurs="error", mode="colp")
    assert session.settings.occurs == "error"
    with pytest.raises(corepl.UsageError):
        session.set(mode="sld", depth=-1)
    assert session.settings.mode == "colp"


def test_the_occurs_flag_holds_until_it_is_overruled():
    session = Session()
    for _ in range(2):
        next(session.query("set_prolog_flag(occurs_check, false)"))
        assert texts(session.query("X = f(X)")) == ["X = f(X)"]
        session.set(occurs="on")
        assert texts(session.query("X = f(X)")) == []


def test_errors_are_our_own_and_end_the_query():
    session = loaded(IRREGULAR, steps=5000)
    answers = session.query("member(X, [1,2]), throw(oops(X))")
    with pytest.raises(corepl.PrologError) as caught:
        next(answers)
    assert Term.thrown(caught.value) == Term.compound("oops", 1)
    assert not answers.pending and list(answers) == []
    with pytest.raises(corepl.LimitReached):
        next(session.query("repeat, fail"))
    with pytest.raises(corepl.Halt):
        next(session.query("halt(3)"))
    with pytest.raises(corepl.UsageError):
        session.consult("no such file")
    with pytest.raises(corepl.UsageError):
        next(session.query("true")).unfold(0)


def test_observing():
    session = loaded(IRREGULAR)
    assert list(session.observe("count(N, X)", 3, N=7)["X"].elements()) == [7, 8, 9]
    assert session.observe("ready(no)", 3) is None


def test_comparing_is_silent_and_changes_nothing():
    console = Recorder()
    session = loaded(TRAPS, console=console)
    before = session.listing()
    outcomes = session.compare("write(a), assertz(seen), dead_end(X, s(X))")
    assert [outcome.mode for outcome in outcomes if outcome.answer] == ["naive", "colp"]
    assert (console.written, session.listing(), session.settings.mode) == ([], before, "cos")


def test_the_report_follows_the_program():
    session = loaded(STREAMS)
    assert session.report(full=False).productive == session.report().productive == "yes"
    session.add("bad(f(X)) :- bad(f(X)).")
    assert session.report(full=False).productive == "no"
    session.reset()
    assert session.report().predicates == () and session.files == []


def test_the_trace_and_the_graph():
    steps = []
    answer = next(loaded(STREAMS).query("by_two(X)", trace=steps.append))
    assert [(step.kind, step.depth, step.goal) for step in steps] == [
        ("substitution", 0, "by_two(X)"),
        ("loop", 1, "by_two(_A)"),
    ]
    graph = answer.graph()
    head, tail = graph.children(graph.roots["X"])
    assert (len(graph), graph.label(head), tail) == (2, "0", graph.roots["X"])


def test_a_notebook_gets_escaped_text_and_the_verdict():
    page = next(loaded(STREAMS).query("copies(A, L)", A="<script>&"))._repr_html_()
    assert "&lt;script&gt;&amp;" in page and "<script>" not in page and ">productive<" in page
    assert len(next(Session().query("numlist(1, 5000, L)"))._repr_html_()) < 2_000


def test_an_answer_is_a_mapping_that_is_always_true():
    answer = next(Session().query("?- X = 1, Y = [a]."))
    assert dict(answer) == {"X": 1, "Y": ["a"]} and "Z" not in answer and answer.get("Z") is None
    empty = next(Session().query("true"))
    assert empty and len(empty) == 0


@pytest.mark.parametrize("method", ["query", "parse", "add", "consult_text", "consult", "unload", "save"])
@pytest.mark.parametrize("argument", [5, None, b"a.", Term("a")], ids=repr)
def test_an_argument_of_the_wrong_type_is_a_usage_error(method, argument):
    with pytest.raises(corepl.UsageError):
        getattr(Session(), method)(argument)


def test_terms_and_load_errors_can_be_copied():
    term = next(loaded(STREAMS).query("blink(X)"))["X"]
    assert copy.deepcopy([term]) == [term] == pickle.loads(pickle.dumps([term]))
    with pytest.raises(corepl.LoadError) as caught:
        Session().consult_text("p(1 2).")
    assert pickle.loads(pickle.dumps(caught.value)).diagnostics == caught.value.diagnostics


def test_added_text_counts_its_lines_on():
    session = Session()
    session.add("p :-\n  q.\n")
    session.add("q :- r.")
    session.add("r.", line=40)
    assert [step.place.line for step in next(session.query("p")).proof()[0].walk()] == [1, 3, 40]


def test_a_trace_can_stop_itself():
    steps = []

    def trace(step):
        steps.append(step)
        answers.stop_tracing()

    answers = loaded(STREAMS).query("nat(s(s(0)))", trace=trace)
    assert next(answers) and len(steps) == 1
