import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.shell.driver import STREAMS, piped

AWKWARD = r"""'a"b\\N<i>&amp;'"""


def edges(path):
    return re.findall(r"(\w+)(?::e)? -> (\w+)", Path(path).read_text())


def test_a_proof_has_its_back_edges():
    piped("tree(T).\n:proof p.dot\n", STREAMS)
    assert edges("p.dot") == [("n1", "n2"), ("n1", "n3"), ("n2", "n1"), ("n3", "n1")]
    assert Path("p.dot").read_text().count("dashed") == 2


def test_a_graph_is_minimal():
    piped("by_three(X).\n:graph g.dot\n", STREAMS)
    (_, cell), loop = edges("g.dot")
    assert loop == (cell, cell)


def test_a_stream_is_a_lasso_of_its_elements():
    piped("_C = [1,4,2,8,5,7,1,4-2|_C], X = [f(a)|_C].\n:graph g.dot\n", "--occurs", "off")
    labels = dict(re.findall(r'(n\d+) \[label="([^"]*)", shape', Path("g.dot").read_text()))
    after, node, read = dict(edges("g.dot")), "v0", []
    for _ in range(10):
        node = after[node]
        read.append(labels[node])
    assert " ".join(read) == "f(a) 1 4 2 8 5 7 1 4-2 1" and len(edges("g.dot")) == 10


def test_text_stays_text_in_dot():
    piped(f"X = {AWKWARD}.\n:graph g.dot\n")
    assert r'''label="'a\"b\\\\N<i>&amp;amp;'"''' in Path("g.dot").read_text()


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_text_stays_text_in_svg():
    piped(f"copies({AWKWARD},L).\n:graph g.svg\n:proof p.svg\n", STREAMS)
    for name in ("g.svg", "p.svg"):
        assert AWKWARD in "".join(ElementTree.parse(name).getroot().itertext())


def test_svg_is_refused_clearly(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "Graphviz" in piped("X = a.\n:graph g.svg\n")
    assert "too many" in piped("numlist(1,600,L).\n:graph g.svg\n")
    assert "too many" in piped("numlist(1,2000,L), append(L,[],_).\n:proof p.svg\n")
    assert "must end in .dot or .svg" in piped("X = a.\n:graph g.pl\n")
    assert list(Path().iterdir()) == []


def test_a_file_that_is_no_picture_is_not_destroyed():
    Path("prog.pl").write_text("precious.\n")
    Path("link.dot").symlink_to("prog.pl")
    assert "no picture" in piped("X = a.\n:graph link.dot\n") and Path("prog.pl").read_text() == "precious.\n"
    piped("X = a.\n:proof link.dot --force\n")
    assert Path("prog.pl.~1~").read_text() == "precious.\n"
    assert piped("X = a.\n:graph link.dot\n").endswith("to link.dot\n")
