import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from wakedb.duct import DUCT_BOUNDS, GAP_RATIO, Duct, buried_share, check_fit
from wakedb.errors import InputError
from wakedb.formats.hulls import write_duct_stl
from wakedb.forms import parent_family
from wakedb.hull import PropellerDisc

TANKER = parent_family("tanker")
DUCTS = st.builds(Duct, **{name: st.floats(*ends) for name, ends in DUCT_BOUNDS.items()})


@settings(max_examples=15, deadline=None, derandomize=True)
@given(DUCTS)
def test_the_ring_is_watertight_with_pappus_volume(duct):
    ring = trimesh.Trimesh(*duct.surface(TANKER.disc))
    ahead, radius = TANKER.disc.diameter * duct.section().T
    crossed = ahead * np.roll(radius, -1) - np.roll(ahead, -1) * radius
    moment = abs(np.sum(crossed * (radius + np.roll(radius, -1)))) / 6
    assert ring.is_watertight
    assert ring.volume == pytest.approx(2 * np.pi * moment, rel=2e-3)


def test_the_sizes_mean_what_they_say(tmp_path):
    duct = Duct(diameter_ratio=0.6, chord_ratio=0.3, opening_angle_deg=15)
    section = duct.section()
    tail, nose = (section[0] + section[-1]) / 2, section[len(section) // 2]
    assert tail == pytest.approx([GAP_RATIO, 0.3])
    assert np.linalg.norm(nose - tail) == pytest.approx(0.3)
    assert np.degrees(np.arctan2(*(nose - tail)[::-1])) == pytest.approx(15)

    write_duct_stl(duct, TANKER.disc, tmp_path / "duct.stl")
    solid = trimesh.load(tmp_path / "duct.stl")
    assert solid.is_watertight
    assert solid.center_mass[1:] == pytest.approx([0, TANKER.disc.shaft_height], abs=1e-4)
    assert solid.bounds[0, 0] > TANKER.disc.x


def test_a_duct_that_cannot_be_built_is_refused():
    with pytest.raises(InputError, match=r"diameter ratio is 5\.4.*propeller diameters"):
        Duct(diameter_ratio=5.4)
    with pytest.raises(InputError, match="opening angle is nan"):
        Duct(opening_angle_deg=float("nan"))
    assert buried_share(TANKER.parent, TANKER.disc, Duct()) == 0
    with pytest.raises(InputError, match="inside the hull"):
        check_fit(TANKER.parent, PropellerDisc(diameter=9.8, shaft_height=5.6, x=16), Duct())
    with pytest.raises(InputError, match="above the waterline"):
        check_fit(TANKER.parent, PropellerDisc(diameter=9.8, shaft_height=18, x=-20), Duct())
