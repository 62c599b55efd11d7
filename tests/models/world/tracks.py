"""Made-up routes near 46 N 9 E, and runs along them."""
import datetime
from pathlib import Path

import numpy

VEHICLES = Path(__file__).resolve().parents[3] / "scenarios/vehicles"
SHUTTLE = f'extends = "{VEHICLES}/shuttle.toml"\n'
# The lengths of a degree at 46 N on WGS84, 400 m up.
EAST_M, NORTH_M = 77463.3 * (1 + 400 / 6.389e6), 111151.3 * (1 + 400 / 6.368e6)


def lon(x_m):
    return round(9 + x_m / EAST_M, 9)


def lat(y_m):
    return round(46 + y_m / NORTH_M, 9)


def gpx_point(x_m, y_m=0, z_m=400, time_s=None, tag="trkpt"):
    inside = f"<ele>{z_m:.2f}</ele>"
    if time_s is not None:
        time = datetime.datetime(2025, 3, 4, 23, 59) + datetime.timedelta(seconds=time_s)
        inside += f"<time>{time.isoformat()}Z</time>"
    return f'<{tag} lat="{lat(y_m)}" lon="{lon(x_m)}">{inside}</{tag}>'


def gpx(*segments):
    """Each point is its XML, or the arguments of gpx_point."""
    texts = ("".join(p if isinstance(p, str) else gpx_point(*p) for p in s) for s in segments)
    return f"<gpx><trk>{''.join(f'<trkseg>{text}</trkseg>' for text in texts)}</trk></gpx>"


def scenario(simrun, content, head="", keys="", duration_s=3000):
    simrun.write("route", content)
    return simrun.write("r.toml", f'{head}duration_s = {duration_s}\n'
                        'stop = [{ when = "route_time_s" }]\n'
                        f'[[event]]\nsend = "AutoDriveCommand"\nfile = "route"\n{keys}')


class Drive:
    """A run's summary and signals as attributes, with its warnings and the nodes of its route."""

    def __init__(self, simrun, content, head="", keys="", duration_s=3000):
        self.said = simrun(scenario(simrun, content, head, keys, duration_s), "-o", "o.h5").stderr
        with simrun.open("o.h5") as log:
            vars(self).update({name: column[:] for name, column in log["signals"].items()})
            vars(self).update(log["summary"].attrs)
            pages = log["messages/AutoDriveCommand"][:]
            nodes = numpy.concatenate([p["route"]["target_pos"][:p["num_nodes"]] for p in pages])
            self.nodes = numpy.column_stack([nodes["x"], nodes["y"]]).astype(float)

    @property
    def heights_m(self):
        return numpy.cumsum(self.incline_percent / 100 * self.speed_mps) * 0.01
