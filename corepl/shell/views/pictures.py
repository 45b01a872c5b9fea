"""Proofs and term graphs in Graphviz's DOT language."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...api.explanations import ProofStep, TermGraph
from ..output.text import fill
from .proofs import step_remark

_LABEL_LENGTH = 60
_FILLS = {"rewriting": "#f1f3f4", "substitution": "#dbe9fb", "loop": "#d9f2df", "built-in": "#ffffff"}
_INKS = {"productive": "#1a7f37", "unverified": "#9a6700", "unproductive": "#cf222e"}
_ESCAPES = {
    **{code: f"\\\\x{code:X}\\\\" for code in (*range(32), 127, 0xFFFE, 0xFFFF, *range(0xD800, 0xE000))},
    **str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"}),
}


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


def proof_dot(steps: Sequence[ProofStep], verdict: str, reason: str) -> str:
    """Steps coloured by kind, dashed edges from loops to their ancestors, and the verdict as a caption."""
    ink = _INKS.get(verdict, "#000000")
    statements = [f'graph [label={_quoted("", *fill(f"{verdict}: {reason}", 60))}, fontcolor="{ink}"]']
    for step in steps:
        label = _quoted(
            f"{step.number}. {_short(step.goal.text(max_length=_LABEL_LENGTH))}", step_remark(step)
        )
        statements.append(f'n{step.number} [label={label}, fillcolor="{_FILLS[step.kind]}"]')
        statements += [f"n{step.number} -> n{child.number}" for child in step.children]
    for step in steps:
        if step.target is not None:
            style = f'style=dashed, color="{ink}", constraint=false'
            statements.append(f"n{step.number}:e -> n{step.target}:e [{style}]")
    return _digraph("proof", statements)


def graph_dot(graph: TermGraph) -> str:
    """A node for each distinct subterm. An edge carries the number of its argument."""
    statements = []
    for number, (name, root) in enumerate(graph.roots.items()):
        statements.append(f'v{number} [label={_quoted(name)}, shape=plain, style="", fontcolor="#0b6e99"]')
        statements.append(f'v{number} -> n{root} [color="#0b6e99"]')
    for node in range(len(graph)):
        children = graph.children(node)
        colour = _FILLS["substitution" if children else "built-in"]
        statements.append(f'n{node} [label={_quoted(_short(graph.label(node)))}, fillcolor="{colour}"]')
        for position, child in enumerate(children, 1):
            statements.append(f"n{node} -> n{child}" + f' [label=" {position} "]' * (len(children) > 1))
    return _digraph("answer", statements)
