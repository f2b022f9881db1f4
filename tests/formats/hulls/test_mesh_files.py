"""STL, OBJ and PLOT3D as programs write them, and as they arrive damaged."""

import contextlib
import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.hulls.ships import (
    ascii_stl,
    binary_stl,
    block,
    deviation,
    half_shell,
    obj,
    plot3d,
    read,
    rudder,
    side_grid,
)
from wakedb.errors import InputError
from wakedb.formats.hulls import _files
from wakedb.formats.hulls._obj import _triangulate

GRID = side_grid()
BLOCKS = [GRID[:, :31], GRID[:, 30:]]
BOX = block((0, 100), (-10, 10), (0, 9))


def quad_obj():
    rows, columns, _ = GRID.shape
    lines = ["mtllib a.mtl", "o Hull_with_rudder", "vn 0 0 1"]
    lines += [f"v {x} {y} {z} 1.0 # corner" for x, y, z in GRID.reshape(-1, 3)]
    for at in np.arange(1, rows * columns + 1).reshape(rows, columns)[:-1, :-1].ravel():
        lines.append(f"f {at}//1 {at + columns}//1 \\\n {at + columns + 1}//1 {at + 1}//1")
    return "\r\n".join(lines)


def binary_plot3d(order, width, *, marked):
    sizes = [n for b in BLOCKS for n in (b.shape[1], b.shape[0], 1)]
    records = [np.array(each, f"{order}i4").tobytes() for each in ([2], sizes)]
    records += [b.transpose(2, 0, 1).astype(f"{order}f{width}").tobytes() for b in BLOCKS]
    marks = [np.array([len(record)], f"{order}i4").tobytes() * marked for record in records]
    return b"".join(mark + record + mark for mark, record in zip(marks, records, strict=True))


FILES = {
    "ascii.stl": lambda: ascii_stl(half_shell()) + ascii_stl(rudder(), "Rudder"),
    "upper.STL": lambda: ascii_stl(half_shell()).upper().encode("utf-16"),
    "solid.stl": lambda: binary_stl(half_shell(), b"solid made by CAD"),
    "packed.stl.gz": lambda: gzip.compress(binary_stl(half_shell())),
    "misnamed.dat": lambda: binary_stl(half_shell()),
    "relative.obj.gz": lambda: gzip.compress(obj({"a": half_shell(), "prop": rudder()}).encode()),
    "quads.obj": quad_obj,
    "single.xyz": lambda: plot3d([GRID], count=False),
    "fortran.p3d": lambda: plot3d(BLOCKS).replace("E", "D"),
    "stream.x": lambda: binary_plot3d("<", 4, marked=False),
    "records.x": lambda: binary_plot3d(">", 8, marked=True),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_hull(tmp_path, clean, name):
    assert deviation(read(tmp_path, FILES[name](), name).hull, clean) < 1e-3


def test_concave_polygon_keeps_its_area():
    outline = np.array([(0, 0), (4, 0), (4, 3), (3, 3), (3, 1), (1, 1), (1, 3), (0, 3)], float)
    a, b, c = _triangulate(np.insert(outline, 1, 0, axis=1)[None]).transpose(1, 0, 2)
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(8)


BAD = {
    "empty.stl": (b"", "empty"),
    "none.stl": (binary_stl(BOX[:0]), "0 triangles"),
    "cut.stl": (binary_stl(BOX)[:-70], "declares 24 triangles but holds 22"),
    "cut_solid.stl": (binary_stl(BOX, b"solid x")[:300], "cut short"),
    "nan.stl": (binary_stl(BOX * [1, np.nan, 1]), "triangle 1 .* NaN"),
    "huge.stl": (binary_stl(BOX * 1e30), "coordinates over"),
    "flat.stl": (binary_stl(BOX * [1, 1, 0]), "flat"),
    "cut_ascii.stl": (ascii_stl(BOX).rpartition("endsolid")[0], "without 'endsolid'"),
    "nan_ascii.stl": (ascii_stl(BOX * np.nan), "line 4: .*nan"),
    "words.stl": ("Dear colleague\n", "no STL surface"),
    "cut.stl.gz": (gzip.compress(binary_stl(BOX))[:-20], "cut short"),
    "points.obj": ("v 0 0 0\nv 1 0 0\n", "no faces"),
    "index.obj": ("v 0 0 0\nf 1 2 3\n", "line 2: .*vertex 2"),
    "cut.obj": ("v 0 0 0\nv 1 0 0\nf 1 2", "line 3: .*cut short"),
    "half.obj": (quad_obj()[:-9000].rpartition(" \\")[0] + " 7", "cut short"),
    "nurbs.obj": ("v 0 0 0\nsurf 0 1 0 1 1\n", "polygon mesh"),
    "cut.xyz": (plot3d(BLOCKS)[:5000], "cut short"),
    "nan.xyz": (plot3d([GRID * np.nan]), "line 3: 'NAN'"),
    "volume.xyz": ("1\n2 2 2\n" + "24*0.5\n", "not a surface"),
    "cut.x": (binary_plot3d("<", 8, marked=True)[:-9], "cut short"),
    "wake.csv": ("r_R,theta_deg,vx,vt,vr\n0.2,0,0.5,0,0\n", "a wake, not a hull"),
    "image.stl": (b"\x89PNG\r\n\x1a\n" + bytes(200), "PNG image, not a hull"),
    "hull.igs": (" " * 72 + "S      1\n", "cut short"),
    "hull.stp": ("ISO-10303-21;\nHEADER;\n", "cut short"),
    "words.STEP": ("Dear colleague\n", "does not start as STEP"),
    "hull.3dm": ("3D Geometry File Format 70", "3DM files are not supported. Export .* STL"),
    "notes.txt": ("Lines plan to follow.\n", "no hull was found"),
}


@pytest.mark.parametrize("name", BAD)
def test_bad_file_is_named_with_its_fault(tmp_path, name):
    content, message = BAD[name]
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        read(tmp_path, content, name)


def test_size_limit_holds_for_the_unpacked_file(tmp_path, monkeypatch):
    monkeypatch.setattr(_files, "MAX_HULL_BYTES", 1_000_000)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read(tmp_path, gzip.compress(bytes(2_000_000)), "hull.stl.gz")


SMALL = [ascii_stl(BOX).encode(), obj({"a": BOX}).encode(), plot3d([GRID[::9, ::9]]).encode()]


@given(
    st.sampled_from([binary_stl(BOX), *SMALL]),
    st.floats(0, 1),
    st.integers(0, 60),
    st.binary(max_size=4),
)
def test_damage_gives_a_hull_or_an_input_error(tmp_path_factory, data, where, lost, junk):
    at = int(where * len(data))
    with contextlib.suppress(InputError):
        reading = read(
            tmp_path_factory.mktemp("fuzz"), data[:at] + junk + data[at + lost :], up="z"
        )
        assert np.isfinite(reading.hull.points).all()
