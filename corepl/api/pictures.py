"""Proofs and term graphs in Graphviz's DOT language."""

from __future__ import annotations

import os
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from ..errors import Place, UsageError

if TYPE_CHECKING:
    from .explanations import ProofStep, TermGraph

_Drawing: TypeAlias = tuple[str, list[tuple[int, str]]]
"""The attributes of a node, and the target and the attributes of each edge from it."""

MAX_SVG_NODES = 1_000

_LABEL_LENGTH = 60
_LARGEST_ELEMENT = 15  # nodes of a term that is written inside its cell
_LARGEST_RING = 60  # cells that are laid out in a circle
_LIST = "'[|]'"
_OURS = re.compile(
    r"(?s)digraph (proof|answer) \{\n  graph \[ordering|<\?xml .*?<!-- Title: (proof|answer) Pages"
)
_FILLS = {"rewriting": "#f1f3f4", "substitution": "#dbe9fb", "loop": "#d9f2df", "built-in": "#ffffff"}
_INKS = {"productive": "#1a7f37", "unverified": "#9a6700", "unproductive": "#cf222e"}
_ESCAPES = {
    **{code: f"\\\\x{code:X}\\\\" for code in (*range(32), 127, 0xFFFE, 0xFFFF, *range(0xD800, 0xE000))},
    **str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"}),
}


def short_place(place: Place | None) -> str:
    return f"{os.path.basename(place.file)}:{place.line}" if place else ""


def step_remark(step: ProofStep) -> str:
    if step.target is not None:
        return f"shared, see {step.target}" if step.kind == "shared" else f"loop, back to {step.target}"
    return ", ".join(filter(None, [step.kind, short_place(step.place)]))


def _quoted(*lines: str) -> str:
    """A DOT string that shows exactly these lines."""
    return '"' + "\\n".join(line.translate(_ESCAPES) for line in lines) + '"'


def _short(text: str) -> str:
    return text if len(text) <= _LABEL_LENGTH else text[:_LABEL_LENGTH] + "..."


def _digraph(name: str, statements: Iterable[str]) -> str:
    defaults = [
        'graph [ordering=out, fontname="Helvetica", fontsize=12, pad=0.2, nodesep=0.35, ranksep=0.4]',
        'node [shape=box, style="rounded,filled", fillcolor=white, fontname="Helvetica", fontsize=12]',
        'edge [fontname="Helvetica", fontsize=10, arrowsize=0.7]',
    ]
    return f"digraph {name} {{\n" + "".join(f"  {line};\n" for line in (*defaults, *statements)) + "}\n"


def proof_dot(steps: Sequence[ProofStep], verdict: str = "", reason: str = "") -> str:
    """Steps coloured by kind, dashed edges from loops to their ancestors, and the verdict as a caption."""
    ink = _INKS.get(verdict, "#000000")
    caption = textwrap.wrap(
        verdict and f"{verdict}: {reason}", 60, break_long_words=False, break_on_hyphens=False
    )
    statements = [f'graph [label={_quoted("", *caption)}, fontcolor="{ink}"]']
    for step in steps:
        label = _quoted(
            f"{step.number}. {_short(step.goal.text(max_length=_LABEL_LENGTH))}", step_remark(step)
        )
        statements.append(f'n{step.number} [label={label}, fillcolor="{_FILLS.get(step.kind, "#fff4d6")}"]')
        statements += [f"n{step.number} -> n{child.number}" for child in step.children]
    drawn = {step.number for step in steps}
    for step in steps:
        if step.target in drawn:
            line = "dotted" if step.kind == "shared" else "dashed"
            style = f'style={line}, color="{ink}", constraint=false'
            statements.append(f"n{step.number}:e -> n{step.target}:e [{style}]")
    return _digraph("proof", statements)


