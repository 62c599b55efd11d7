"""Rules about the C++ source that no compiler checks."""
import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path, PurePosixPath

import pytest

ROOT = Path(__file__).resolve().parents[2]
DEFINITION = re.compile(
    r"(?:struct|class|enum class) (?:alignas\(\d+\) )?([\w:]+)\b[^;<]*(?:<.*)?\{")
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
LAYERS = ("engine", "models", "cli")
# A room of the engine may include only itself and the rooms of lower levels.
ENGINE_LEVELS = {"core": 0, "fields": 1, "input": 2, "scenario": 3, "kernel": 3, "simulation": 4,
                 "sweep": 5, "store": 6, "analysis": 7}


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


def includes():
    """Returns a (file, header) pair for each #include of the product, as paths from the root."""
    return [(path.relative_to(ROOT).as_posix(), header)
            for path in sources(*LAYERS) for header in INCLUDE.findall(path.read_text())]


def folder_of(path):
    return str(PurePosixPath(path).parent)


def room_of(path):
    """A room is a second-level folder, such as models/control, with all its subfolders."""
    return "/".join(PurePosixPath(path).parent.parts[:2])


def find_cycle(pairs, group_of):
    """Returns includes that lead from one group of files back to it, or [] if there are none."""
    examples = defaultdict(dict)
    for file, header in pairs:
        if group_of(file) != group_of(header):
            examples[group_of(file)].setdefault(group_of(header), (file, header))
    try:
        TopologicalSorter(examples).prepare()
    except CycleError as error:
        groups = error.args[1][::-1]
        return [examples[group][included] for group, included in zip(groups, groups[1:])]
    return []


@pytest.mark.parametrize("group_of", [folder_of, room_of])
def test_no_include_cycle_between_folders(group_of):
    own = [(file, header) for file, header in includes() if header.split("/")[0] in LAYERS]
    assert ("cli/main.cpp", "cli/simrun.hpp") in own
    assert find_cycle(own, group_of) == []


def test_a_made_up_cycle_is_found():
    chain = [("m/a/1.cpp", "m/b/1.hpp"), ("m/b/2.cpp", "m/c/1.hpp")]
    harmless = [("m/a/1.cpp", "m/a/1.hpp"), ("m/a/1.cpp", "m/c/1.hpp")]
    back = ("m/c/2.cpp", "m/a/1.hpp")
    assert find_cycle(chain + harmless, folder_of) == []
    assert sorted(find_cycle([*chain, back], folder_of)) == [*chain, back]

    between_rooms = [("m/a/x/1.cpp", "m/b/1.hpp"), ("m/b/1.cpp", "m/a/y/1.hpp")]
    assert find_cycle(between_rooms, folder_of) == []
    assert sorted(find_cycle(between_rooms, room_of)) == between_rooms

    with_subfolder = [("m/a/1.cpp", "m/a/x/1.hpp"), ("m/a/x/1.cpp", "m/a/1.hpp")]
    assert sorted(find_cycle(with_subfolder, folder_of)) == with_subfolder
    assert find_cycle(with_subfolder, room_of) == []


def test_the_engines_includes_run_downwards():
    def level(path):
        return ENGINE_LEVELS[path.split("/")[1]]

    assert [(file, header) for file, header in includes()
            if file.startswith("engine/") and header.startswith("engine/")
            and room_of(file) != room_of(header) and level(header) >= level(file)] == []


@pytest.mark.parametrize("headers, allowed", [
    (r"hdf5|H5|engine/(store|analysis)/", ("engine/store/", "engine/analysis/", "cli/")),
    (r"CLI/", ("cli/commands/",)),
], ids=["HDF5", "CLI11"])
def test_the_simulation_needs_neither_hdf5_nor_cli11(headers, allowed):
    users = {file for file, header in includes() if re.match(headers, header)}
    assert users
    assert sorted(file for file in users if not file.startswith(allowed)) == []
