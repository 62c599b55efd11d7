"""`smallest` and `largest`, on a vehicle that stands where it is put: x_m must be 3 or more."""

import json
import math

import numpy as np
import pytest

GRID = '"vehicle.x_m" = [5, 1, 3, 2, 4]'
LIMIT = '"expect[0].min"'


def write(simrun, vary=GRID, sweep='smallest = "vehicle.x_m"', limits="min = 3"):
    return simrun.write("s.toml", f'duration_s = 0.1\n[[expect]]\nsummary = "final_x_m"\n{limits}\n'
                                  f"[sweep]\n{sweep}\n[sweep.vary]\n{vary}\n")


def size(simrun, *parts, status=0, **named):
    """The JSON, once the terminal and the file are seen to agree with it."""
    command = ("sweep", write(simrun, *parts, **named), "-o", "out.h5")
    found = json.loads(simrun(*command, "--json", status=status).stdout)
    printed = simrun(*command, status=status).stdout
    assert all(line in printed for line in [found["sizing"]["sentence"], *found["sizing"]["notes"]])
    with simrun.open("out.h5") as sweep:
        answer = math.nan if found["answer"] is None else found["answer"]
        assert np.array_equal(sweep.attrs["answer"], answer, equal_nan=True)
        assert list(sweep["sizing/passed"]) == [
            rate["passed"] for each in found["sizing"]["combinations"]
            for rate in each["pass_rates"]]
    return found


def test_the_smallest_value_that_passes(simrun):
    found = size(simrun)
    assert (found["answer"], found["passed"], found["sizing"]["notes"]) == (3, 3, [])
    assert found["summary"]["final_x_m"]["p50"] == 3
    simrun("replay", "out.h5")


def test_the_largest_value_that_passes(simrun):
    assert size(simrun, sweep='largest = "vehicle.x_m"', limits="max = 4.5")["answer"] == 4


def test_no_answer_fails(simrun):
    assert size(simrun, limits="min = 6", status=1)["answer"] is None


@pytest.mark.parametrize("least", [1, 5])
def test_an_answer_at_the_edge_is_pointed_out(simrun, least):
    found = size(simrun, limits=f"min = {least}")
    assert found["answer"] == least and found["sizing"]["at_edge"]
    assert "edge of the grid" in found["sizing"]["notes"][0]


def test_a_larger_value_that_fails_is_pointed_out(simrun):
    (note,) = size(simrun, limits="min = 3\nmax = 4")["sizing"]["notes"]
    assert "Not every larger value passes: at 5" in note


def test_the_answer_holds_for_every_combination(simrun):
    found = size(simrun, f'{LIMIT} = [4, 2]\n{GRID}\n"log.compress" = [false, true]')
    assert found["answer"] == 4
    combinations = found["sizing"]["combinations"]
    assert [(*each["keys"].values(), each["answer"]) for each in combinations] == [
        (4, "false", 4), (4, "true", 4), (2, "false", 2), (2, "true", 2)]


def test_a_rate_that_is_just_reached_passes(simrun):
    # Of 1,000 strata between 0 and 1,000, exactly k lie below k.
    found = size(simrun, f'"vehicle.x_m" = [998, 999, 1000]\n{LIMIT} = {{ uniform = [0, 1000] }}',
                 'smallest = "vehicle.x_m"\npass_rate_percent = 99.9\nsamples = 1000\n'
                 'sampling = "latin_hypercube"')
    assert found["answer"] == 999


def test_the_rows_of_a_table_are_pooled(simrun):
    simrun.write("days.csv", "expect[0].min\n1\n2\n2\n5\n")
    sweep = 'smallest = "vehicle.x_m"\nfile = "days.csv"\npass_rate_percent = 75'
    assert size(simrun, sweep=sweep)["answer"] == 2


@pytest.mark.parametrize("rate", [90, 99])
def test_too_few_samples_are_pointed_out(simrun, rate):
    needed = math.ceil(math.log(0.05) / math.log(rate / 100))
    for samples in (needed - 1, needed):
        sizing = size(simrun, f"{GRID}\n{LIMIT} = {{ uniform = [2, 3] }}",
                      f'smallest = "vehicle.x_m"\npass_rate_percent = {rate}\nsamples = {samples}'
                      )["sizing"]
        assert sizing["too_few_samples"] == (samples < needed)
        assert (f"at least {needed}" in "".join(sizing["notes"])) == (samples < needed)


def test_shards_give_the_same_answer_and_bytes(simrun):
    write(simrun, f"{GRID}\n{LIMIT} = {{ normal = [2, 1] }}",
          'smallest = "vehicle.x_m"\npass_rate_percent = 95\nsamples = 200')
    command = ("sweep", "s.toml", "-o", "out.h5", "--json")
    printed, whole = simrun(*command).stdout, simrun.read("out.h5")
    for shard in range(3):
        assert json.loads(simrun(*command, "--shard", f"{shard}/3").stdout)["shard"] == shard
    merged = simrun(*command)
    assert "1000 of 1000 cases are saved" in merged.stderr
    assert (merged.stdout, simrun.read("out.h5")) == (printed, whole)
    assert json.loads(printed)["answer"] == 4  # Two deviations cover 97.7 %, and one only 84 %.


@pytest.mark.parametrize("vary, sweep, complaint", [
    (GRID, 'smallest = "vehicle.xm"', "did you mean 'vehicle.x_m'"),
    (GRID, 'smallest = "vehicle.x_m"\nlargest = "vehicle.x_m"', "sizes one key"),
    (GRID, 'smallest = "vehicle.x_m"\npass_rate_percent = 0', "pass_rate_percent"),
    ('"vehicle.x_m" = { uniform = [0, 1] }', 'largest = "vehicle.x_m"', "drawn at random"),
    ('"log.compress" = [true, false]', 'largest = "log.compress"', "needs a key with numbers"),
    ('"vehicle.x_m" = { from = 0, to = 1, count = 1000001 }', 'largest = "vehicle.x_m"', "limit")])
def test_a_question_without_an_answer_is_refused(simrun, vary, sweep, complaint):
    assert complaint in simrun.refusal("sweep", write(simrun, vary, sweep))


def test_sizing_needs_a_check(simrun):
    assert "needs an [[expect]]" in simrun.refusal("sweep", write(simrun), "--set", "expect=[]")


def test_a_pass_rate_alone_gets_a_warning(simrun):
    assert "has no effect" in simrun("check", write(simrun, sweep="pass_rate_percent = 90")).stderr
