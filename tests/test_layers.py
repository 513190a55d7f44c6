"""Imports point one way: a module may use its own layer and those below it."""

import ast
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "psolab"
LAYERS = [
    {"_colours", "_extras", "_grid", "_paths"},
    {"engine", "files", "functions", "inertia", "presets", "rules"},
    {"experiments", "fronts", "stability", "worked"},
    {"__init__", "racing", "show"},
    {"assignments", "course", "exercises", "grading", "practice"},
    {"__main__", "cli"},
]
HEIGHT = {name: height for height, layer in enumerate(LAYERS) for name in layer}


def test_no_import_points_upwards():
    upwards = []
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                used = [node.module] if node.module else [name.name for name in node.names]
                tops = [HEIGHT.get(name.split(".")[0], HEIGHT["__init__"]) for name in used]
                if max(tops) > HEIGHT[parts[0]]:
                    upwards.append((parts, used))
    assert upwards == []
