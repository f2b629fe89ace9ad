"""Rules that keep the source easy to find one's way in."""

import ast
from collections import Counter, defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGES = ("hao_core", "warehouse", "tasks", "flows")
SOURCES = [path.relative_to(ROOT) for package in PACKAGES for path in (ROOT / package).rglob("*.py")]


def test_no_class_name_occurs_twice():
    """A leading underscore does not make a name another one."""
    places = defaultdict(list)
    for path in SOURCES:
        for node in ast.walk(ast.parse((ROOT / path).read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                places[node.name.lstrip("_")].append(f"{path.as_posix()}:{node.lineno}")
    assert "Problem" in places
    assert {name: found for name, found in places.items() if len(found) > 1} == {}


def test_no_folder_has_more_than_twelve_modules():
    counts = Counter(path.parent.as_posix() for path in SOURCES if not path.name.startswith("__"))
    assert set(PACKAGES) <= {folder.partition("/")[0] for folder in counts}
    assert {folder: count for folder, count in counts.items() if count > 12} == {}
