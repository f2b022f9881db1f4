"""Meshing a hull with its duct.

The duct becomes a zone of cells, so that one mesh serves with it and without, and much of the mesh
error cancels in the difference. Wall layers would fold the small cells round it as they grow, so
the hull has none near the duct, and smaller cells instead.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from solvers.rans.foam_files import BinaryReader
from solvers.rans.frame import to_solver
from solvers.rans.meshing import (
    HULL_LEVEL,
    MESHES,
    MeshSettings,
    Squeeze,
    cell_size,
    check_mesh,
    prepare_case,
    run_snappy,
    stretched_mesh,
    write_obj,
)
from solvers.rans.openfoam import Deadline, RansFailure
from solvers.rans.polymesh import PolyMesh
from wakedb.arrays import Mask
from wakedb.duct import Duct, buried_share
from wakedb.hull import Hull, PropellerDisc
from wakedb.surface import closed_surface

# Across the propeller's diameter on the standard mesh, to the nearest halving.
_DUCT_CELLS = 75
# The nose and the tail, each this much of the chord, have cells of half that size.
_EDGE_SHARE = 0.12
# The hull has no layers within this many propeller diameters of the duct.
_BARE_WALL = 0.3
_VOLUME_TOLERANCE = 0.2


def _write_surfaces(case: Path, hull: Hull, disc: PropellerDisc, duct: Duct) -> None:
    squeeze = Squeeze()
    ring, faces = duct.surface(disc)
    x = ring[faces, 0].mean(axis=1)
    at_edges = np.abs((x - x.min()) / np.ptp(x) - 0.5) > 0.5 - _EDGE_SHARE
    squeezed = squeeze.apply(to_solver(hull, ring))
    write_obj(case, "duct", squeezed, {"duct": faces})
    write_obj(case, "edges", squeezed, {"edges": faces[at_edges]})

    vertices, triangles = closed_surface(hull)
    gaps = KDTree(ring).query(vertices)[0]
    farthest = gaps[triangles].max(axis=1)
    near = farthest <= max(_BARE_WALL * disc.diameter, farthest.min())
    squeezed = squeeze.apply(to_solver(hull, vertices))
    write_obj(case, "hull", squeezed, {"hull": triangles[~near], "boss": triangles[near]})
    write_obj(case, "near_duct", squeezed, {"near_duct": triangles[near]})


def _add_duct(controls: dict[str, Any], level: int, hull_cell: float) -> None:
    cell, refining = hull_cell * 2.0 ** (HULL_LEVEL - level), controls["castellatedMeshControls"]
    shells = {
        "duct": [(2 * cell, level), (4 * cell, level - 1)],
        "edges": [(cell, level + 1)],
        "near_duct": [(3 * cell, min(level - 1, HULL_LEVEL + 2))],
    }
    for name, levels in shells.items():
        controls["geometry"][f"{name}.obj"] = {"type": "triSurfaceMesh", "name": name}
        refining["refinementRegions"][name] = {"mode": "distance", "levels": levels}
    controls["geometry"]["hull.obj"]["regions"] = {
        each: {"name": each} for each in ("hull", "boss")
    }
    refining["refinementSurfaces"]["duct"] = {
        "level": (level, level),
        "faceZone": "duct",
        "cellZone": "duct",
        "cellZoneInside": "inside",
    }


def _relax_centre_plane(case: Path) -> None:
    """Snapping to a zone pulls a few points off it, at which a strict plane stops the mesher."""
    boundary = case / "constant" / "polyMesh" / "boundary"
    boundary.write_text(boundary.read_text().replace("symmetryPlane", "symmetry"))


def _tidied(mesh: PolyMesh) -> PolyMesh:
    """With the centre plane flat again, and the boss's faces, which come last, in the hull."""
    points, sizes = mesh.points.copy(), mesh.patch_sizes.copy()
    points[mesh.patch_points("centre"), 1] = 0.0
    sizes[-1] += len(mesh.owner) - mesh.patch("hull").stop
    return replace(mesh, points=points, patch_sizes=sizes)


def _zone(case: Path, mesh: PolyMesh) -> Mask:
    reader = BinaryReader(case / "constant" / "polyMesh" / "cellZones")
    inside = np.zeros(mesh.cell_count, dtype=bool)
    try:
        reader.find(rb"cellLabels")
        inside[reader.labels()] = True
    except ValueError:
        raise RansFailure("meshing", "the mesher did not find the duct.") from None
    return inside


def _check_volume(meshed: float, hull: Hull, disc: PropellerDisc, duct: Duct) -> None:
    vertices, triangles = duct.surface(disc)
    whole = np.linalg.det(vertices[triangles]).sum() / 6
    share = meshed / whole / (1 - buried_share(hull, disc, duct))
    if abs(share - 1) > _VOLUME_TOLERANCE:
        raise RansFailure("leak", f"the mesh holds {share:.0%} of the duct's volume.")


def mesh_hull_and_duct(
    case: Path,
    hull: Hull,
    disc: PropellerDisc,
    duct: Duct,
    settings: MeshSettings,
    deadline: Deadline,
) -> tuple[PolyMesh, Mask]:
    """The checked mesh, and which of its cells are inside the duct."""
    controls = prepare_case(case, hull, disc, settings, deadline)
    _write_surfaces(case, hull, disc, duct)
    _relax_centre_plane(case)
    standard_cell = cell_size(hull, MESHES["standard"]) * hull.lpp
    level = HULL_LEVEL + round(np.log2(_DUCT_CELLS * standard_cell / disc.diameter))
    _add_duct(controls, level, cell_size(hull, settings))
    run_snappy(case, controls, deadline)

    mesh = _tidied(stretched_mesh(case, deadline))
    check_mesh(mesh, hull)
    inside = _zone(case, mesh)
    _check_volume(2 * mesh.cells[1][inside].sum() * hull.lpp**3, hull, disc, duct)
    return mesh, inside
