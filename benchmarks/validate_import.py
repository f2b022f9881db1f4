"""Hull import against the published volumes of KVLCC2 and KCS, and export against import."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import trimesh

from benchmarks.figures import finish, reference_folder, show
from wakedb.arrays import Floats
from wakedb.formats.hulls import HullOptions, read_hull, write_offsets, write_plot3d, write_stl
from wakedb.formats.text import read_bytes
from wakedb.hull import DESIGN_WATERLINE, Hull
from wakedb.hydrostatics import volume


@dataclass(frozen=True)
class Ship:
    file: str
    lpp: float
    draught: float
    beam: float
    scale: float
    ap: float
    volume: float


SHIPS = (
    Ship("kvlcc2.obj.gz", 320, 20.8, 58, 58, 2.711, 312_622),
    Ship("kvlcc2_rough_half.stl", 320, 20.8, 58, 1, 0, 312_622),
    Ship("kcs.obj.gz", 230, 10.8, 32.2, 31.6, 3.582, 52_030),
)


def _triangles(path: Path) -> Floats:
    """Read by trimesh, with every group merged: the rudder is then known by its shape alone."""
    stream = trimesh.util.wrap_as_stream(read_bytes(path))
    return np.array(trimesh.load(stream, file_type=path.suffixes[0][1:], force="mesh").triangles)


def _variants(ship: Ship, mesh: Floats) -> Iterator[tuple[str, Floats, HullOptions]]:
    bare = HullOptions(lpp=ship.lpp, draught=ship.draught)
    yield "one ungrouped STL", mesh, bare
    turned = (mesh * [-7.3, 7.3, -7.3])[:, :, [2, 0, 1]]
    given = replace(bare, scale=ship.scale / 7.3, ap=-7.3 * ship.ap)
    yield "turned and rescaled, --scale --ap", turned, given
    yield "turned and rescaled", turned, bare
    moved = (mesh + np.ptp(mesh[:, :, 0]) * np.array([0.4, 0.2, 0.3])) * [1, -1, 1]
    yield "mirrored, moved, in mm", moved * ship.scale * 1000, bare
    yield "mirrored, moved, rescaled, --beam", moved * 0.37, replace(bare, beam=ship.beam)
    yield "mirrored, moved, rescaled", moved * 0.37, bare
    turn = trimesh.transformations.euler_matrix(0.4, -0.7, 1.1)[:3, :3]
    yield "oblique, --scale", mesh @ turn, replace(bare, scale=ship.scale)
    kept = (np.random.default_rng(0).random(len(mesh)) > 0.05) & (mesh[:, :, 1].max(axis=1) > 0)
    yield "one side, 5% of faces lost", mesh[kept], bare


def _show_volume(name: str, hull: Hull, ship: Ship) -> None:
    error = 100 * (volume(hull) / ship.volume - 1)
    show(f"  {name}: volume error, %", error, low=-0.5, high=0.5)


def _distances(hull: Hull, other: Hull) -> Floats:
    return np.asarray(np.linalg.norm(hull.points - other.points, axis=-1))


def _validate(ship: Ship, path: Path, scratch: Path) -> None:
    print(ship.file)
    bare = HullOptions(lpp=ship.lpp, draught=ship.draught)
    hull = read_hull(path, replace(bare, scale=ship.scale, ap=ship.ap)).hull
    _show_volume("--scale --ap", hull, ship)
    _show_volume("--lpp --draught alone", read_hull(path, bare).hull, ship)
    for index, (name, mesh, options) in enumerate(_variants(ship, _triangles(path))):
        soup = trimesh.Trimesh(**trimesh.triangles.to_kwargs(mesh), process=False)
        scratch.write_bytes(soup.export(file_type="stl"))
        reading = read_hull(scratch, options)
        estimated = any("only estimated" in warning for warning in reading.warnings)
        _show_volume(name + " (scale estimated)" * estimated, reading.hull, ship)
        if index == 0:
            shift = np.abs(reading.hull.aft - hull.aft).max()
            show("  one ungrouped STL: greatest change of stern profile, m", shift, high=0.3)
    for write in (write_plot3d, write_stl, write_offsets):
        write(hull, scratch)
        error = 1000 * _distances(read_hull(scratch, bare).hull, hull).max()
        show(f"  {write.__name__} and back: greatest distance, mm", error, high=1)


def _validate_cad(ship: Ship, folder: Path) -> None:
    """KRISO's NURBS surfaces, against the published volume and a mesh of the same ship."""
    print("kcs.igs")
    bare = HullOptions(lpp=ship.lpp, draught=ship.draught)
    hull = read_hull(folder / "kcs.igs", bare).hull
    _show_volume("--lpp --draught alone", hull, ship)
    meshed = read_hull(folder / ship.file, replace(bare, scale=ship.scale, ap=ship.ap)).hull
    stations = np.linspace(0.05, 0.95, 19) * ship.lpp
    apart = np.abs(hull.sections(stations) - meshed.sections(stations))[1 : DESIGN_WATERLINE + 1]
    show(f"  half-breadths against {ship.file}: mean difference, mm", 1000 * apart.mean())


def main() -> None:
    folder = reference_folder() / "hulls"
    with tempfile.TemporaryDirectory() as scratch:
        for ship in SHIPS:
            _validate(ship, folder / ship.file, Path(scratch) / "hull")
    _validate_cad(SHIPS[-1], folder)
    finish()


if __name__ == "__main__":
    main()
