"""The log, as plain h5py and h5dump see it."""
import subprocess
import tomllib

import h5py
import numpy as np
import pytest
from xxhash import xxh3_128_hexdigest

from samples import CYCLE, PROFILE, ROUTE, SEQUENCE, settings, write_sweep

UNITS = dict(time_s="s", motor_rpm="rpm", x_m="m", y_m="m", heading_rad="rad", speed_mps="m/s",
             distance_m="m", voltage_v="V", current_a="A", soc_percent="%", energy_j="J",
             motor_temp_c="degC", battery_temp_c="degC", ambient_temp_c="degC")
SUMMARY = {"duration_s", "distance_m", "final_x_m", "final_y_m", "energy_j", "final_soc_percent",
           "min_voltage_v", "max_current_a", "max_motor_temp_c", "max_battery_temp_c",
           "battery_empty_s", "route_time_s"}


@pytest.fixture
def route(simrun):
    return simrun.log(simrun.write("route.toml", ROUTE), output="route.h5")


@pytest.fixture
def long_route(simrun):
    """40,001 rows: two whole chunks and a part."""
    scenario = simrun.write("route.toml", ROUTE)
    return simrun.log(scenario, "--set", "duration_s=400", output="long.h5")


def stored_bytes(dataset):
    """Rows as they lie in the file, padding included."""
    chunks = (dataset.id.read_direct_chunk((row,))[1]
              for row in range(0, len(dataset), dataset.chunks[0]))
    return b"".join(chunks)[:len(dataset) * dataset.dtype.itemsize]


def hashed_bytes(dataset):
    """Stored rows, with zeros put back where the attribute `padding` says."""
    offsets = np.array(dataset.attrs.get("padding", "").split(), int)
    rows = np.frombuffer(stored_bytes(dataset), np.uint8).reshape(len(dataset), -1)
    return np.insert(rows, offsets - np.arange(len(offsets)), 0, axis=1).tobytes()


def field_offsets(dtype, start=0):
    if dtype.subdtype:
        return [offset for step in range(0, dtype.itemsize, dtype.base.itemsize)
                for offset in field_offsets(dtype.base, start + step)]
    if dtype.fields:
        return [offset for member, step in dtype.fields.values()
                for offset in field_offsets(member, start + step)]
    return range(start, start + dtype.itemsize)


def test_attributes_and_units(simrun, ramp):
    log = simrun.log(ramp)
    expected = dict(format_version=1, dt_us=10_000, ticks=600, status="complete")
    assert {key: log.attrs[key] for key in expected} == expected
    assert simrun("--version").stdout.split() == ["simrun", log.attrs["simrun_version"]]
    assert {name: log["signals"][name].attrs["units"] for name in UNITS} == UNITS
    assert {column.shape for column in log["signals"].values()} == {(601,)}
    assert np.array_equal(log["signals/time_s"], np.arange(601) / 100)


@pytest.mark.parametrize("row, values", [
    (100, [0.4, 12.515921628, 0.168156745, 2.111635122, 20.195129879, 20.079213149]),
    (400, [4.0, 11.751810064, 0.726332326, 20.652722361, 21.858408745, 20.776599396]),
    (600, [3.4, 11.586613477, 0.1, 24.507992569, 21.959932161, 20.862612216])])
def test_known_answers_of_the_ramp(simrun, ramp, row, values):
    signals = simrun.log(ramp)["signals"]
    names = ["x_m", "voltage_v", "current_a", "energy_j", "motor_temp_c", "battery_temp_c"]
    assert [signals[name][row] for name in names] == pytest.approx(values, abs=1e-9)


def test_summary_agrees_with_signals_and_json(simrun, route):
    summary, signals = dict(route["summary"].attrs), route["signals"]
    assert SUMMARY <= summary.keys()
    for name in ("x_m", "y_m", "soc_percent"):
        assert summary[f"final_{name}"] == signals[name][-1]
    for name in ("current_a", "motor_temp_c", "battery_temp_c"):
        assert summary[f"max_{name}"] == signals[name][:].max()
    assert summary["min_voltage_v"] == signals["voltage_v"][:].min()
    as_json = {key: None if np.isnan(value) else value for key, value in summary.items()}
    assert simrun.summary("route.toml") == dict(as_json, ticks=2000, digest=route.attrs["digest"])


def test_messages_have_named_fields_and_enums(route):
    [command] = table = route["messages/AutoDriveCommand"]
    assert h5py.check_enum_dtype(table.dtype["mode"]) == dict(Eco=0, Performance=1, ManualTuning=2)
    assert (command["tick"], command["mode"], command["num_nodes"]) == (0, 1, 3)
    assert command["route_name"].decode() == "Süd"
    assert command["route"]["target_pos"][:3].tolist() == [(5, 4), (-3, 6), (-3, 5)]
    assert route["messages/ThermalRequest"]["tick"].tolist() == list(range(0, 2001, 50))
    assert 35 in route["messages/InternalEnvData"]["ambient_temp_c"]  # by value, not a pointer


def test_seq_orders_all_messages(route):
    stamps = sorted(stamp for table in route["messages"].values()
                    for stamp in zip(table["seq"], table["tick"]))
    seqs, ticks = map(list, zip(*stamps))
    assert seqs == list(range(len(seqs))) and len(seqs) > 2000
    assert ticks == sorted(ticks)


def test_padding_is_zero(route):
    padding = []
    for table in route["messages"].values():
        rows = np.frombuffer(stored_bytes(table), np.uint8).reshape(len(table), -1)
        padding += np.delete(rows, field_offsets(table.dtype), axis=1).ravel().tolist()
    assert set(padding) == {0}


