"""Orientation, scale and the aft perpendicular."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from tests.formats.hulls import ships
from tests.formats.hulls.ships import block, deviation, half_shell, read, rudder, ship
from tests.shapes import wigley
from wakedb.errors import InputError
from wakedb.formats.hulls import HullOptions, read_hull
from wakedb.hydrostatics import volume

SIGNS = st.tuples(*[st.sampled_from([1, -1])] * 3)


@settings(max_examples=12)
@given(
    axes=st.permutations([0, 1, 2]),
    signs=SIGNS,
    shift=st.tuples(*[st.floats(-60, 60)] * 3),
    scale=st.sampled_from([0.001, 1.0, 37.0]),
    half=st.booleans(),
)
def test_any_axes_origin_and_scale(tmp_path_factory, clean, axes, signs, shift, scale, half):
    mesh = (((half_shell() if half else ship()) + shift) * signs / scale)[:, :, axes]
    reading = read(tmp_path_factory.mktemp("frame"), mesh, scale=scale)
    directions = ["+-"[signs[axis] < 0] + "xyz"[axes.index(axis)] for axis in (0, 2)]
    assert [reading.frame.bow, reading.frame.up, reading.frame.half] == [*directions, half]
    assert deviation(reading.hull, clean) < 0.04


@pytest.mark.parametrize("degrees", [(20, -35, 60), (0, 0, 2)])
def test_hull_at_an_angle_is_levelled(tmp_path, clean, degrees):
    reading = read(tmp_path, ship() @ Rotation.from_euler("xyz", degrees, True).as_matrix())
    assert "off the file's axes" in reading.warnings[0]
    assert deviation(reading.hull, clean) < 0.02


def test_half_hull_closed_on_its_centreplane(tmp_path, clean):
    mesh = np.concatenate([half_shell(), ships.skin(ships.side_grid() * [1, 0, 1])])
    assert deviation(read(tmp_path, mesh + np.array([0, 3, 0])).hull, clean) < 1e-3


@pytest.mark.parametrize(
    ("scale", "shift", "options", "reason"),
    [
        (0.001, (7, 0, 3), {}, "millimetres"),
        (0.3048, (7, 0, 3), {}, "feet"),
        (37, (-50, 0, -6), {}, "zero height is the waterline"),
        (37, (0, 0, 0), {}, "from the file's origin"),
        (37, (37, 0, 0), {"ap": 1}, "from --ap"),
        (37, (37, 0, 0), {"beam": 16}, "from --beam"),
    ],
)
def test_scale_follows_from_evidence(tmp_path, clean, scale, shift, options, reason):
    reading = read(tmp_path, (ship() + shift) / scale, **options)
    assert any(reason in note for note in reading.notes)
    assert not reading.warnings
    assert deviation(reading.hull, clean) < 0.01


@pytest.mark.parametrize(("parts", "reason"), [([], "waterline"), ([rudder()], "rudder")])
def test_scale_without_evidence_is_called_an_estimate(tmp_path, parts, reason):
    reading = read(tmp_path, (np.concatenate([ship(), *parts]) + np.array([30, 0, 1])) / 37)
    assert "only estimated" in reading.warnings[0] and reason in reading.warnings[0]
    assert reading.frame.scale == pytest.approx(37, rel=0.005)


def test_ballast_waterline_through_the_bulb_keeps_the_perpendicular(tmp_path):
    reading = read(tmp_path, ship() + np.array([20, 0, 0]), draught=3)
    assert reading.frame.ap == pytest.approx(20, abs=0.05)
    assert volume(reading.hull) == pytest.approx(ships.exact_volume(3), rel=2e-3)


def test_wigley_hull_needs_no_bow(tmp_path):
    mesh = ships.skin(wigley().points[::2, ::2])
    hull = read(tmp_path, mesh, draught=6.25).hull
    assert volume(hull) == pytest.approx(4 / 9 * 100 * 10 * 6.25, rel=3e-3)


def test_ambiguous_shapes_are_refused_until_told(tmp_path):
    with pytest.raises(InputError, match="--up"):
        read(tmp_path, block((0, 100), (-10, 10), (0, 9)))
    wedge = ships.prism([(0, 0), (30, -8), (100, 0), (30, 8)], 0, 9)
    with pytest.raises(InputError, match="--bow"):
        read(tmp_path, wedge, up="+z")
    hull = read(tmp_path, wedge, up="+z", bow="-x").hull
    assert hull.x[9, hull.half_breadths[9].argmax()] == pytest.approx(70, abs=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scale": 58}, "here about 1"),
        ({"ap": 100}, "looks like the bow"),
        ({"ap": 50}, "not at the stern"),
        ({"ap": 6, "scale": 1}, "stem is 94 m forward"),
        ({"scale": 1, "beam": 18}, "--beam is 18"),
        ({"draught": 0.2}, "too small"),
        ({"draught": 60}, "below the draught"),
        ({"up": "x"}, "length lies along"),
        ({"bow": "y"}, "longest along x"),
        ({"centreplane": 2}, "neither symmetric"),
        ({"up": "top"}, "Give one of"),
        ({"lpp": float("nan")}, "--lpp is nan"),
        ({"scale": -1}, "positive"),
    ],
)
def test_inconsistent_options_are_refused(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, ship(), **options)


@pytest.mark.parametrize(
    ("name", "lpp", "draught", "published"),
    [
        ("kvlcc2.obj.gz", 320, 20.8, 312_622),
        ("kvlcc2_rough_half.stl", 320, 20.8, 312_622),
        ("kcs.obj.gz", 230, 10.8, 52_030),
    ],
)
def test_published_volumes(reference, name, lpp, draught, published):
    reading = read_hull(reference / "hulls" / name, HullOptions(lpp=lpp, draught=draught))
    assert volume(reading.hull) == pytest.approx(published, rel=0.005)
    assert not reading.warnings


def test_half_a_hull_with_a_flared_forecastle_shows_its_centreplane(tmp_path):
    """Its bow is as wide, for its breadth, as its stern is shallow for its depth."""
    half = ships.half_shell()
    x, y, z = np.moveaxis(half, -1, 0)
    rise = np.maximum(z - 6, 0) * np.clip((x - 70) / 30, 0, 1)
    flared = np.stack([x + 1.5 * rise, y * (1 + 0.75 * rise * (x > 90)), z + 1.5 * rise], axis=-1)
    frame = read(tmp_path, flared).frame
    assert (frame.up, frame.half, frame.centreplane) == ("+z", True, 0)
