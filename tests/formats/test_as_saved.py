"""Every reader gives the clean file's result for files as people save them."""

import gzip
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pytest

from pipelines.blade_design import read_prescription
from pipelines.powering._hull import _wave_table
from pipelines.powering._request import Ledger
from tests.formats.hulls import ships
from tests.formats.wakes import samples
from wakedb.errors import InputError
from wakedb.formats.blades import BladeOptions, read_blade
from wakedb.formats.hulls import HullOptions
from wakedb.formats.hulls._files import read_source
from wakedb.formats.hulls._options import Notes
from wakedb.formats.open_water import read_open_water
from wakedb.formats.wakes import read_wake
from wakedb.store.manifest import read_manifest


def wake(path):
    return read_wake(path).wake.velocity


def surface(path):
    """All that follows works on these triangles, and is slow."""
    return read_source(path, HullOptions(lpp=ships.LPP, draught=ships.DRAUGHT), Notes()).triangles


def blade(path):
    found = read_blade(path, BladeOptions(blades=4)).blade
    return [found.radii, found.chord, found.pitch, found.thickness, found.camber, found.skew_deg]


def open_water(path):
    tests = read_open_water(path, blades=4, pitch_ratio=0.7, area_ratio=0.55)
    return [tests.j, tests.kt, tests.kq]


def wave_table(path):
    table = _wave_table(Ledger(None), path)
    return [table.speeds_kn, table.cw]


def manifest(path):
    rows = read_manifest(path)[0]
    return [[row.numbers[name] for name in ("lpp", "draught", "reynolds")] for row in rows]


def prescription(path):
    section = read_prescription(path).prescription.sections[0]
    return [[each[0] == "back", *each[1:3]] for each in section.conditions]


@dataclass(frozen=True)
class Reader:
    read: Callable
    text: str
    units: str = ""  # A row of them, for a table with a header.
    title: str = "{}\n"  # How the format lets one be written.


def table(*rows):
    return samples.text(rows)


POINTS = [
    (x, ships.half_breadth(x, z), z) for x in (4, 10, 30, 50, 70, 90, 100) for z in (0, 2, 4, 6, 8)
]
MATRIX = [[x, *(y for _, y, _ in POINTS[5 * n :][:5])] for n, (x, *_) in enumerate(POINTS[::5])]
RINGS = samples.points(radii=(0.4, 0.7, 1.0), angles=range(0, 360, 30))
BLADE = [
    (r, c, 0.8, 0.2 - 0.16 * r, 0.02, 9 * r)
    for r, c in ((0.2, 0.2), (0.5, 0.3), (0.8, 0.25), (1, 0))
]
IST = [(r, c, p, 0, skew, t, f) for r, c, p, t, f, skew in BLADE] + [
    (x, 2 * t * x * (1 - x), -2 * t * x * (1 - x))
    for *_, t, _, _ in BLADE
    for x in np.linspace(0, 1, 5)
]
GRID = ships.side_grid()[::12, ::15].round(4)
READERS = {
    "wake.csv": Reader(wake, table(samples.HEADER, *RINGS), "[-],[deg],[-],[-],[-]"),
    "wake_matrix.csv": Reader(wake, table(*samples.matrix(0, angles=range(0, 360, 30)))),
    "wake.dat": Reader(
        wake,
        'VARIABLES = "r/R" "theta" "vx" "vt" "vr"\nZONE I=12 J=3 F=POINT\n'
        + samples.text(RINGS, " "),
        title='TITLE = "{}"\n',
    ),
    "offsets.csv": Reader(surface, table(["x", 0, 2, 4, 6, 8], *MATRIX), "m,m,m,m,m,m"),
    "points.csv": Reader(surface, table("xyz", *POINTS), "[m],[m],[m]"),
    "hull.xyz": Reader(surface, ships.plot3d([GRID])),
    "hull.stl": Reader(surface, ships.ascii_stl(ships.skin(GRID)), title="# {}\n"),
    "hull.obj": Reader(surface, ships.obj({"hull": ships.skin(GRID)}), title="# {}\n"),
    "blade.csv": Reader(
        blade, table(["r_R", "c_D", "P_D", "t_c", "f_c", "skew"], *BLADE), "-,-,-,-,-,deg"
    ),
    "blade.ist": Reader(
        blade, "PROPGEOM\nname\nremark\n1.0 0.2 4 0.5\n4 5\n" + samples.text(IST, " ")
    ),
    "open_water.csv": Reader(
        open_water, "J,KT,10KQ\n0.2,0.24,0.27\n0.4,0.17,0.21\n0.6,0.08,0.13\n", "[-],[-],[-]"
    ),
    "waves.csv": Reader(wave_table, "speed,Cw\n12.5,0.0001\n14.5,0.00025\n", "[kn],[-]"),
    "manifest.csv": Reader(
        manifest,
        "hull,wake,lpp,draught,reynolds\na.stl,a.csv,320.5,20.8,4600000\nb.stl,b.csv,230,10.8,1.4e7\n",
        "-,-,[m],[m],-",
    ),
    "prescription.csv": Reader(
        prescription, "x_c,back,gradient,face\n0.02,,,0.55\n0.1,,-0.5,\n0.5,0.7,-0.5,\n", "-,-,-,-"
    ),
}


