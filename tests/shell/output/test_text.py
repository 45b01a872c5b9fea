from corepl.shell.output.text import fill, table
from tests.shell.driver import piped


def test_control_characters_in_a_message_are_spelled_out():
    assert "\x1b" not in piped(":load \x1b[2J\n")


def test_a_table_fits_any_width():
    rows = [[("", "first"), ("", "many short words " * 5), ("", "and more of them " * 5)]] * 2
    for width in range(20, 120):
        lines = ["".join(text for _, text in line) for line in table(rows, width)]
        assert max(map(len, lines)) <= width and " ".join(lines).count("words") == 10


def test_a_command_to_type_is_not_wrapped():
    for width in range(20, 60):
        rows = fill("the search was cut short; :set depth 1000 raises it; see :help", width)
        assert any(":set depth 1000" in row for row in rows) and max(map(len, rows)) <= width
