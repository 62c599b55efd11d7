"""Peak memory and time of each export, for ten hours of route driving at every tick."""

import time

import work
from harness import SIMRUN, Row, Simrun, output_of, require

HOURS = 10
MEMORY_LIMIT_MB = 64
SITE = "[site]\nlatitude = 47\nlongitude = 15\n"
# A file that was cut short would not end like this.
LAST_BYTES = {".mcap": b"\x89MCAP0\r\n", ".geojson": b"]}}]}\n", ".gpx": b"</gpx>\n"}


def export_row(log, ending):
    output = log.with_suffix(ending)
    start = time.perf_counter()
    printed = output_of(["/usr/bin/time", "--format=%M", "--output=/dev/stdout",
                         SIMRUN, "export", log, "-o", output])
    seconds = time.perf_counter() - start
    memory_mb, size = int(printed.split()[-1]) * 1024 / 1e6, output.stat().st_size
    with open(output, "rb") as file:
        file.seek(size - len(LAST_BYTES[ending]))
        require(file.read() == LAST_BYTES[ending], f"{output.name} is not whole")
    output.unlink()
    return Row(f"Export of {HOURS} h to {ending}: peak memory",
               f"{memory_mb:.1f} MB ({size / 1e6:.0f} MB written in {seconds:.1f} s)",
               target=f"under {MEMORY_LIMIT_MB} MB", met=memory_mb < MEMORY_LIMIT_MB)


def rows(folder, repeats):
    """Memory does not vary from run to run, so each export is made once."""
    duration_s = HOURS * 3600
    route = work.route_toml(nodes=duration_s // work.LEG_S + 2)
    simrun = Simrun(folder, work.settings_toml(duration_s, work.LONG_RUN) + SITE + route,
                    output="log.h5")
    simrun()
    for ending in LAST_BYTES:
        yield export_row(simrun.output, ending)
