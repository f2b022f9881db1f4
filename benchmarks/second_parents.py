"""Second parents of each ship type: one parent's afterbody, redrawn for another parent's ship."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from wakedb.forms import PARENTS
from wakedb.forms.lines import Curve, Lines, Run, _afterbody, generate_hull
from wakedb.forms.parents import _PARENTS
from wakedb.hull import HEIGHT_FRACTIONS, Hull, PropellerDisc

# How ships of one type and the same particulars differ, as judged standard deviations: the
# afterbody's volume, which moves the centre of buoyancy by about 0.6% of Lpp, and the shaft's
# height in propeller diameters.
_VOLUME_SD, _SHAFT_SD = 0.023, 0.025


def _afterbody_volume(lines: Lines) -> float:
    x = np.linspace(lines.run.transom, lines.lpp / 2, 400)
    wet = HEIGHT_FRACTIONS <= 1
    squared = _afterbody(lines)(np.tile(x, (len(wet), 1)))[wet]
    areas = np.trapezoid(np.sqrt(np.maximum(squared, 0)), x)
    return 2 * float(np.trapezoid(areas, HEIGHT_FRACTIONS[wet] * lines.draught))


def _levels(lines: Lines) -> list[float]:
    shaft, draught = lines.disc.shaft_height, lines.draught
    return [0, shaft, shaft + lines.disc.radius, draught, 1.25 * draught]


def _moved_run(donor: Lines, host: Lines, shoulder_shift: float) -> Run:
    """Stretched so that the shaft, the propeller's tip and the waterline fall on the host's."""
    longer, wider, run = host.lpp / donor.lpp, host.beam / donor.beam, donor.run

    def along(x: float) -> float:
        return host.disc.x + (x - donor.disc.x) * longer

    def curve(points: Curve, scale: float, offset: float = 0.0) -> Curve:
        heights = np.interp([height for height, _ in points], _levels(donor), _levels(host))
        return [(z, offset + scale * value) for z, (_, value) in zip(heights, points, strict=True)]

    shoulder = curve(run.shoulder, longer, along(0) + shoulder_shift)
    return Run(
        keel=curve(run.keel, longer, along(0)),
        shoulder=[(z, min(x, host.lpp / 2)) for z, x in shoulder],
        straightness=curve(run.straightness, 1),
        skeg_origin=along(run.skeg_origin),
        skeg_slope=curve(run.skeg_slope, wider / longer),
        fillet=curve(run.fillet, wider),
        frame=curve(run.frame, longer, along(0)),
        frame_taper=run.frame_taper * longer,
        boss_taper=run.boss_taper * wider / longer,
        transom=along(run.transom),
    )


def second_parent(donor: str, host: str, *, fuller: int, higher: int) -> tuple[Hull, PropellerDisc]:
    """With the host's particulars. Its afterbody and shaft move by so many standard deviations."""
    lines = _PARENTS[host][0]
    wanted = _afterbody_volume(lines) * (1 + fuller * _VOLUME_SD)
    height = lines.disc.shaft_height + higher * _SHAFT_SD * lines.disc.diameter
    lines = replace(lines, disc=replace(lines.disc, shaft_height=height))

    def redrawn(shift: float) -> Lines:
        return replace(lines, run=_moved_run(_PARENTS[donor][0], lines, shift * lines.lpp))

    shift = brentq(lambda shift: _afterbody_volume(redrawn(shift)) - wanted, -0.15, 0.2)
    return generate_hull(redrawn(shift)), lines.disc


def cases() -> Iterator[tuple[str, str, int, int]]:
    """Each host gets both other sterns twice, and each pairing of fullness and shaft once."""
    for host in PARENTS:
        donors = [name for name in PARENTS if name != host]
        for donor, together in zip(donors, (1, -1), strict=True):
            for fuller in (1, -1):
                yield donor, host, fuller, fuller * together
