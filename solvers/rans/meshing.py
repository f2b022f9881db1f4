"""Meshing the water round half a hull with snappyHexMesh.

snappyHexMesh makes cubes, but the flow changes slowly along the parallel body. So the hull is
meshed with its length squeezed, and the mesh is then stretched back.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from solvers.rans.foam_files import write_dictionary
from solvers.rans.frame import disc_centre, to_solver
from solvers.rans.openfoam import Deadline, RansFailure, run_mesher
from solvers.rans.polymesh import PATCH_TYPES, PolyMesh, read_mesh
from wakedb.arrays import Floats, Ints
from wakedb.errors import InputError
from wakedb.hull import Hull, PropellerDisc
from wakedb.hydrostatics import volume
from wakedb.surface import closed_surface

# A plane of the mesh, at which the afterbody can be solved alone (x over Lpp).
CUT_X = 0.44

_OUTLET_X, _INLET_X, _FAR = -1.5, 2.2, 1.4
HULL_LEVEL = 6
# Cell length over cell width, along the ship.
_ASPECT_X = (-9.0, -0.4, -0.04, 0.0, 0.06, 0.16, 0.36, 0.72, 0.9, 0.97, 1.05, 1.5, 9.0)
_ASPECT = (3.0, 3.0, 1.6, 1.25, 1.4, 2.0, 4.5, 4.5, 1.8, 1.0, 1.0, 2.0, 2.0)
_LEAK_TOLERANCE = 0.02


@dataclass(frozen=True, kw_only=True)
class MeshSettings:
    """`resolution` is the number of hull cells in a length of sqrt(beam x draught)."""

    name: str
    resolution: float
    layers: int


MESHES = {
    "coarse": MeshSettings(name="coarse", resolution=15, layers=5),
    "standard": MeshSettings(name="standard", resolution=30, layers=5),
    "fine": MeshSettings(name="fine", resolution=45, layers=5),
}


def mesh_settings(name: str) -> MeshSettings:
    if name not in MESHES:
        raise InputError(f"There is no mesh named {name!r}. Use {', '.join(MESHES)}.")
    return MESHES[name]


class Squeeze:
    """Maps x to the squeezed length in which cells are cubes, and back. It is 0 at the cut."""

    def __init__(self) -> None:
        self._x = np.linspace(_ASPECT_X[0], _ASPECT_X[-1], 18_001)
        squeezed = np.cumsum(1e-3 / np.interp(self._x, _ASPECT_X, _ASPECT))
        self._squeezed = squeezed - np.interp(CUT_X, self._x, squeezed)

    def __call__(self, x: float) -> float:
        return float(np.interp(x, self._x, self._squeezed))

    def apply(self, points: Floats) -> Floats:
        return np.column_stack([np.interp(points[:, 0], self._x, self._squeezed), points[:, 1:]])

    def undo(self, points: Floats) -> Floats:
        return np.column_stack([np.interp(points[:, 0], self._squeezed, self._x), points[:, 1:]])


def _background(squeeze: Squeeze, cell: float) -> dict[str, Any]:
    base = cell * 2**HULL_LEVEL
    behind, ahead, across = (
        int(np.ceil(length / base)) for length in (-squeeze(_OUTLET_X), squeeze(_INLET_X), _FAR)
    )
    aft, fore, far = -behind * base, ahead * base, across * base
    outline = [(aft, 0.0), (fore, 0.0), (fore, far), (aft, far)]
    faces = {
        "inlet": [(1, 2, 6, 5)],
        "outlet": [(0, 4, 7, 3)],
        "far": [(0, 3, 2, 1), (3, 7, 6, 2)],
        "centre": [(0, 1, 5, 4)],
        "waterline": [(4, 5, 6, 7)],
    }
    boundary: list[Any] = []
    for name, corners in faces.items():
        boundary += [name, {"type": PATCH_TYPES[name], "faces": corners}]
    return {
        "vertices": [(x, y, z) for z in (-far, 0.0) for x, y in outline],
        "blocks": [
            "hex",
            tuple(range(8)),
            (behind + ahead, across, across),
            "simpleGrading (1 1 1)",
        ],
        "boundary": boundary,
    }


def write_obj(case: Path, name: str, vertices: Floats, groups: dict[str, Ints]) -> None:
    path = case / "constant" / "triSurface" / f"{name}.obj"
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w") as file:
        np.savetxt(file, vertices, fmt="v %.10g %.10g %.10g")
        for group, triangles in groups.items():
            file.write(f"g {group}\n")
            np.savetxt(file, triangles + 1, fmt="f %d %d %d")


def _refinements(hull: Hull, disc: PropellerDisc, squeeze: Squeeze) -> dict[str, tuple[Any, ...]]:
    """Boxes as (level, aft, fore, half-width, bottom, top)."""
    x, _, shaft = disc_centre(hull, disc)
    diameter, draught = disc.diameter / hull.lpp, hull.draught / hull.lpp
    half_beam = hull.beam / 2 / hull.lpp
    boxes = {
        "near": (-2, -0.25, 1.08, half_beam + 0.04, -draught - 0.04, 1.0),
        "run": (-1, -0.09, 0.25, half_beam + 0.01, -draught - 0.015, 1.0),
        "stern": (0, x - 1.6 * diameter, 0.14, 0.55 * half_beam, -draught - 0.006, 1.0),
        "disc": (
            1,
            x - 0.45 * diameter,
            x + 2.0 * diameter,
            0.62 * diameter,
            min(shaft - 0.6 * diameter, -draught - 0.05 * diameter),
            shaft + 0.65 * diameter,
        ),
    }
    return {
        name: (HULL_LEVEL + level, squeeze(aft), squeeze(fore), *rest)
        for name, (level, aft, fore, *rest) in boxes.items()
    }


def _snappy(
    boxes: dict[str, tuple[Any, ...]], settings: MeshSettings, cell: float
) -> dict[str, Any]:
    geometry: dict[str, Any] = {"hull.obj": {"type": "triSurfaceMesh", "name": "hull"}}
    # The outer shells matter: the hull is smaller than a background cell, which would miss it.
    shells = [(cell, HULL_LEVEL)]
    shells += [(1.5 * cell * 2**step, HULL_LEVEL - step) for step in range(1, HULL_LEVEL)]
    regions: dict[str, Any] = {"hull": {"mode": "distance", "levels": shells}}
    for name, (level, aft, fore, width, bottom, top) in boxes.items():
        geometry[name] = {
            "type": "searchableBox",
            "min": (aft, -1, bottom),
            "max": (fore, width, top),
        }
        regions[name] = {"mode": "inside", "levels": [(1e15, level)]}
    return {
        "castellatedMesh": True,
        "snap": True,
        "addLayers": True,
        "geometry": geometry,
        "castellatedMeshControls": {
            "maxLocalCells": 4_000_000,
            "maxGlobalCells": 4_000_000,
            "minRefinementCells": 0,
            "nCellsBetweenLevels": 2,
            "features": [],
            "refinementSurfaces": {"hull": {"level": (HULL_LEVEL, HULL_LEVEL)}},
            "resolveFeatureAngle": 60,
            "refinementRegions": regions,
            "locationInMesh": (0.0123, 0.9123, -0.9321),
            "allowFreeStandingZoneFaces": False,
        },
        "snapControls": {"nSmoothPatch": 3, "tolerance": 2.0, "nSolveIter": 30, "nRelaxIter": 5},
        "addLayersControls": {
            "relativeSizes": True,
            "layers": {"hull": {"nSurfaceLayers": settings.layers}},
            "expansionRatio": 1.3,
            "finalLayerThickness": 0.55,
            "minThickness": 0.05,
            "nGrow": 0,
            "featureAngle": 170,
            "slipFeatureAngle": 10,
            "nRelaxIter": 5,
            "nSmoothSurfaceNormals": 2,
            "nSmoothNormals": 3,
            "nSmoothThickness": 10,
            "maxFaceThicknessRatio": 0.8,
            "maxThicknessToMedialRatio": 0.5,
            "minMedialAxisAngle": 90,
            "minMedianAxisAngle": 90,
            "nBufferCellsNoExtrude": 0,
            "nLayerIter": 20,
        },
        "meshQualityControls": {
            "maxNonOrtho": 65,
            "maxBoundarySkewness": 20,
            "maxInternalSkewness": 4,
            "maxConcave": 80,
            "minVol": 1e-20,
            "minTetQuality": -1e30,
            "minArea": -1,
            "minTwist": 0.02,
            "minDeterminant": 0.001,
            "minFaceWeight": 0.05,
            "minVolRatio": 0.01,
            "minTriangleTwist": -1,
            "nSmoothScale": 4,
            "errorReduction": 0.75,
        },
        "mergeTolerance": 1e-7,
    }


def check_mesh(mesh: PolyMesh, hull: Hull) -> None:
    """Refuse a mesh that is not the domain less this hull, or that has a cell inside out."""
    centres, areas = (values[mesh.patch("hull")] for values in mesh.faces)
    displaced = -np.sum(centres[:, 1] * areas[:, 1])
    share = displaced / (volume(hull) / 2 / hull.lpp**3)
    if abs(share - 1) > _LEAK_TOLERANCE:
        raise RansFailure("leak", f"the mesh leaves room for {share:.1%} of the hull's volume.")
    inverted = int(np.count_nonzero(~(mesh.cells[1] > 0)))
    if inverted:
        raise RansFailure("mesh", f"{inverted} cells are inside out.")


def write_mesher_controls(case: Path) -> None:
    control = {"deltaT": 1, "writeInterval": 1, "writeFormat": "binary", "startFrom": "latestTime"}
    schemes = ("gradSchemes", "divSchemes", "laplacianSchemes")
    write_dictionary(case / "system" / "controlDict", control)
    write_dictionary(case / "system" / "fvSchemes", {name: {} for name in schemes})
    write_dictionary(case / "system" / "fvSolution", {})


def cell_size(hull: Hull, settings: MeshSettings) -> float:
    """Of the cells on the hull, over Lpp."""
    return float(np.sqrt(hull.beam * hull.draught)) / hull.lpp / settings.resolution


def prepare_case(
    case: Path, hull: Hull, disc: PropellerDisc, settings: MeshSettings, deadline: Deadline
) -> dict[str, Any]:
    """Leaves the squeezed background mesh in `case`, and returns snappyHexMesh's controls."""
    squeeze, cell = Squeeze(), cell_size(hull, settings)
    write_mesher_controls(case)
    write_dictionary(case / "system" / "blockMeshDict", _background(squeeze, cell))
    run_mesher(case, deadline, "blockMesh")
    return _snappy(_refinements(hull, disc, squeeze), settings, cell)


def run_snappy(case: Path, controls: dict[str, Any], deadline: Deadline) -> None:
    write_dictionary(case / "system" / "snappyHexMeshDict", controls)
    run_mesher(case, deadline, "snappyHexMesh", "-overwrite")


def stretched_mesh(case: Path, deadline: Deadline) -> PolyMesh:
    run_mesher(case, deadline, "renumberMesh", "-overwrite")
    squeezed = read_mesh(case)
    return squeezed.moved(Squeeze().undo(squeezed.points))


def mesh_hull(
    case: Path, hull: Hull, disc: PropellerDisc, settings: MeshSettings, deadline: Deadline
) -> PolyMesh:
    """Mesh in the empty folder `case`, and return the checked mesh in the solver's frame."""
    vertices, triangles = closed_surface(hull)
    write_obj(case, "hull", Squeeze().apply(to_solver(hull, vertices)), {"hull": triangles})
    run_snappy(case, prepare_case(case, hull, disc, settings, deadline), deadline)
    mesh = stretched_mesh(case, deadline)
    check_mesh(mesh, hull)
    return mesh
