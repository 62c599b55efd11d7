"""Rules about the C++ source that no compiler checks."""
import re
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DEFINITION = re.compile(r"(?:struct|class|enum class) (?:alignas\(\d+\) )?(\w+)\b[^;<]*(?:<.*)?\{")


def sources(*folders):
    return [path for folder in folders for path in sorted((ROOT / folder).rglob("*.[ch]pp"))]


def types_with_linkage(path):
    """Relies on the format: what a namespace holds directly is not indented."""
    namespaces = []
    for line in path.read_text().splitlines():
        if opened := re.fullmatch(r"namespace ?([\w:]*) \{", line):
            namespaces.append(opened[1])
        elif line.startswith("}  // namespace"):
            namespaces.pop()
        elif (defined := DEFINITION.match(line)) and all(namespaces):
            yield "::".join([*namespaces, defined[1]])


def test_no_two_types_share_a_name():
    """The linker would silently give both the member functions of one."""
    homes = defaultdict(set)
    for path in sources("engine", "models", "cli", "tests"):
        for name in types_with_linkage(path):
            homes[name].add(str(path.relative_to(ROOT)))
    assert homes["simrun::Scheduler"] == {"engine/simulation/scheduler.hpp"}
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


@pytest.mark.parametrize("folder, above", [("engine", "models|cli"), ("models", "cli")])
def test_includes_run_one_way(folder, above):
    upward = re.compile(f'#include "({above})/')
    assert [path for path in sources(folder) if upward.search(path.read_text())] == []
