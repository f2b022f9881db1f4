"""`wakedb hull`: import a hull file, give its hydrostatics and export it."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.console import JsonFlag, OutOption, emit, warn
from pipelines.cli.hull_options import with_hull_options
from wakedb.errors import InputError
from wakedb.formats.hulls import (
    HullOptions,
    HullReading,
    read_hull,
    sectional_area_curve,
    write_offsets,
    write_plot3d,
    write_sectional_areas,
    write_stl,
)
from wakedb.hull import Hull
from wakedb.hydrostatics import Hydrostatics, hydrostatics

_WRITERS = {
    "hull.stl": write_stl,
    "hull.xyz": write_plot3d,
    "offsets.csv": write_offsets,
    "sectional_areas.csv": write_sectional_areas,
}


@with_hull_options
def command(
    file: Annotated[
        Path, typer.Argument(help="STL, OBJ, IGES, STEP, PLOT3D or offsets; may be gzipped.")
    ],
    *,
    hull_options: HullOptions,
    out: OutOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Read a hull file, give its hydrostatics, and export it as STL, PLOT3D and offsets."""
    reading = read_hull(file, hull_options)
    figures = hydrostatics(reading.hull)
    written = _write(reading.hull, out, source=file) if out else []
    for warning in reading.warnings:
        warn(warning)
    result = {
        **asdict(figures),
        "sectional_areas": [asdict(section) for section in sectional_area_curve(reading.hull)],
        "frame": asdict(reading.frame),
        "notes": reading.notes,
        "warnings": reading.warnings,
        "files": written,
    }
    emit(result, _lines(reading, figures, written), as_json=as_json)


def _write(hull: Hull, folder: Path, *, source: Path) -> list[Path]:
    paths = [folder / name for name in _WRITERS]
    if any(path.exists() and path.samefile(source) for path in paths):
        raise InputError(f"{source}: the export would overwrite this file. Choose another --out.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Give --out a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path in paths:
        _WRITERS[path.name](hull, path)
    return paths


def _lines(reading: HullReading, figures: Hydrostatics, written: list[Path]) -> Iterator[str]:
    yield "How the file was read"
    yield from (f"  {note}" for note in reading.notes if note not in reading.warnings)
    lcb_percent = 100 * (figures.lcb_m / figures.lpp_m - 0.5)
    rows = {
        "Lpp × B × T": f"{figures.lpp_m:g} × {figures.beam_m:.4g} × {figures.draught_m:g} m",
        "Volume": f"{figures.volume_m3:,.6g} m³",
        "Wetted area": f"{figures.wetted_area_m2:,.5g} m²",
        "Waterplane area": f"{figures.waterplane_area_m2:,.5g} m²",
        "LCB": f"{figures.lcb_m:.2f} m forward of AP ({lcb_percent:+.2f}% of Lpp from midships)",
        "KB": f"{figures.kb_m:.3f} m",
        "Block coefficient": f"{figures.block_coefficient:.4f}",
        "Midship coefficient": f"{figures.midship_coefficient:.4f}",
        "Prismatic coefficient": f"{figures.prismatic_coefficient:.4f}",
        "Waterplane coefficient": f"{figures.waterplane_coefficient:.4f}",
    }
    yield "Hydrostatics of the bare hull, on an even keel"
    yield from (f"  {name:<24}{value}" for name, value in rows.items())
    yield from (f"Wrote {path}" for path in written)
