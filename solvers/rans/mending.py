"""Mending the few cells that a morph has folded.

A change of bilge radius shears the thin wall layers amidships. Evening out the movement there
saves meshing afresh, and leaves the stern as it is.
"""

import numpy as np
from scipy.sparse import csr_matrix

from solvers.rans.polymesh import PolyMesh
from wakedb.arrays import Floats, Mask

_WORST_NON_ORTHOGONALITY_DEG = 85.0
_ROUNDS = 12
# Over Lpp: the stern is never touched, and the wall moves by no more than a tenth of a cell.
_AFTMOST = 0.25
_MOST_WALL_SHIFT = 3e-4


def folded_cells(mesh: PolyMesh) -> Mask:
    folded = ~(mesh.cells[1] > 0)
    askew = np.flatnonzero(~(mesh.non_orthogonality_deg() < _WORST_NON_ORTHOGONALITY_DEG))
    folded[mesh.owner[askew]] = folded[mesh.neighbour[askew]] = True
    # The solver refuses a plane of symmetry on which one face has turned over.
    for name, axis, outward in (("centre", 1, -1), ("waterline", 2, 1)):
        plane = mesh.patch(name)
        folded[mesh.owner[plane][outward * mesh.faces[1][plane, axis] <= 0]] = True
    return folded


def _points_by_cell(mesh: PolyMesh) -> csr_matrix:
    face = np.repeat(np.arange(len(mesh.owner)), np.diff(mesh.face_starts))
    inner = face < len(mesh.neighbour)
    cells = np.concatenate([mesh.owner[face], mesh.neighbour[face[inner]]])
    points = np.concatenate([mesh.face_points, mesh.face_points[inner]])
    return csr_matrix((np.ones(len(cells)), (cells, points))).sign()


def _wall_shift(before: PolyMesh, after: PolyMesh) -> float:
    wall = before.patch("hull")
    moved, areas = after.faces[0][wall] - before.faces[0][wall], before.faces[1][wall]
    return float(np.abs(np.sum(moved * areas, axis=1) / np.linalg.norm(areas, axis=1)).max())


def mended(mesh: PolyMesh, unmorphed: Floats) -> PolyMesh | None:
    """The mesh itself if it is sound, and None if it cannot be mended."""
    if not (folded := folded_cells(mesh)).any():
        return mesh
    corners, shifts = _points_by_cell(mesh), mesh.points - unmorphed
    free = np.abs(unmorphed) > 1e-10
    for _ in range(_ROUNDS):
        if mesh.cells[0][folded, 0].min() < _AFTMOST:
            return None
        cells = corners[np.flatnonzero(folded)]
        means = cells @ shifts / cells.sum(axis=1).A
        counts = cells.sum(axis=0).A.T
        points = np.flatnonzero(counts)
        even = (cells.T @ means)[points] / counts[points]
        shifts[points] += free[points] * (even - shifts[points]) / 2
        trial = mesh.moved(unmorphed + shifts)
        if not (folded := folded_cells(trial)).any():
            return trial if _wall_shift(mesh, trial) < _MOST_WALL_SHIFT else None
    return None
