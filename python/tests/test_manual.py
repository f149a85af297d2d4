"""The manual's Python snippets run as they are written, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PRINTED = {"reed-solomon.md": "", "reed-solomon-repair.md": "6.5\n3.25\n"}


def name_of(page: Path) -> str:
    return page.name


def snippets(page: Path) -> list[str]:
    return re.findall(r"(?sm)^```python\n(.*?)^```", page.read_text(encoding="utf-8"))


def prose(page: Path) -> str:
    return re.sub(r"(?sm)^```.*?^```", "", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if snippets(page)], ids=name_of)
def test_the_snippets_of_a_page_run(page: Path, folder: Path, capsys: pytest.CaptureFixture[str]) -> None:
    """Most of them check their own results."""
    exec(compile("\n".join(snippets(page)), page.name, "exec"), {"__name__": "__main__"})
    printed = capsys.readouterr().out
    assert printed == PRINTED.get(page.name, printed)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_and_paths_lead_somewhere(page: Path) -> None:
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    for path in re.findall(r"`((?:lib|tests|scripts|examples|python|cmake)/[\w./-]+)", prose(page)):
        assert (ROOT / path).exists() or path == "lib/pkgconfig", path