def test_tables_that_nest_structs_are_packed(route):
    for name, wire_bytes in ("AutoDriveCommand", 180), ("AutoDriveStatus", 156):
        table = route["messages"][name]
        assert sorted(field_offsets(table.dtype)) == list(range(table.dtype.itemsize))
        assert table.dtype.itemsize + len(table.attrs["padding"].split()) == 16 + wire_bytes


@pytest.mark.parametrize("length", ["route", "long_route"])
def test_digest_follows_from_the_file(request, length):
    log = request.getfixturevalue(length)
    paths = [f"{group}/{name}" for group in ("messages", "signals") for name in log[group]]
    paths.remove("signals/time_s")
    lines = [f"{path} {xxh3_128_hexdigest(hashed_bytes(log[path]))}\n" for path in sorted(paths)]
    assert log.attrs["digest"] == xxh3_128_hexdigest("".join(lines).encode())


@pytest.mark.parametrize("command", ["run", "sweep"])
def test_h5dump_reads_everything(simrun, command):
    simrun(command, write_sweep(simrun, "route"), "-o", "out.h5", "--set", "log.compress=true")
    dump = subprocess.run(["h5dump", simrun.folder / "out.h5"], capture_output=True, check=True)
    assert dump.stderr == b"" and b'"complete"' in dump.stdout
    assert (b"H5T_ENUM" in dump.stdout) and b'DATASET "energy_j"' in dump.stdout


@pytest.mark.parametrize("text", [SEQUENCE, ROUTE, PROFILE], ids=["sequence", "route", "profile"])
def test_log_holds_all_that_is_needed_to_run_again(simrun, text):
    simrun.write("first/cycle.csv", CYCLE.encode("utf-16"))
    simrun.write("first/base.toml", text)
    simrun.write("top.toml", 'extends = "first/base.toml"')
    log = simrun.log("top.toml", "--set", "battery.resistance_ohm=0.1234567890123456")
    assert log["inputs/base.toml"][:].tobytes() == text.encode()
    for name, content in log["inputs"].items():
        assert content[:].tobytes() == simrun.read(f"first/{name}")
        simrun.write(f"again/{name}", content[:].tobytes())
    resolved = log["scenario"].asstr()[()]
    assert tomllib.loads(resolved)["motor"]["max_rpm"] == 6000  # defaults are written out
    again = simrun.log(simrun.write("again/resolved.toml", resolved), output="again.h5")
    assert again.attrs["digest"] == log.attrs["digest"]
    assert again["scenario"].asstr()[()] == resolved


@pytest.mark.parametrize("ticks", [2, 7, 100, 16_384, 39_999, 50_000])
def test_thinning_keeps_every_nth_row_and_the_last(simrun, long_route, ticks):
    thin = simrun.log("route.toml", *settings("duration_s=400", f"log.every_s={ticks / 100}"))
    rows = [*range(0, 40_000, ticks), 40_000]
    for name, column in long_route["signals"].items():
        assert np.array_equal(thin["signals"][name], column[:][rows]), name
    assert thin.attrs["digest"] == long_route.attrs["digest"]


@pytest.mark.parametrize("ticks", [16_382, 16_383, 16_384, 32_767])
def test_run_that_ends_near_the_end_of_a_chunk_keeps_every_row(simrun, long_route, ticks):
    signals = simrun.log("route.toml", "--set", f"duration_s={ticks / 100}")["signals"]
    assert long_route["signals/x_m"].chunks == (16_384,)
    assert np.array_equal(signals["time_s"], np.arange(ticks + 1) / 100)
    for name, column in long_route["signals"].items():
        assert np.array_equal(signals[name], column[:ticks + 1]), name


def test_long_log_keeps_every_step_and_no_reserved_space(simrun):
    ticks = 100_000  # three chunks of steps and a part, in a file that is long enough to reserve
    scenario = simrun.write("route.toml", ROUTE)
    steps = simrun.log(scenario, "--set", f"duration_s={ticks / 100}")["messages/PhysicsTick"]
    assert np.array_equal(steps["tick"], np.arange(1, ticks + 1))
    status = (simrun.folder / "out.h5").stat()
    assert status.st_size > 8 << 20 and status.st_blocks * 512 < status.st_size + (1 << 20)


def test_nan_of_a_failed_run_has_the_same_bits_on_any_cpu(simrun):
    # The speed is infinite, and y_m grows by its product with a sine of zero.
    simrun(simrun.write("s.toml", SEQUENCE), "--set", "vehicle.mps_per_rpm=1e308", "-o", "out.h5",
           status=1)
    assert simrun.open("out.failed.h5")["signals/y_m"][:].view("u8")[-1] == 0xFFF8 << 48


def test_selection(simrun, route):
    log = simrun.log("route.toml", *settings('log.signals=["x_m"]', 'log.messages=["RouteLeg"]'))
    assert (list(log["signals"]), list(log["messages"])) == (["time_s", "x_m"], ["RouteLeg"])
    assert np.array_equal(log["messages/RouteLeg"], route["messages/RouteLeg"])
    assert log.attrs["digest"] == route.attrs["digest"]


def test_compression_over_several_chunks(simrun):
    long_run = [simrun.write("route.toml", ROUTE), "--set", "duration_s=200"]
    plain = simrun.log(*long_run, output="plain.h5")
    small = simrun.log(*long_run, "--set", "log.compress=true")
    assert len(simrun.read("out.h5")) < len(simrun.read("plain.h5")) / 2
    for path in [*(f"signals/{name}" for name in UNITS), "messages/PhysicsTick"]:
        assert np.array_equal(small[path], plain[path])
    assert small.attrs["digest"] == plain.attrs["digest"]
