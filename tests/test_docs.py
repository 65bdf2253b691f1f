"""The manual's examples run, and its links and button names are real."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from bspet_core import read_order_book, solve
from bspet_core.cli import main
from bspet_core.language import catalogue

from .files import SAMPLES, named

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(language):
    texts = (page.read_text(encoding="utf-8") for page in PAGES)
    found = [code for text in texts for code in re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)]
    assert found
    return found


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_commands_run(checkout):
    for line in (line for code in examples("sh") for line in code.splitlines() if line.startswith("bspet ")):
        assert main(shlex.split(line)[1:]) == 0, line
    assert {"plan.xlsx", "model.lp", "sweep.xlsx"} <= {path.name for path in checkout.iterdir()}


def test_the_python_runs(checkout):
    for code in examples("python"):
        exec(code, {})
    assert (checkout / "plan.xlsx").exists()


def test_the_smallest_book_can_be_planned():
    (text,) = examples("csv")
    plan = solve(read_order_book(named(text.encode(), "orders.csv"), start="2027-03-01"))
    assert (plan.names, plan.figures.late_orders) == (["A-2", "A-1"], 0)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize(
    ("page", "labels"), [("guide.md", catalogue("es").keys()), ("guia.md", catalogue("es").values())]
)
def test_the_guides_name_buttons_as_the_screens_do(page, labels):
    named_in_bold = re.findall(r"\*\*([^*]+)\*\*", (ROOT / "docs" / page).read_text(encoding="utf-8"))
    assert [name for name in named_in_bold if not name.endswith(".") and name not in labels] == []


def test_every_picture_is_shown():
    shown = {name for page in PAGES for name in re.findall(r"images/([^)]+)\)", page.read_text(encoding="utf-8"))}
    assert {path.name for path in (ROOT / "docs" / "images").iterdir()} == shown
