"""The shape of the project: imports run one way, and the docs match the code."""

import ast
import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "stokesweb"
LAYERS = [
    "_version",
    "errors",
    "numerics",
    "physics",
    "parameters",
    "geometries",
    "records",
    "solvers",
    "views",
    "cases",
    "plotting",
    "io",
    "api",
    "jobs",
    "web",
    "cli",
]
FIRST_USED_BY = {"plotly": "plotting", "dash": "jobs", "flask": "jobs"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_each_part_imports_only_those_before_it():
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        rank = LAYERS.index(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
        for name in imports(path):
            top, _, rest = name.partition(".")
            layer = rest.partition(".")[0] if top == "stokesweb" else FIRST_USED_BY.get(top)
            assert layer is None or LAYERS.index(layer) <= rank, f"{path} imports {name}"


def test_the_parameter_page_is_up_to_date():
    writer = runpy.run_path(str(ROOT / "docs" / "write_parameters.py"))
    assert writer["PAGE"].read_text(encoding="utf-8") == writer["page"]()


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_in_the_docs_lead_somewhere(page):
    for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists()
