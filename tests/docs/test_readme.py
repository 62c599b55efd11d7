"""The README's examples work as written, and give what it quotes."""

import shlex
import sys

import pytest
from manual import ROOT, SIMRUN, Shell, blocks, missing_lines, numbers, sections, unproven_numbers

README = sections("README.md")


@pytest.mark.release_only
def test_the_readme_can_be_followed(tmp_path):
    # The folder stands in for a checkout that is already built, and whose tests are these.
    (tmp_path / "scenarios").symlink_to(ROOT / "scenarios")
    (tmp_path / "scripts").mkdir()
    (tmp_path / "scripts/run").symlink_to(SIMRUN)
    (tmp_path / "scripts/test").symlink_to("/bin/true")
    shell = Shell(tmp_path)
    output = ""
    for language, content in blocks("".join(README.values())):
        if language == "toml":
            (tmp_path / "range.toml").write_text(content, encoding="utf-8")
        elif language == "python":
            (tmp_path / "example.py").write_text(content, encoding="utf-8")
            output = shell.run(f"{shlex.quote(sys.executable)} -X utf8 example.py")
        elif language == "sh":
            output = shell.run(content)
        else:
            assert language == "text" and missing_lines(content, output) == [], output
    assert (tmp_path / "results/range.html").is_file()


@pytest.mark.parametrize("heading", ["A real question", "From Python"])
def test_each_number_in_the_prose_is_in_a_block_that_is_checked(heading):
    assert unproven_numbers(README[heading]) == set()


def test_the_errors_are_those_of_the_page_on_validation():
    table = README["Figures"].split("\n\n")[2]
    validation = (ROOT / "docs/reference/validation.md").read_text(encoding="utf-8")
    assert "BMW" in table and numbers(table) <= numbers(validation)
