import os
import re

from tests.shell.driver import ROOT, STREAMS
from tests.shell.terminal import CTRL_C, CTRL_D, CTRL_L, CTRL_R, F1, F2, F3, F4, READY, RIGHT, UP, WAITING


def test_the_main_job(start):
    shell = start(str(ROOT / "sample_programs/streams.pl"))
    assert "Try  blink(X)." in shell.text and "program: productive" in shell.text
    shell.send("blink(X).\r", r"X = \[0,1\|X\]\. +% productive", READY)
    assert (shell.cell("X = [").fg, shell.cell("% productive").fg) == ("cyan", "green")
    shell.send(":unfold 3\r", r"X = \[0,1,0,1,0,1\|X3\]", READY)
    shell.send("bad(f(X)) :- bad(f(X)).\r", "program: not productive", READY)
    shell.send("bad(X).\r", "% NOT productive", READY)
    assert shell.cell("% NOT productive").fg == "red"
    assert shell.leave() == 0


def test_the_keys_of_a_waiting_answer(start):
    shell = start(STREAMS)
    shell.send("between(1,20,X).\r", "X = 1\n.*next", WAITING)
    for key, number in ((";", 2), (" ", 3), ("n", 4), ("f", 9)):
        shell.send(key, rf";  X = {number}\n.*next", WAITING)
    shell.send("\r", r"X = 9\n;  \.\.\. \.", READY)
    shell.send(":next\r", r"X = 10\n;  \.\.\. \.", READY)
    shell.send("bits(X).\r", WAITING)
    shell.send("u", r"X = \[0,0,0\|X3\]", WAITING)
    shell.send("u", r"X = \[0,0,0,0,0,0\|X6\]", WAITING)
    shell.send(".", READY)
    shell.send("member(Y,[a,b]).\r;", r";  Y = b\.", READY)
    shell.send("nat(A).\rnats(B).\r", r"A = 0\n;  \.\.\. \.", r"B = scons\(0,B\)", WAITING)
    shell.send(CTRL_D, READY)


def test_ctrl_c_in_every_state(start, tmp_path):
    (tmp_path / "stuck.pl").write_text("half.\n:- repeat, fail.\n")
    shell = start(STREAMS)
    shell.send("unfinished(", r"unfinished\(")
    shell.send(CTRL_C, READY)
    shell.send("nat(X).\r", WAITING)
    shell.send(CTRL_C, r"X = 0\n;  \.\.\. \.", READY)
    for work in ("repeat, fail.", ":load stuck"):
        shell.send(f"{work}\r", r"working: \d+ s.*Ctrl-C stops\Z")
        shell.send(CTRL_C, rf"{work}\n% interrupted", READY)
    shell.send("read(X).\r", r"\|:\Z")
    shell.send(CTRL_C, r"\|:.*\n% interrupted", READY)
    shell.send("bit(1), \\+ current_predicate(half/0).\r", r"^   true", READY)


def test_ctrl_c_in_a_check(start, tmp_path):
    """A real check may be over before the key arrives, so this one is made to last."""
    (tmp_path / "sitecustomize.py").write_text(
        "import time, corepl.analysis.report as module\n"
        "report = module.Analyser.report\n"
        "module.Analyser.report = lambda *a, full: time.sleep(600 * full) or report(*a, full=full)\n"
    )
    shell = start(STREAMS, PYTHONPATH=os.pathsep.join([str(tmp_path), str(ROOT)]))
    shell.send(":productivity\r", r"Ctrl-C stops\Z")
    shell.send(CTRL_C, "% interrupted", READY)


