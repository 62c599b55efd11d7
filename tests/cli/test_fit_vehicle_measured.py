"""The i3 and the Husky against trips that they were not fitted to."""
import tomllib

import measured_vehicles as measured
import pytest

pytestmark = pytest.mark.release_only


@pytest.fixture
def data(shared):
    return shared / "data/measured"


@pytest.mark.parametrize("name", [*measured.I3_FLAGS, *measured.HUSKIES])
def test_the_shipped_vehicle_is_what_the_fit_gives(simrun, data, name):
    shipped = tomllib.loads((measured.VEHICLES / f"{name}.toml").read_text())
    del shipped["extends"]
    assert shipped == measured.fit(simrun.command, name, measured.fitted_logs(data, name))[0]


@pytest.mark.parametrize("name, most_percent", [("bmw_i3", 7), ("bmw_i3_climate", 12)])
def test_the_i3_predicts_other_trips(simrun, data, name, most_percent):
    others = measured.i3_logs(data, ["A14_as_published", *measured.I3_OTHERS])
    _, watt_hours = measured.fit(simrun.command, name, measured.fitted_logs(data, name), others)
    assert abs(measured.errors_percent(watt_hours[1:])).mean() < most_percent
    # The first two are the same trip, as it was published and as it was cleaned.
    assert watt_hours[0, 0] == pytest.approx(watt_hours[1, 0], rel=0.002)
    assert watt_hours[0, 1] == pytest.approx(watt_hours[1, 1], rel=0.05)


@pytest.mark.parametrize("name", measured.HUSKIES)
def test_the_husky_predicts_each_run_from_the_others(simrun, data, name):
    watt_hours = measured.each_left_out(simrun.command, data, name)
    assert abs(measured.errors_percent(watt_hours)).mean() < 15
