"""The manual stays true: generated pages are fresh, links lead somewhere, examples are valid."""

import re
import shutil
import subprocess

import manual
import pytest
from manual import ROOT, SIMRUN

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GENERATED = ["keys", "messages", "signals"]
MOST_WORDS = 24_000


def name_of(page):
    return str(page.relative_to(ROOT))


def prose(page):
    return manual.prose(page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def links(page):
    """Each relative link, with the file and the anchor that it leads to."""
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    for link in re.findall(r"\]\((?![a-z]+:)([^)\s]+)\)", text):
        path, _, anchor = link.partition("#")
        yield link, (page.parent / path if path else page).resolve(), anchor


def broken_links(page):
    for link, target, anchor in links(page):
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield link


def complete_examples():
    """An example is complete if it has a top-level duration_s or a [profile] to give a length."""
    for page in PAGES:
        blocks = manual.blocks(page.read_text(encoding="utf-8"))
        for index, (language, text) in enumerate(blocks):
            if language == "toml" and re.search(r"^(duration_s *=|\[profile\])", text, re.M):
                yield pytest.param(text, id=f"{name_of(page)}-{index}")


@pytest.mark.parametrize("page", GENERATED)
def test_reference_is_fresh(page):
    fresh = subprocess.check_output([SIMRUN, "reference", page], encoding="utf-8")
    kept = (ROOT / f"docs/reference/{page}.md").read_text(encoding="utf-8")
    assert kept.rstrip("\n") == fresh.rstrip("\n"), "run scripts/update-reference"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_relative_links_lead_somewhere(page):
    assert list(broken_links(page)) == []


def test_broken_links_are_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A title\n[a](page.md#a-title) [b](gone.md) [c](#gone) [d](https://a.test)\n")
    assert list(broken_links(page)) == ["gone.md", "#gone"]


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_folders_and_scripts_that_a_page_names_exist(page):
    named = re.findall(r"`((?:cli|engine|models|scripts|tests)/[\w./-]*)[` ]", prose(page))
    assert [path for path in named if not (ROOT / path).exists()] == []


def test_the_index_leads_to_every_page():
    index = ROOT / "docs/README.md"
    assert set(PAGES) - {target for _, target, _ in links(index)} == {ROOT / "README.md", index}


def test_the_manual_stays_short_enough_to_read():
    written = [page for page in (ROOT / "docs").rglob("*.md") if page.stem not in GENERATED]
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in written) <= MOST_WORDS


def test_the_code_names_only_pages_that_exist():
    folders = [".ci", "cli", "docs", "engine", "models", "scenarios", "scripts", "tests"]
    files = [path for folder in folders for path in (ROOT / folder).rglob("*")
             if path.is_file() and not {"__pycache__", "build", "node_modules"}
             & set(path.relative_to(ROOT).parts)]
    named = {(name_of(path), page.decode()) for path in files
             for page in re.findall(rb"(?<![\w.:-])docs/[\w/-]+\.md", path.read_bytes())}
    assert named and [(file, page) for file, page in named if not (ROOT / page).exists()] == []


def test_examples_are_found():
    assert list(complete_examples())


@pytest.mark.parametrize("text", list(complete_examples()))
def test_example_passes_check(text, tmp_path):
    # Examples name files as if they stood in scenarios/.
    example = shutil.copytree(ROOT / "scenarios", tmp_path / "scenarios") / "example.toml"
    example.write_text(text, encoding="utf-8")
    result = subprocess.run([SIMRUN, "check", example], capture_output=True, encoding="utf-8")
    assert (result.returncode, result.stderr) == (0, "")
