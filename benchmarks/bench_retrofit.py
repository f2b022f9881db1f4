"""`wakedb retrofit` as a user runs it: one ship with its report, and a fleet of 100."""

import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.figures import finish, show
from wakedb.formats.tables import write_csv

COLUMNS = ("lpp", "beam", "draught", "cb", "diameter", "speed_kn")
# Invented: a VLCC, a Panamax bulk carrier, a container ship and a coaster.
SHIPS = np.array(
    [
        (324, 60, 20.5, 0.815, 9.9, 15.5),
        (222, 32.3, 12.2, 0.85, 6.4, 14.3),
        (286, 43, 13, 0.65, 9, 23),
        (85, 13.6, 5.3, 0.74, 3.1, 12),
    ]
)
FLEET = 100


def _seconds(folder: Path, *options: object) -> tuple[float, float]:
    """Wall clock and CPU."""

    def now() -> tuple[float, float]:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter(), usage.ru_utime + usage.ru_stime

    program = [sys.executable, "-c", "from pipelines.cli.main import main; main()", "retrofit"]
    places = ("--home", folder / "home", "--out", folder / "out")
    start = now()
    subprocess.run([*program, *map(str, (*options, *places))], check=True, capture_output=True)
    wall, cpu = np.subtract(now(), start)
    return wall, cpu


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        options = [
            f"--{key.replace('_', '-')}={at}" for key, at in zip(COLUMNS, SHIPS[0], strict=True)
        ]
        for use in ("first use", "later"):
            one, cpu = _seconds(folder, *options)
            show(f"One ship with its report, {use}: s", one, high=10)
            show(f"One ship with its report, {use}: CPU s", cpu)
        spread = np.random.default_rng(0).uniform(0.97, 1.03, (FLEET, len(COLUMNS)))
        write_csv(folder / "ships.csv", COLUMNS, (np.resize(SHIPS, spread.shape) * spread).round(4))
        fleet, cpu = _seconds(folder, "--fleet", folder / "ships.csv")
        rows = (folder / "out" / "fleet.csv").read_text(encoding="utf-8-sig").splitlines()[1:]
        show("Ships answered", sum(bool(row.split(",")[1]) for row in rows), low=FLEET)
        show(f"{FLEET} ships: s", fleet)
        show(f"{FLEET} ships: CPU s", cpu)
        show(f"{FLEET} ships over one", fleet / one, high=FLEET)
    finish()


if __name__ == "__main__":
    main()
