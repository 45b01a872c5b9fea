import pytest


@pytest.mark.parametrize(
    "definition",
    [
        "user:file_search_path(mine, none).\nuser:file_search_path(mine, top(sub)).\n"
        "file_search_path(top, '.').",
        "file_search_path(mine, D) :- atom_concat(s, ub, D).",
        ":- prolog_load_context(directory, D), directory_file_path(D, sub, S),"
        " asserta(file_search_path(mine, S)).",
    ],
)
def test_aliases(space, definition):
    space.put("sub/b.pl", "file_search_path(library, mine('.')).\n:- use_module(library(c)).")
    space.put("sub/c.pl", "p(1).")
    space.load(f"{definition}\n:- ensure_loaded(mine(b)).")
    assert (space.values("p"), space.said) == (["1"], [])
    found = "absolute_file_name(mine(c), _P, [file_type(prolog), access(read)]), file_base_name(_P, B)"
    assert space.ask(f"exists_source(mine(c)), \\+ exists_source(mine(d)), {found}") == ["B = 'c.pl'"]


def test_an_alias_that_leads_nowhere(space):
    space.load("file_search_path(a, a(x)).\nfile_search_path(b, sub).\n:- [a(f)].\n:- include(b(f)).")
    assert space.said_just("file_search_path/2 gives no folder for a", "cannot read b(f): there is no sub/f")