def titled(reader, title="Model 12, run 3 of 2024"):
    return reader.title.format(title) + reader.text


def with_units(reader):
    return reader.text.replace("\n", f"\n{reader.units}\n", 1) if reader.units else None


def continental(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text.replace(",", ";"))


def fortran(text):
    decimal = r"\d+\.\d+(?:[eE][+-]?\d+)?"
    return re.sub(decimal, lambda number: f"{float(number[0]):.10E}".replace("E", "D"), text)


def spaced_out(reader):
    return "\n" + reader.text.replace("\n", "\n" + "," * reader.units.count(",") + "\n\n")


VARIANTS = {
    "BOM": lambda r: r.text.encode("utf-8-sig"),
    "UTF-16": lambda r: r.text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 unmarked": lambda r: r.text.encode("utf-16-be"),
    "Shift-JIS": lambda r: titled(r, "模型船の表　ソース").encode("cp932"),
    "GBK": lambda r: titled(r, "船模试验").encode("gbk"),
    "decimal commas": lambda r: continental(r.text),
    "title": titled,
    "units": with_units,
    "blank rows": spaced_out,
    "upper case": lambda r: r.text.upper(),
    "lower case": lambda r: r.text.lower(),
    "Fortran exponents": lambda r: fortran(r.text),
    "all at once": lambda r: gzip.compress(
        continental(fortran(r.title.format("表") + (with_units(r) or r.text)))
        .swapcase()
        .replace("\n", "\r\n\r\n")
        .encode("utf-16")
    ),
}
CASES = [
    (name, way) for name in READERS for way in VARIANTS if way != "units" or READERS[name].units
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")

    @cache
    def run(name, content):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return np.array(READERS[name].read(folder / name), dtype=float)

    return run


@pytest.mark.parametrize(("name", "way"), CASES)
def test_result_is_that_of_the_clean_file(read, name, way):
    clean = read(name, READERS[name].text)
    assert np.isfinite(clean).sum() >= 4
    np.testing.assert_allclose(read(name, VARIANTS[way](READERS[name])), clean, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "prescription.csv",
            "x_c,back,gradient,face\n%,-,-,-\n2,,,0.55\n10,,-0.5,\n50,0.7,-0.5,\n",
        ),
        (
            "blade.csv",
            "r_R,c_D,P_D,t_c,f_c,skew\n-,-,-,[%],-,[rad]\n"
            + table(*((*row[:3], 100 * row[3], row[4], np.radians(row[5])) for row in BLADE)),
        ),
    ],
    ids=["prescription", "blade"],
)
def test_a_row_of_units_counts(read, name, text):
    np.testing.assert_allclose(read(name, text), read(name, READERS[name].text), atol=1e-5)


def test_speeds_in_another_unit_are_not_taken_for_knots(read):
    with pytest.raises(InputError, match="in knots"):
        read("waves.csv", "speed,Cw\nm/s,-\n6.5,0.0001\n7.5,0.00025\n")


@pytest.mark.parametrize(
    ("name", "notes"),
    [
        ("wake.csv", lambda path: read_wake(path).notes),
        ("blade.csv", lambda path: read_blade(path, BladeOptions(blades=4)).notes),
        ("prescription.csv", lambda path: read_prescription(path).notes),
    ],
)
def test_a_guessed_encoding_reaches_the_notes(tmp_path, name, notes):
    (tmp_path / name).write_bytes(VARIANTS["GBK"](READERS[name]))
    assert "GBK (Chinese) was assumed" in " ".join(notes(tmp_path / name))
