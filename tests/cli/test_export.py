"""simrun export, held against what h5py and Python's csv module read."""
import resource

import numpy as np
import pytest

from logs import edited, exported, run
from samples import ROUTE, SEQUENCE


def test_signals_round_trip(simrun):
    rows = exported(simrun, run(simrun, "a.h5", ROUTE, "duration_s=170"))
    signals = simrun.open("a.h5")["signals"]
    assert list(rows[0])[0] == "time_s" and set(rows[0]) == set(signals)
    for name, values in signals.items():
        assert np.array([float(row[name]) for row in rows]).tobytes() == values[:].tobytes()


def test_chosen_signals(simrun):
    rows = exported(simrun, run(simrun, "a.h5", SEQUENCE), "--signals", "motor_rpm,Y_m")
    assert list(rows[101].items()) == [("time_s", "1.01"), ("motor_rpm", "-60"), ("y_m", "0")]
    assert "voltage_v" in simrun.refusal("export", "a.h5", "--signals", "voltage")
    assert "MotorSequence" in simrun.refusal("export", "a.h5", "--messages", "MotorSequenc")


def test_messages_are_flattened(simrun):
    row, = exported(simrun, run(simrun, "a.h5", ROUTE), "--messages", "AutoDriveCommand")
    assert (row["tick"], row["route_name"], row["mode"]) == ("0", "Süd", "Performance")
    assert (row["route[1].target_pos.x"], row["use_environment_tuning"]) == ("-3", "true")


def test_unknown_message_with_awkward_text(simrun):
    plain = ["a,b", 'say "hi"', "two\nlines", "a;b", ""]
    formulas = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", '=A("x,y")']
    fields = [("tick", "<i8"), ("seq", "<i8"), ("=text", "S16"),
              ("arm", [("angles", "<f4", 2), ("turns", "i1"), ("id", "<u8")])]
    table = [(0, 0, text, ([0.1, np.nan], -128, 2**64 - 1)) for text in plain + formulas]
    with edited(simrun, run(simrun, "a.h5", SEQUENCE), "b.h5") as log:
        log["messages/Own"] = np.array(table, fields)
    rows = exported(simrun, "b.h5", "--messages", "Own")
    assert [row.pop("'=text") for row in rows] == plain + ["'" + text for text in formulas]
    assert rows[0] == {"tick": "0", "seq": "0", "arm.angles[0]": "0.1", "arm.angles[1]": "nan",
                       "arm.turns": "-128", "arm.id": str(2**64 - 1)}


def test_sweep(simrun):
    vary = ('[[expect]]\nsummary = "duration_s"\nmax = 2.5\n'
            '[sweep.vary]\n"battery.min_voltage_v" = [10, 13]\nduration_s = [2, 3]\n')
    rows = exported(simrun, run(simrun, "a.h5", SEQUENCE + vary, command="sweep", status=1))
    keys = "case", "parameters/duration_s", "duration_s", "expect[0].margin", "passed"
    assert [[row[key] for key in keys] for row in rows] == [
        ["0", "2", "2", "0.5", "true"], ["1", "3", "3", "-0.5", "false"],
        ["2", "2", "nan", "nan", "false"], ["3", "3", "nan", "nan", "false"]]
    assert ["voltage_v" in row["failure"] for row in rows] == [False, False, True, True]
    assert "holds a sweep" in simrun.refusal("export", "a.h5", "--messages", "Log")


def test_file_is_whole_or_untouched(simrun):
    simrun("export", run(simrun, "a.h5", SEQUENCE), "-o", "a.csv")
    whole = simrun("export", "a.h5").stdout.encode()
    simrun("export", "a.h5", "-o", "a.csv", status=3,
           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert simrun.read("a.csv") == whole and simrun.files() == ["a.csv", "a.h5", "s.toml"]


@pytest.mark.parametrize("output", ["a.h5", "s.toml"])
def test_inputs_are_not_replaced(simrun, output):
    assert output in simrun.refusal("export", run(simrun, "a.h5", SEQUENCE), "-o", output)


def test_a_right_name_that_is_absent_gets_a_reason(simrun):
    run(simrun, "a.h5", SEQUENCE)
    message = simrun.refusal("export", "a.h5", "--messages", "autodrivestatus")
    assert "AutoDriveStatus" in message and "never sent" in message and "mean" not in message
    assert "not in use" in simrun.refusal("export", "a.h5", "--signals", "ocv_v")


def test_the_ending_chooses_the_format(simrun):
    table = simrun("export", run(simrun, "a.h5", SEQUENCE)).stdout.encode()
    for ending in ".mat", ".parquet", ".bag", ".xlsx", ".tsv", ".json", ".csv.gz":
        message = simrun.refusal("export", "a.h5", "-o", "x" + ending)
        assert f"cannot write .{ending.split('.')[-1]} files" in message and ".mcap" in message
    for name in "x", "x.txt", "x.CSV":
        simrun("export", "a.h5", "-o", name)
        assert simrun.read(name) == table


def test_options_that_would_have_no_effect_are_refused(simrun):
    run(simrun, "a.h5", SEQUENCE)
    for *options, reason in [
            ("--messages", "Log", "-o", "a.mcap", "--messages cannot go with .mcap"),
            ("--messages", "Log", "--every", 1, "--every cannot go with --messages"),
            ("--messages", "Log", "--signals", "x_m", "--signals cannot go with --messages"),
            ("--json", "--every", 1, "--every cannot go with .jsonl"),
            ("--json", "-o", "a.gpx", "leave out --json"), ("--every", 0, "must be from 0.01")]:
        assert reason in simrun.refusal("export", "a.h5", *options)
    run(simrun, "s.h5", SEQUENCE + "[sweep.vary]\nduration_s = [2, 3]\n", command="sweep")
    for options in ("-o", "a.mcap"), ("-o", "a.geojson"), ("--every", 1):
        assert "holds a sweep" in simrun.refusal("export", "s.h5", *options)
