"""A reader and a writer for the little Prolog that the generated programs use.

A term is an integer, a string for an atom or a variable, or a tuple of a name and its arguments.
"""

import re

LEVELS = {
    1200: ":-",
    1100: "; |",
    1050: "-> *->",
    1000: ",",
    700: "is = == < > =< >= =:= =\\=",
    500: "+ -",
    400: "* // mod",
    200: ":",
}
INFIX = {name: level for level, names in LEVELS.items() for name in names.split()}
LEFTWARD = (500, 400)
NEGATION, ARGUMENT, CLAUSE = 900, 999, 1200
TOKEN = re.compile(r"-?\d+|\w+|\[\]|[()\[\],|;]|[-+*/\\<>=:]+")


def is_variable(term):
    return isinstance(term, str) and (term[0].isupper() or term[0] == "_")


def name_of(term):
    """The name of a compound, or None for any other term."""
    return term[0] if isinstance(term, tuple) else None


def variables(term):
    """The variables of a term, each once, from left to right."""
    if isinstance(term, tuple):
        return list(dict.fromkeys(name for part in term[1:] for name in variables(part)))
    return [term] if is_variable(term) else []


def listed(items, tail="[]"):
    return (".", items[0], listed(items[1:], tail)) if items else tail


def read(text):
    """A minus sign that touches a number belongs to it, so a subtraction needs spaces."""
    tokens = ["", *reversed(TOKEN.findall(text))]
    term = _term(tokens, CLAUSE)
    assert tokens == [""], text
    return term


def _term(tokens, limit):
    term = _primary(tokens)
    while (level := INFIX.get(tokens[-1], CLAUSE + 1)) <= limit:
        term = (tokens.pop(), term, _term(tokens, level - (level in LEFTWARD)))
    return term


def _primary(tokens):
    token = tokens.pop()
    if token == "\\+":
        return (token, _term(tokens, NEGATION))
    if token == "(":
        return _closed(tokens, _term(tokens, CLAUSE), ")")
    if token == "[":
        items = _arguments(tokens)
        tail = _term(tokens, ARGUMENT) if _skip(tokens, "|") else "[]"
        return _closed(tokens, listed(items, tail), "]")
    if _skip(tokens, "("):
        return _closed(tokens, (token, *_arguments(tokens)), ")")
    return int(token) if token[-1].isdigit() and token.lstrip("-").isdigit() else token


def _arguments(tokens):
    first = _term(tokens, ARGUMENT)
    return [first, *_arguments(tokens)] if _skip(tokens, ",") else [first]


def _skip(tokens, token):
    return tokens[-1] == token and tokens.pop()


def _closed(tokens, term, bracket):
    found = tokens.pop()
    assert found == bracket, f"{found} stands where {bracket} should"
    return term


def write(term, limit=CLAUSE):
    if not isinstance(term, tuple):
        return f"({term})" if isinstance(term, int) and term < 0 and limit <= 500 else str(term)
    name, *parts = term
    if name == ".":
        return _write_list(term)
    if name == "\\+":
        return f"\\+ {write(parts[0], NEGATION)}"
    if name not in INFIX:
        return f"{name}({','.join(write(part, ARGUMENT) for part in parts)})"
    level = INFIX[name]
    left, right = (level, level - 1) if level in LEFTWARD else (level - 1, level)
    text = {",": ", ", ":": ":"}.get(name, f" {name} ").join([write(parts[0], left), write(parts[1], right)])
    return f"({text})" if level > limit else text


def _write_list(term):
    items = []
    while name_of(term) == ".":
        items.append(write(term[1], ARGUMENT))
        term = term[2]
    tail = "" if term == "[]" else f"|{write(term, ARGUMENT)}"
    return f"[{','.join(items)}{tail}]"
