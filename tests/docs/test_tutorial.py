"""The tutorial's commands work as written, and all that it quotes is what they give."""

import re
from xml.etree import ElementTree

import pytest
from manual import Shell, blocks, missing_lines, sections, unproven_numbers

TUTORIAL = sections("docs/tutorial.md")


@pytest.mark.release_only
def test_the_tutorial_can_be_followed(tmp_path):
    shell = Shell(tmp_path)
    for heading, text in TUTORIAL.items():
        if heading == "Install":  # tests/package installs; here the built program stands in.
            continue
        output = ""
        for language, content in blocks(text):
            if language == "sh":
                output = shell.run(content)
            elif language == "text":
                assert missing_lines(content, output) == [], output
            else:
                assert language == "toml"
                scenario = re.sub(r"#.*", "", (shell.folder / "robot.toml").read_text())
                assert missing_lines(content, scenario) == []
    for page in ["sizing.html", "results/robot.html"]:
        assert "</html>" in (shell.folder / page).read_text(encoding="utf-8")
    assert len(ElementTree.parse(shell.folder / "results/junit.xml").findall(".//failure")) == 1


@pytest.mark.parametrize("heading", TUTORIAL)
def test_each_number_in_the_prose_is_in_a_block_that_is_checked(heading):
    assert unproven_numbers(TUTORIAL[heading]) == set()


def test_wrong_quotations_are_noticed():
    assert missing_lines("laps  316\n", "charges 1\n  laps 316\n") == []
    assert missing_lines("laps 31\n", "laps 316\n") == ["laps 31"]
    assert missing_lines("b\na\n", "a\nb\n") == ["a"]
    assert unproven_numbers("It does 31 laps in 8.5 h.\n```text\n316 in 8.5\n```\n") == {"31"}
