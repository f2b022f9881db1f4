"""Writes a hull as STL, PLOT3D or tables, in the hull frame and in metres."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wakedb.arrays import Floats, Ints
from wakedb.duct import Duct
from wakedb.formats.hulls._stl import STL_RECORD
from wakedb.formats.tables import write_csv
from wakedb.hull import LENGTH_FRACTIONS, STATIONS, WATERLINES, Hull, PropellerDisc
from wakedb.hydrostatics import sectional_areas
from wakedb.surface import closed_surface


@dataclass(frozen=True, kw_only=True)
class SectionalArea:
    """The immersed area of both sides at one station; station 10 is the forward perpendicular."""

    station: float
    x_m: float
    area_m2: float


def write_stl(hull: Hull, path: Path | str) -> None:
    """Both sides as one watertight binary STL, from the baseline to 1.25 draughts."""
    _write_triangles(*closed_surface(hull), path, name="hull")


def write_duct_stl(duct: Duct, disc: PropellerDisc, path: Path | str) -> None:
    """The whole ring as one watertight solid, without struts, and not trimmed at the hull."""
    _write_triangles(*duct.surface(disc), path, name="duct")


def _write_triangles(vertices: Floats, triangles: Ints, path: Path | str, *, name: str) -> None:
    corners = vertices[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    records = np.zeros(len(corners), STL_RECORD)
    records["corners"] = corners
    records["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    header = f"wakedb {name}: metres, x forward from AP, y to port, z up from the baseline".encode()
    Path(path).write_bytes(
        header.ljust(80) + len(records).to_bytes(4, "little") + records.tobytes()
    )


def write_plot3d(hull: Hull, path: Path | str) -> None:
    """The port side as one ASCII block: i runs aft to fore, j keel to top. No digit is lost."""
    values = list(map(repr, hull.points.transpose(2, 0, 1).ravel().tolist()))
    rows = (" ".join(values[start : start + 4]) for start in range(0, len(values), 4))
    Path(path).write_text("\n".join(["1", f"{STATIONS} {WATERLINES} 1", *rows, ""]), "ascii")


def _stations(hull: Hull) -> Floats:
    """Station numbers over the whole hull: eighths at the ends, quarters, and halves amidships."""
    eighths = np.arange(
        np.ceil(80 * hull.aft.min() / hull.lpp), 80 * hull.fore.max() / hull.lpp + 1e-9
    )
    from_midships = np.abs(eighths - 40)
    step = np.select([from_midships >= 32, from_midships >= 16], [1, 2], 4)
    return eighths[eighths % step == 0] / 8 + 0.0


def write_offsets(hull: Hull, path: Path | str) -> None:
    """Half-breadths, one column a waterline: by station, then the profile, then the hull's grid.

    The grid rows let the table be read back without loss. A blank cell is outside the hull.
    """
    decimals = max(4, 6 - int(np.log10(hull.lpp)))

    def cells(values: Floats) -> list[str]:
        return ["" if np.isnan(value) else f"{value:.{decimals}f}" for value in values.tolist()]

    stations = _stations(hull)
    x = stations / 10 * hull.lpp
    inside = (x >= hull.aft[:, None]) & (x <= hull.fore[:, None])
    sections = np.where(inside, hull.sections(x), np.nan).T
    rows = [
        [f"{station:g}", *cells(np.append(at, section))]
        for station, at, section in zip(stations, x, sections, strict=True)
    ]
    rows += [["aft end x", "", *cells(hull.aft)], ["fore end x", "", *cells(hull.fore)]]
    rows += [
        [f"grid {100 * fraction:.4f}%", "", *cells(column)]
        for fraction, column in zip(LENGTH_FRACTIONS, hull.half_breadths.T, strict=True)
    ]
    write_csv(path, ["station", "x_m", *(f"z={cell}" for cell in cells(hull.heights))], rows)


def sectional_area_curve(hull: Hull) -> list[SectionalArea]:
    """At the stations of the offsets table."""
    stations = _stations(hull)
    x = stations / 10 * hull.lpp
    columns = zip(stations.tolist(), x.tolist(), sectional_areas(hull, x).tolist(), strict=True)
    return [SectionalArea(station=station, x_m=at, area_m2=area) for station, at, area in columns]


def write_sectional_areas(hull: Hull, path: Path | str) -> None:
    curve = sectional_area_curve(hull)
    greatest = max(section.area_m2 for section in curve)
    rows = ((each.station, each.x_m, each.area_m2, each.area_m2 / greatest) for each in curve)
    header = ["station", "x_m", "area_m2", "area_over_greatest"]
    write_csv(path, header, ([f"{value:.7g}" for value in row] for row in rows))