def test_editing(start):
    shell = start(STREAMS)
    shell.send("X = f(a)", r"X = f\(a\)")
    shell.until(lambda: shell.cell("(a)").underscore)
    shell.send("\r", "end with a full stop")
    shell.send(".\r", r"^   X = f\(a\)\.", READY)
    shell.send("Y = f(a b).\r", r"^\?- Y = f\(a b\)\.$", "^syntax error")
    shell.until(lambda: shell.screen.cursor.x == len("?- Y = f(a "))
    shell.send(",\r", r"^   Y = f\(a,b\)\.", READY)
    shell.send("bli", r"blink/1 +coinductive")
    shell.send("\t", r"\?- blink\(")
    shell.send(CTRL_C, READY)
    shell.send(":mode col", "co-SLD")
    shell.send("\t\r", "% mode colp", "mode: colp .*occurs: off", READY)


def test_tab_goes_down_into_folders(start, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/one.pl").write_text("one.\n")
    shell = start()
    shell.send(":load li", "lib/")
    shell.send("\t", r":load lib/\n +one\.pl")
    shell.send("\t\r", "one.pl: 1 clause", READY)


def test_function_keys(start):
    shell = start(STREAMS)
    shell.send(F3, "occurs: off")
    shell.send("X = f(X).\r", r"^   X = f\(X\)", READY)
    shell.send(F2, "mode: naive .*occurs: on")
    shell.send("numlist(1,200,L).\r", r"\|\.\.\.\]", "shortened; F4", READY)
    shell.send("kept" + F4, "200]", r"^\?- kept$")
    shell.send(CTRL_C, READY)
    shell.send(CTRL_L + "numlist(101,300,L) ; fail.\r", "w whole", WAITING)
    shell.send("w", "300]", WAITING)
    shell.send(F1, ":examples", READY)


def test_pasting_and_typing_clauses(start):
    shell = start()
    assert "Try  :examples streams" in shell.text
    program = "bit(0).\nbit(1).\n\n% streams\nbits([B|T]) :-\n\tbit(B), bits(T).\n"
    shell.send(f"\x1b[200~{program}\x1b[201~\r", "added to bit/1, bits/1", READY)
    shell.send("\x1b[200~bits(X).\nbit(2).\n\x1b[201~\r", r"X = \[0\|X\]", "false", READY)
    shell.send("[user].\r", r"^\|:\n+ F1")
    shell.send("bit(2).\r", r"^\|: bit\(2\)\.\n\|:\n+ F1")
    shell.send(CTRL_D, "added to bit/1$", READY)
    shell.send(":save mine.pl\r", "saved 4 clauses", READY)
    shell.send(":save mine.pl\r", r"Overwrite it\? \(y/n\)\Z")
    shell.send("n\r", "not saved", READY)


def test_history_outlives_the_shell(start):
    shell = start()
    shell.send("Colour =\rgreen.\r", "Colour = green", READY)
    shell.send("Size = 12.\r", "^   Size = 12", READY)
    assert shell.leave(":quit\r") == 0
    shell = start()
    shell.send("Si", r"\?- Size = 12\.")
    shell.send(RIGHT + "\r", "^   Size = 12", READY)
    shell.send(CTRL_R + "gree", r"\?- Colour =\n\|  green\.")
    shell.send("\r\r", "^   Colour = green", READY)
    shell.send(UP, r"\|  green\.\n+ F1")


def test_a_narrow_terminal_with_no_colour_and_no_place_for_history(start, tmp_path):
    (tmp_path / "corepl").write_text("a file where the data folder should be")
    shell = start(STREAMS, columns=32, NO_COLOR="1")
    assert shell.text.endswith("F2 cos  F3 on  productive")
    shell.send("numlist(1,20,L), bits(X).\r", r"^   L = \[1,2,3,4,5,6,7,8,9,10,11,$", "% productive", WAITING)
    shell.send("\rf(a b).\r", r"^syntax error.*\n(.*\n)*.*`b`\n F2")
    assert not re.search(r"\x1b\[[\d;]*\b[349][0-7][;m]", shell.raw)


def test_a_dumb_terminal(start):
    shell = start(STREAMS, ready=r"^\?-\Z", TERM="dumb")
    shell.send("nat(\r", r"^\|\Z")
    shell.send("X).\r", r"X = 0\n.*Enter.*\Z")
    shell.send(";\r", r";  X = s\(X\)(.*\n)+.*Enter.*\Z")
    shell.send("\r", r"^\?-\Z")
    assert "\x1b" not in shell.raw and shell.leave() == 0


def test_a_dumb_terminal_keeps_a_line_typed_at_a_waiting_answer(start):
    shell = start(STREAMS, ready=r"^\?-\Z", TERM="dumb")
    shell.send("nat(X).\r", r"Enter\)\Z")
    shell.send("nats(Y).\r", r"Y = scons\(0,Y\).*\n.*Enter\)\Z")
    shell.send(":unfold 1\r", r"Y = scons\(0,Y1\)\n\?-\Z")
    shell.send("numlist(1,200,L).\r", r"shortened; :whole.*\n\?-\Z")
    assert "s(X)" not in shell.text


def test_up_and_tab_at_a_waiting_answer(start):
    shell = start(STREAMS)
    shell.send("nat(X).\r", WAITING)
    shell.send("\t", r"X = s\(X\)", WAITING)
    shell.send(UP, r"\.\.\. \.\n\?- nat\(X\)\.\n+ F1")


def test_a_long_trace_waits_for_a_key(start):
    shell = start("--set", "print_lines=3")
    waits = r".*\n.*leap.* stop\Z"
    shell.send(":trace\r", "tracing is on", READY)
    shell.send("between(1,9,X), X > 8.\r", waits)
    steps = shell.text.count("% ")
    shell.send(" ")
    shell.until(lambda: shell.text.count("% ") == steps + 3 and re.search(waits, shell.text))
    shell.send("l", r"cut after(.*\n)+   X = 9\.", READY)
    shell.send("repeat, 1 > 2.\r", waits)
    shell.send("\r", "% interrupted", READY)


def test_typed_clauses_count_their_lines(start):
    shell = start()
    shell.send("p(X) :-\rq(X).\r", "added to p/1", READY)
    shell.send(":add q(a)\r", "added to q/1", READY)
    shell.send("p(a).\r", "true", READY)
    shell.send(":proof\r", r"p\(a\) +rewriting, user:1\n.*q\(a\) +rewriting, user:3")


def test_a_huge_listing_is_refused(start):
    shell = start()
    shell.send("forall(between(1,2001,N), assertz(n(N))).\r", "^   true", READY)
    shell.send(":list\r", "2,001 clauses are too many", READY)


def test_a_narrow_terminal_in_the_c_locale(start):
    shell = start(str(ROOT / "sample_programs/streams.pl"), columns=34, LC_ALL="C")
    shell.send("copies(a_long_name_for_an_atom,List).\r", r"^   \S+\n   List =", READY)
    shell.send(":proof\r", r"`- copies.*\n +loop, back to 1", r"^% Try  blink\(X\)\.  or  :help$", READY)
    assert shell.raw.isascii()


def test_long_output_is_paged(start):
    shell = start(rows=24)
    shell.send(":help\r", r"^\?- :help\n goal\.", r"q quit\Z")
    shell.send(" ", ":quit", READY)
    shell.send("forall(between(1,60,N), assertz(n(N))).\r", "^   true", READY)
    shell.send(":list n\r", r"n\(21\)\.\n.*q quit\Z")
    shell.send("q", r"n\(21\)\.\n\?-", READY)
    shell.send(":list n\r", r"q quit\Z")
    shell.send("a", r"n\(60\)", READY)


def test_a_pasted_tab_is_space_and_a_rule_pasted_twice_says_so(start):
    shell = start()
    shell.send("\x1b[200~p(X) :-\n\tq(X).\x1b[201~", r"^\| +q\(X\)\.")
    shell.send("\r", "added to p/1", READY)
    shell.send("\x1b[200~p(Y) :-\n\tq(Y).\x1b[201~\r", r"p/1 has this clause already \(user:1\)", READY)
    assert "^I" not in shell.raw
