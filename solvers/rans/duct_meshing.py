"""Cutting a duct into a hull's mesh.

The duct becomes a zone of cells, so that one mesh serves with it and without, and mesh error
cancels in the difference. It goes in after the wall layers have grown, which would distort it.
"""

from pathlib import Path
from typing import Any

import numpy as np

from solvers.rans.foam_files import BinaryReader
from solvers.rans.frame import to_solver
from solvers.rans.meshing import (
    HULL_LEVEL,
    MESHES,
    MeshSettings,
    Squeeze,
    cell_size,
    finished_mesh,
    prepare_case,
    run_snappy,
    write_obj,
)
from solvers.rans.openfoam import Deadline, RansFailure
from solvers.rans.polymesh import PolyMesh
from wakedb.arrays import Mask
from wakedb.duct import Duct, buried_share
from wakedb.hull import Hull, PropellerDisc

# Across the propeller's diameter on the standard mesh, to the nearest halving.
_DUCT_CELLS = 75
# The nose and the tail, each this much of the chord, have cells of half that size.
_EDGE_SHARE = 0.12
_VOLUME_TOLERANCE = 0.2


def _refine_round(controls: dict[str, Any], name: str, shells: list[tuple[float, int]]) -> None:
    controls["geometry"][f"{name}.obj"] = {"type": "triSurfaceMesh", "name": name}
    regions = controls["castellatedMeshControls"]["refinementRegions"]
    regions[name] = {"mode": "distance", "levels": shells}


def _zone_controls(hull_controls: dict[str, Any]) -> dict[str, Any]:
    """These only snap: the mesher stops if it tries to split a cell in the wall layers."""
    zone = {"level": (0, 0), "faceZone": "duct", "cellZone": "duct", "cellZoneInside": "inside"}
    return hull_controls | {
        "addLayers": False,
        "geometry": {"duct.obj": {"type": "triSurfaceMesh", "name": "duct"}},
        "castellatedMeshControls": hull_controls["castellatedMeshControls"]
        | {"refinementSurfaces": {"duct": zone}, "refinementRegions": {}}
        | {"nCellsBetweenLevels": 1, "interfaceRefine": False},
    }


def _relax_centre_plane(case: Path) -> None:
    """The mesher stops if a trial move folds one small face of a strict plane of symmetry."""
    boundary = case / "constant" / "polyMesh" / "boundary"
    boundary.write_text(boundary.read_text().replace("symmetryPlane", "symmetry"))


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
    _relax_centre_plane(case)
    standard_cell = cell_size(hull, MESHES["standard"]) * hull.lpp
    level = HULL_LEVEL + round(np.log2(_DUCT_CELLS * standard_cell / disc.diameter))
    cell = cell_size(hull, settings)
    fine_cell = cell * 2.0 ** (HULL_LEVEL - level)

    vertices, triangles = duct.surface(disc)
    vertices = Squeeze().apply(to_solver(hull, vertices))
    x = vertices[triangles, 0].mean(axis=1)
    at_edges = np.abs((x - x.min()) / np.ptp(x) - 0.5) > 0.5 - _EDGE_SHARE
    write_obj(case, "duct", vertices, triangles)
    write_obj(case, "edges", vertices, triangles[at_edges])

    _refine_round(controls, "duct", [(2 * fine_cell * 2**step, level - step) for step in (0, 1)])
    _refine_round(controls, "edges", [(fine_cell, level + 1)])
    # Unsmoothed, the wall layers' growth shears the small cells, and the mesher drops the layers.
    controls["addLayersControls"] |= {"nSmoothDisplacement": 90, "nSmoothNormals": 30}
    run_snappy(case, controls, deadline)
    # With no record of past splitting, the mesher finds nothing more to split.
    for record in ("cellLevel", "pointLevel", "surfaceIndex"):
        (case / "constant" / "polyMesh" / record).unlink(missing_ok=True)
    run_snappy(case, _zone_controls(controls), deadline)
    mesh = finished_mesh(case, hull, deadline)
    # Snapping to a zone pulls a few points off that plane.
    mesh.points[mesh.patch_points("centre"), 1] = 0.0
    mesh = mesh.moved(mesh.points)
    inside = _zone(case, mesh)
    _check_volume(2 * mesh.cells[1][inside].sum() * hull.lpp**3, hull, disc, duct)
    return mesh, inside
