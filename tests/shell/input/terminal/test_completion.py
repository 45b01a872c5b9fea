from pathlib import Path

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from corepl import Session
from corepl.shell.input.terminal.completion import ShellCompleter
from corepl.shell.output.clock import Clock
from corepl.shell.output.display import Display
from corepl.shell.preferences import Preferences
from corepl.shell.toplevel import Shell
from tests.shell.driver import STREAMS


@pytest.fixture
def complete(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my file.pl").touch()
    Path("lib").mkdir()
    display = Display(Preferences(), quiet=True)
    shell = Shell(Session(), display, Clock(display))
    shell.changes.load([STREAMS])
    shell.enter(":- begin_tests(starts). :- end_tests(starts).")
    shell.enter("Stream = 1.")

    def offers(text, asked=True):
        event = CompleteEvent(completion_requested=asked, text_inserted=not asked)
        return list(ShellCompleter(shell).get_completions(Document(text), event))

    return offers


@pytest.mark.parametrize(
    ("typed", "results"),
    [
        (":un", [":unfold"]),
        ("?- :tr", ["?- :truncate", "?- :trace"]),
        (":mode co", [":mode cos", ":mode colp"]),
        (":occurs e", [":occurs error"]),
        (":trace of", [":trace off"]),
        (":set sea", [":set search"]),
        (":set search d", [":set search dfs"]),
        (":list bit", [":list bit/1", ":list bits/1"]),
        (":examples str", [":examples streams"]),
        (":help unv", [":help unverified"]),
        (":load my", [":load my\\ file.pl"]),
        (":load a 'my f", [":load a 'my file.pl"]),
        (":load l", [":load lib/"]),
        ("['my", ["['my file.pl"]),
        ("consult(l", ["consult(lib/"]),
        ("a. zeros(X), bli", ["a. zeros(X), blink("]),
        (":compare bli", [":compare blink("]),
        ("X = $St", ["X = $Stream"]),
        ("f(Long, Lo", ["f(Long, Long"]),
        (":- flex", [":- flexible"]),
        (":- set_prolog_flag(search, b", [":- set_prolog_flag(search, basic"]),
        ("run_tests(st", ["run_tests(starts"]),
        (":list sta", [":list starts"]),
        (":edit blin", [":edit blink/1"]),
        (":save a --t", [":save a --typed"]),
        ("aprop", ["apropos("]),
        ("X = 'bli", []),
        ("true. % bli", []),
        (":unfold 3", []),
    ],
)
def test_by_context(complete, typed, results):
    assert [typed[: len(typed) + offer.start_position] + offer.text for offer in complete(typed)] == results


def test_a_predicate_shows_its_arity_and_kind(complete):
    shown = [(offer.display_text, offer.display_meta_text) for offer in complete("cop")]
    assert shown[0] == ("copies/2", "coinductive") and ("copy_term/2", "built in") in shown


def test_no_menu_opens_by_itself_on_a_short_name(complete):
    assert complete("b", asked=False) == [] and complete("bli", asked=False)
