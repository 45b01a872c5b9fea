from pathlib import Path

import pytest

from corepl.errors import LimitReached
from tests.builtins.harness import error_of, run, text_of
from tests.support import answers, make_program


def test_a_term_is_read_from_the_console_over_several_lines_and_no_further():
    answer, console = run("", "read(A), read(B)", "f(1,\n2). b.\nleft.\n")
    assert (answer, console.lines) == ("A = f(1,2), B = b", ["left.\n"])


def test_the_end_of_the_console_is_end_of_file():
    assert run("", "read(A), get_char(B)")[0] == "A = end_of_file, B = end_of_file"


def test_a_syntax_error_in_a_file_names_its_line(in_empty_folder):
    Path("data").write_text("a.\nb.\nc d.\n")
    error = error_of("", "open(data, read, S), read(S, _), read(S, _), read(S, _)")
    assert str(error).endswith("(line 3, column 3 of data)")


def test_a_file_that_is_never_closed_has_all_that_was_written(in_empty_folder):
    program = make_program("")
    run(program, "open(out, write, S), write(S, é), nl(S)")
    assert Path("out").read_text(encoding="utf-8") == "é\n"


def test_tell_lasts_from_one_query_to_the_next(in_empty_folder):
    program = make_program("")
    outputs = [run(program, goal)[1].output for goal in ("tell(out)", "write(a)", "told, write(b)")]
    assert (outputs, Path("out").read_text()) == (["", "", "b"], "a")


def test_a_file_that_cannot_be_opened_is_an_error_with_the_reason(in_empty_folder):
    error = error_of("", "open('.', write, _)")
    assert text_of(error.term[1]) == "permission_error(open,source_sink,'.')"
    assert str(error).endswith(")")


def test_a_character_outside_the_encoding_is_an_error(in_empty_folder):
    error = error_of("", "open(out, write, S, [encoding(ascii)]), write(S, é)")
    assert text_of(error.term[1]) == "representation_error(encoding)"


def test_each_query_counts_columns_from_a_fresh_line():
    program = make_program("")
    run(program, "write(abc)")
    assert run(program, "format('~4|x')")[1].output == "    x"


def test_output_comes_back_when_a_limit_ends_a_capture():
    program = make_program("")
    with pytest.raises(LimitReached):
        answers(program, "with_output_to(atom(_), (repeat, fail))", steps=5_000)
    assert run(program, "write(a)")[1].output == "a"


def test_messages_go_to_standard_error():
    debugging = "debug(t, off, []), debug(t), debug(t, on, []), nodebug(t), debug(t, off, [])"
    console = run("", f"print_message(warning, format('~w', [a])), {debugging}, time(true)")[1]
    assert console.output == ""
    assert console.errors.startswith("warning: a\n% on\n% 0.")


def test_print_lets_the_program_portray_a_term():
    assert run("portray(secret(_)) :- write('***').", "print(secret(1)), print('A')")[1].output == "***'A'"
