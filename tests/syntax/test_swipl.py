"""The reader and the writer against what ``record_swipl`` recorded of SWI-Prolog 9.0.4."""

import json
import re

from corepl.errors import ParseError
from corepl.syntax.reader import read_term
from corepl.syntax.writer import format_term
from tests.syntax.record_swipl import RECORD
from tests.syntax.samples import extended_operators, spelled

OPERATORS = extended_operators()


def recorded(kind):
    rows = [row[1:] for row in map(json.loads, RECORD.read_text("utf-8").splitlines()) if row[0] == kind]
    assert len(rows) > 300
    return rows


def reading(text):
    try:
        return spelled(read_term(text, OPERATORS).term)
    except ParseError:
        return None


def test_terms_are_written_as_writeq_writes_them():
    for source, theirs in recorded("write"):
        # SWI-Prolog writes `a mod{b}`, which it then takes for a dict. We put a space in.
        ours = format_term(read_term(source).term, OPERATORS)
        assert ours == theirs or re.sub(r"(mod|rem|is|likes) {", r"\1{", ours) == theirs


def test_what_swipl_writes_reads_back():
    for source, theirs in recorded("write"):
        assert reading(theirs) == source, theirs


def test_random_text_that_swipl_accepts_means_the_same():
    for text, without_operators in recorded("read"):
        assert reading(text) == reading(without_operators) is not None, text


def test_random_text_that_swipl_refuses_is_refused():
    accepted = [text for text, _ in recorded("refuse") if reading(text)]
    assert accepted == [":- * X"]  # corepl lets a prefix operator be an atom where nothing else fits
