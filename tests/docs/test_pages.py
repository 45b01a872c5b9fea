"""The README and every page under docs/ are true: their transcripts run, and their links lead somewhere.

A transcript is a ```text block that starts with ``$ corepl`` or with ``?- ``.

- ``$ corepl ...`` starts the command, and ``$ echo $?`` shows its exit status.
- ``?- `` marks what is typed, ``|  `` its further lines, and ``|: `` a clause after ``[user].``; a bare
  ``|:`` is Ctrl-D. A block that starts with ``?- `` goes on in the page's last shell, or opens an empty one.
- Every other line is output, from both streams. ``;`` is pressed once for each further result shown.
- Layout and the ``%`` of comments do not count, the greeting may be left out, and `` ...`` at the end of a
  line (or alone on it) stands for any output.
- The working folder holds only a file for each ```prolog block whose first line is ``% name.pl``. So a
  transcript has what someone has who used pip: those files, and the samples.

A ```pycon block is a doctest, and those of a page share their variables.
``python -m tests.docs.transcripts PAGE...`` rewrites the output that no longer matches.
"""

import doctest
import re

import pytest

import corepl
from corepl.cli import make_parser
from corepl.shell.commands import COMMANDS
from corepl.shell.commands.settings import SETTINGS
from tests.docs.transcripts import BLOCK, folder_for, run_page
from tests.shell.driver import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


@each_page
def test_transcripts(path):
    for step in run_page(read(path)):
        assert step.matches, f"{step.prompt}{step.typed}shows\n{step.expected}but prints\n{step.actual}"


@pytest.mark.parametrize("name", ["README.md", "docs/api.md"])
def test_python_examples(name):
    page = read(name)
    text = "\n".join(text for language, text in BLOCK.findall(page) if language == "pycon")
    test = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    with folder_for(page):
        failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert tried and not failed


@each_page
def test_links(path):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", read(path)))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_a_wrong_transcript_is_caught():
    page = "```text\n?- X is 1 + 1.\n   X = 3.\n?- member(X, [a,b]).\n   X = a\n;  X = ...\n```\n"
    assert [step.matches for step in run_page(page)] == [True, False, True]


def test_the_readme_lists_every_page():
    assert [path.name for path in PAGES[1:] if f"(docs/{path.name})" not in read("README.md")] == []


def test_the_reference_has_every_command_flag_and_setting():
    page = read("docs/reference.md")
    flags = [flag for action in make_parser()._actions for flag in action.option_strings]
    names = [*(f":{name}" for name in COMMANDS), *flags, *SETTINGS]
    assert [name for name in names if not re.search(rf"`{name}[` ]", page)] == []


def test_the_api_page_has_every_public_name():
    members = [
        name
        for kind in (corepl.Session, corepl.Answer, corepl.Answers, corepl.Term, corepl.ProofStep)
        for name in dir(kind)
        if not hasattr(dict, name)
    ]
    names = [name for name in [*corepl.__all__, *members] if not name.startswith("_")]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", read("docs/api.md"))] == []