def graph_dot(graph: TermGraph) -> str:
    """A node for each distinct subterm. A cell of a stream shows its element, so a cycle is a lasso."""
    cells = _cells(graph)
    statements = []
    for number, (name, root) in enumerate(graph.roots.items()):
        statements.append(f'v{number} [label={_quoted(name)}, shape=plain, style="", fontcolor="#0b6e99"]')
        statements.append(f'v{number} -> n{root} [color="#0b6e99"]')
    order = list(dict.fromkeys(graph.roots.values()))
    seen = set(order)
    for node in order:
        children = graph.children(node)
        look, edges = _cell(graph, node) if node in cells else _subterm(graph.label(node), children)
        statements.append(f"n{node} [{look}]")
        for child, style in edges:
            statements.append(f"n{node} -> n{child}" + f" [{style}]" * bool(style))
            if child not in seen:
                seen.add(child)
                order.append(child)
    if seen <= cells and len(seen) <= _LARGEST_RING:
        statements.insert(0, "graph [layout=circo, mindist=0.45]")
    elif 2 * len(seen & cells) >= len(seen):
        statements.insert(0, "graph [rankdir=LR]")
    return _digraph("answer", statements)


def _cells(graph: TermGraph) -> set[int]:
    """The list cells, and the pairs such as ``scons(H,T)`` whose second arguments go round for ever."""
    pairs = {node: graph.label(node) for node in range(len(graph)) if len(graph.children(node)) == 2}
    before: dict[int, list[int]] = {}
    ending = []
    for node, name in pairs.items():
        element, rest = graph.children(node)
        before.setdefault(rest, []).append(node)
        if pairs.get(rest) != name or pairs.get(element) == name:
            ending.append(node)
    ended = set()
    for node in ending:
        if node not in ended:
            ended.add(node)
            ending += before.get(node, ())
    return {node for node, name in pairs.items() if name == _LIST or node not in ended}


def _cell(graph: TermGraph, node: int) -> _Drawing:
    element, rest = graph.children(node)
    inside = _is_small(graph, element)
    term = graph.term(element)
    text = _short(term.text(max_length=_LABEL_LENGTH, priority=999)) if inside else ""
    name = graph.label(node)
    look = f'label={_quoted(text)}, shape=ellipse, width=0.5, margin=0.04, fillcolor="{_FILLS["loop"]}"'
    edges = [(rest, "" if name == _LIST else f"label={_quoted(f' {name} ')}")]
    return look, edges if inside else [(element, "style=dashed, arrowhead=empty"), *edges]


def _subterm(label: str, children: Sequence[int]) -> _Drawing:
    colour = _FILLS["substitution" if children else "built-in"]
    edges = [(child, f'label=" {at} "' * (len(children) > 1)) for at, child in enumerate(children, 1)]
    return f'label={_quoted(_short(label))}, fillcolor="{colour}"', edges


def _is_small(graph: TermGraph, node: int) -> bool:
    nodes = [node]
    for each in nodes:
        nodes += graph.children(each)
        if len(nodes) > _LARGEST_ELEMENT:
            return False
    return True


def to_svg(dot: str) -> str:
    import subprocess

    try:
        done = subprocess.run(["dot", "-Tsvg"], input=dot, capture_output=True, encoding="utf-8", check=False)
    except OSError:
        raise UsageError(
            "SVG needs Graphviz, whose dot command is not installed; write FILE.dot instead"
        ) from None
    if done.returncode:
        raise UsageError(f"Graphviz failed: {done.stderr.strip()}")
    return done.stdout


def notebook_svg(nodes: int, dot: Callable[[], str]) -> str | None:
    """None, for which a notebook shows the text, if the picture is too large or Graphviz is missing."""
    try:
        return to_svg(dot()) if nodes <= MAX_SVG_NODES else None
    except UsageError:
        return None


def is_picture(text: str) -> bool:
    """Whether a file's text starts as those that are made here do, in DOT or in SVG."""
    return _OURS.match(text) is not None
