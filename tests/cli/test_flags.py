import pytest

from corepl import __version__
from tests.shell.driver import IRREGULAR, ROOT, STREAMS, TRAPS, corepl, words

SHALLOW = ("--mode", "naive", "--set", "depth=50")  # no stream is lazy there


@pytest.fixture
def program(tmp_path):
    def write(text):
        path = tmp_path / "program.pl"
        path.write_text(text)
        return path

    return write


@pytest.mark.parametrize(
    ("arguments", "status", "end"),
    [
        ([STREAMS, "-g", "nat(X)"], 0, "stopped"),
        (["-g", "X = 1"], 0, "exhausted"),
        (["-g", "?- member(X, [1,2,3]).", "-n", "0"], 0, "exhausted"),
        (["-g", "fail"], 1, "exhausted"),
        (["-g", "X = f(X)", "--occurs", "error"], 2, "error"),
        (["-g", "nowhere"], 2, "error"),
        (["-g", "f("], 2, "error"),
        (["-g", ""], 2, "error"),
        (["-g", "(X = 1 ; throw(late))", "-n", "2"], 2, "error"),
        (["missing.pl", "-g", "true"], 2, "error"),
        (["-g", "true", "--timeout", "soon"], 2, "error"),
        (["-g", "true", "--set", "colour=red"], 2, "error"),
        ([IRREGULAR, "-g", "from(0,X)", *SHALLOW], 3, "limit"),
        ([IRREGULAR, "-g", "(X = a ; from(0,X))", "-n", "2", *SHALLOW], 0, "limit"),
        ([STREAMS, "-g", "tree(T)", "--unfold", "40"], 0, "limit"),
        ([IRREGULAR, "-g", "from(0,X)", "--observe", "2"], 0, "stopped"),
        ([IRREGULAR, "-g", "ready(no)", "--observe", "2"], 1, "exhausted"),
        (["-g", "halt(7)"], 7, "stopped"),
    ],
)
def test_the_status_and_the_last_row(arguments, status, end):
    run = corepl(*arguments, "--json")
    assert (run.status, run.rows[-1]["status"]) == (status, end)
    assert [row["type"] for row in run.rows].count("end") == 1
    assert corepl(*arguments).status == status


@pytest.mark.parametrize(
    "arguments",
    [
        ["--mode", "fast"],
        ["-n", "-1"],
        ["--unfold", "2"],
        ["-g", "true", "--unfold", "0"],
        ["-g", "true", "--unfold", "1", "--observe", "1"],
        ["--check"],
        ["-g", "true", "-g", "true"],
        [STREAMS, "--check", "-g", "true"],
        ["--set", "depth"],
    ],
)
def test_bad_usage(arguments):
    run = corepl(*arguments)
    assert (run.status, run.out) == (2, "") and "error:" in run.err


def test_version():
    assert corepl("--version") == (0, f"corepl {__version__}\n", "")


def test_an_answer_row():
    answer = corepl(STREAMS, "--json", "-g", "copies(A,L)", "--unfold", "2").rows[0]
    assert answer.pop("reason")
    assert answer == {
        "holds": "coinductively",
        "open": [],
        "type": "answer",
        "bindings": {"L": "[A|L]"},
        "verdict": "productive",
        "infinite": ["L"],
        "prefix": {"L": "[A,A|L2]"},
    }


def test_output_comes_in_order_and_stays_text():
    rows = corepl("--json", "-n", "0", "-g", "member(X, [a,b]), write('\"é'), write(X), nl, write(z)").rows
    assert [row.get("text", row["type"]) for row in rows] == [
        *('"éa\n', "z", "answer"),
        *('"éb\n', "z", "answer"),
        "end",
    ]


def test_nothing_is_shortened():
    whole = f"[{','.join(map(str, range(1, 3001)))}]"
    assert corepl("--json", "-g", "numlist(1,3000,L)").rows[0]["bindings"] == {"L": whole}
    assert corepl("-g", "numlist(1,3000,L)").out == f"   L = {whole}.\n"


