"""Each part imports only from those before it, and no modules import one another in a circle."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import corepl

ROOT = Path(corepl.__file__).parent
LAYERS = [
    {"terms", "errors", "settings", "console", "version"},
    {"syntax"},
    {"program"},
    {"analysis"},
    {"engine"},
    {"builtins"},
    {"loading"},
    {"proofs"},
    {"advice", "strategies", "query"},
    {"api", "session"},
    {"shell", "cli", "__main__", "__init__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
FLOORS = ["core", "clauses", "store", "fair", "loops", "tables", "lazy"]
MODULES = {path.relative_to(ROOT).with_suffix("").parts: path for path in ROOT.rglob("*.py")}


def run_time_imports(node):
    """Those inside functions too, but not those for the type checker alone."""
    if isinstance(node, ast.ImportFrom) and node.level:
        yield node
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from run_time_imports(child)


def all_imports(tree):
    return (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and node.level)


def imported_by(module, imports=run_time_imports):
    for node in imports(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        base = (*module[: -node.level], *(node.module.split(".") if node.module else ()))
        for name in node.names:
            candidates = [(*base, name.name), (*base, name.name, "__init__"), base, (*base, "__init__")]
            yield next(candidate for candidate in candidates if candidate in MODULES)


GRAPH = {module: set(imported_by(module)) for module in MODULES}
WITH_TYPES = {module: set(imported_by(module, all_imports)) for module in MODULES}


def test_no_part_imports_from_a_later_one():
    upward = [
        (module, other) for module in GRAPH for other in GRAPH[module] if LEVEL[other[0]] > LEVEL[module[0]]
    ]
    assert upward == []


def test_there_is_no_circle():
    assert len(list(TopologicalSorter(GRAPH).static_order())) == len(MODULES)


def floor_of(module):
    """The files directly in the engine's folder stand above all its floors."""
    return FLOORS.index(module[1]) if len(module) > 2 else len(FLOORS)


def test_no_floor_of_the_engine_imports_from_a_higher_one_even_for_types():
    upward = [
        (module, other)
        for module, others in WITH_TYPES.items()
        for other in others
        if module[0] == other[0] == "engine" and floor_of(other) > floor_of(module)
    ]
    assert upward == []
