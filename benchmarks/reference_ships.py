"""KVLCC2, KCS and DTC: their particulars, their RANS set-up, and their wakes once solved."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.figures import reference_folder
from solvers.rans import Problem, solve_hull
from solvers.rans.numerics import RECIPE
from wakedb.formats.hulls import HullOptions, read_hull
from wakedb.hull import PropellerDisc
from wakedb.wake import Wake

_CACHE = Path(__file__).resolve().parents[1] / "out" / "reference-wakes"


@dataclass(frozen=True, kw_only=True)
class ReferenceShip:
    """A public hull's particulars. `scale` and `ap` place its file."""

    name: str
    ship_type: str
    lpp: float
    beam: float
    draught: float
    block_coefficient: float
    speed_kn: float
    disc: PropellerDisc
    reynolds: float
    scale: float
    ap: float
    file: Path | None = None

    def problem(self) -> Problem:
        file = self.file or reference_folder() / "hulls" / f"{self.name.lower()}.obj.gz"
        options = HullOptions(lpp=self.lpp, draught=self.draught, scale=self.scale, ap=self.ap)
        return Problem(hull=read_hull(file, options).hull, disc=self.disc, reynolds=self.reynolds)

    def wake(self) -> Wake:
        """On the standard mesh. Solved once; delete `out/reference-wakes` to solve it again."""
        if not self._kept.exists():
            self.keep(solve_hull(self.problem()).wake)
        return Wake.from_vector(np.load(self._kept))

    def keep(self, wake: Wake) -> None:
        _CACHE.mkdir(parents=True, exist_ok=True)
        np.save(self._kept, wake.vector)

    @property
    def _kept(self) -> Path:
        return _CACHE / f"{self.name.lower()}-recipe{RECIPE}.npy"


KVLCC2 = ReferenceShip(
    name="KVLCC2",
    ship_type="tanker",
    lpp=320,
    beam=58,
    draught=20.8,
    block_coefficient=0.8098,
    speed_kn=15.5,
    disc=PropellerDisc(diameter=9.86, shaft_height=5.8, x=5.6),
    reynolds=4.6e6,
    scale=58,
    ap=2.711,
)
KCS = ReferenceShip(
    name="KCS",
    ship_type="container ship",
    lpp=230,
    beam=32.2,
    draught=10.8,
    block_coefficient=0.6505,
    speed_kn=24,
    disc=PropellerDisc(diameter=7.9, shaft_height=4.1, x=4.025),
    reynolds=1.4e7,
    scale=31.6,
    ap=3.582,
)
# The Duisburg Test Case (el Moctar, Shigunov and Zorn, 2012), from Debian's openfoam-examples. The
# propeller is placed on the file's boss, as far behind it as on our parents.
DTC = ReferenceShip(
    name="DTC",
    ship_type="container ship",
    lpp=355,
    beam=51,
    draught=14.5,
    block_coefficient=0.661,
    speed_kn=25,
    disc=PropellerDisc(diameter=8.911, shaft_height=4.97, x=8.26),
    reynolds=9.1e6,
    scale=59.407,
    ap=0,
    file=Path("/usr/share/doc/openfoam-examples/examples/resources/geometry/DTC-scaled.stl.gz"),
)