def test_flags_in_any_order():
    run = corepl("--occurs", "on", TRAPS, "--mode", "colp", STREAMS, "-g", "zeros(Y), twin(Z,Z)")
    assert run.status == 1 and "--occurs off allows it" in words(run.out)
    assert corepl(STREAMS, "--search", "dfs", "-n", "3", "-g", "bits(X)").out.count("X = [0|X]") == 3


def test_advice_names_flags():
    text = words(corepl(IRREGULAR, "-g", "from(0,X)", *SHALLOW).out)
    assert text.startswith("unknown.") and "--set depth=200" in text and "--observe" in text


def test_a_bad_clause_is_an_error_but_the_goal_runs(program):
    run = corepl(program("p(1 2).\np(X).\n"), "--json", "-g", "p(3)")
    assert (run.status, run.rows[0]["type"]) == (2, "answer")
    assert "program.pl:1:5: syntax error" in run.err and "warning" in run.err


def test_the_occurs_flag_of_a_file_yields_to_the_command_line(program):
    path = program(":- set_prolog_flag(occurs_check, false).\n")
    assert corepl(path, "-g", "X = f(X)").status == 0
    assert corepl(path, "-g", "X = f(X)", "--occurs", "on").status == 1


@pytest.mark.parametrize(("body", "status"), [("write(hi)", 0), ("fail", 1), ("throw(x)", 2), ("halt(5)", 5)])
def test_a_main_goal_runs_in_place_of_the_shell(program, body, status):
    run = corepl(program(f":- initialization(main, main).\nmain :- {body}.\n"), stdin="write(shell).\n")
    assert run.status == status and "shell" not in run.out and "clause" not in run.out


def test_check():
    assert corepl(STREAMS, "--check").status == 0
    run = corepl(TRAPS, "--check", "--json")
    (report,) = run.rows
    assert (run.status, report["type"], report["productive"], report["universal"]) == (
        1,
        "check",
        "no",
        False,
    )
    rows = {row["name"]: row for row in report["predicates"]}
    assert rows["bad"]["witness"] == "bad(f(A))" and rows["bad"]["cycle"][0]["line"] == 1
    assert [(len(each["variables"]), each["line"]) for each in rows["hidden"]["body_only"]] == [(1, 13)]
    assert "Witness: bad(f(A))" in corepl(TRAPS, "--check").out


def test_check_runs_no_goal(program, tmp_path):
    path = program(f":- open('{tmp_path}/made', write, _).\n:- initialization(halt(9)).\np.\n")
    assert corepl(path, "--check").status == 0 and not (tmp_path / "made").exists()


def test_check_of_a_broken_file_or_of_an_open_problem(program, monkeypatch):
    monkeypatch.setattr("corepl.analysis.report._FULL", ())  # no budget would settle it
    assert corepl(program("p(.\nq.\n"), "--check").status == 2
    assert corepl(ROOT / "tests/programs/none.pl", "--check", "--json").rows[0]["status"] == "error"
    collatz = """
        step(N) :- half(N, 0, N).
        half(0, s(H), _) :- step(s(H)).
        half(s(0), s(_), N) :- triple(N, s(0)).
        half(s(s(N)), H, M) :- half(N, s(H), M).
        triple(0, T) :- step(T).
        triple(s(N), T) :- triple(N, s(s(s(T)))).
    """
    assert corepl(program(collatz), "--check").status == 3


def test_the_shell_can_speak_json():
    rows = corepl("--json", "-n", "2", stdin="between(1,3,X).\n:occurs\nf(.\n").rows
    assert [row["type"] for row in rows] == ["answer", "answer", "end", "message", "end"]


def test_a_finite_answer_is_not_shown_again_as_its_own_prefix():
    assert corepl("-g", "X = 1", "--unfold", "2").out == "   X = 1.\n"
