"""An OpenFOAM mesh as arrays: reading, writing, geometry, and cutting a part out."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solvers.rans.foam_files import BinaryReader, binary_list, entries, write_file
from wakedb.arrays import Floats, Ints, Mask

# Every mesh has these patches, in this order.
PATCH_TYPES = {
    "inlet": "patch",
    "outlet": "patch",
    "far": "patch",
    "centre": "symmetryPlane",
    "waterline": "symmetryPlane",
    "hull": "wall",
}


def _sum_by(index: Ints, values: Floats, count: int) -> Floats:
    if values.ndim == 1:
        return np.bincount(index, values, count).astype(np.float64)
    return np.stack([np.bincount(index, column, count) for column in values.T], axis=1)


@dataclass(frozen=True, eq=False, kw_only=True)
class PolyMesh:
    """Face f has the points `face_points[face_starts[f]:face_starts[f + 1]]`."""

    points: Floats
    face_starts: Ints
    face_points: Ints
    owner: Ints
    neighbour: Ints
    patch_sizes: Ints

    @cached_property
    def cell_count(self) -> int:
        return int(max(self.owner.max(), self.neighbour.max())) + 1

    def patch(self, name: str) -> slice:
        """The patch's faces, among all faces."""
        index = list(PATCH_TYPES).index(name)
        start = len(self.neighbour) + int(self.patch_sizes[:index].sum())
        return slice(start, start + int(self.patch_sizes[index]))

    def patch_points(self, name: str) -> Ints:
        faces = self.patch(name)
        corners = slice(self.face_starts[faces.start], self.face_starts[faces.stop])
        return np.unique(self.face_points[corners])

    def moved(self, points: Floats) -> PolyMesh:
        return replace(self, points=points)

    @cached_property
    def faces(self) -> tuple[Floats, Floats]:
        """Face centres (the mean of the corners) and area vectors."""
        starts, sizes = self.face_starts[:-1], np.diff(self.face_starts)
        following = np.arange(1, len(self.face_points) + 1)
        following[self.face_starts[1:] - 1] = starts
        corners = self.points[self.face_points]
        centres = np.add.reduceat(corners, starts) / sizes[:, None]
        return centres, np.add.reduceat(np.cross(corners, corners[following]), starts) / 2

    @cached_property
    def cells(self) -> tuple[Floats, Floats]:
        """Cell centres and volumes, from the pyramid that each face stands under."""
        centres, areas = self.faces
        inner, count = len(self.neighbour), self.cell_count
        cell = np.concatenate([self.owner, self.neighbour])
        centres = np.concatenate([centres, centres[:inner]])
        outward = np.concatenate([areas, -areas[:inner]])
        apexes = _sum_by(cell, centres, count) / np.bincount(cell)[:, None]
        rise = centres - apexes[cell]
        pyramids = np.einsum("ij,ij->i", outward, rise) / 3
        volumes = _sum_by(cell, pyramids, count)
        shift = _sum_by(cell, 0.75 * pyramids[:, None] * rise, count) / volumes[:, None]
        return apexes + shift, volumes

    def axial_velocity(self, flux: Floats) -> Floats:
        """Each cell's mean velocity along x, from the divergence-free flux through its faces."""
        moments, inner = flux * self.faces[0][:, 0], len(self.neighbour)
        leaving = _sum_by(
            self.owner, moments - flux * self.cells[0][self.owner, 0], self.cell_count
        )
        arriving = moments[:inner] - flux[:inner] * self.cells[0][self.neighbour, 0]
        return (leaving - _sum_by(self.neighbour, arriving, self.cell_count)) / self.cells[1]

    def non_orthogonality_deg(self) -> Floats:
        """For each inner face, the angle between its normal and the line joining its cells."""
        inner, centres = len(self.neighbour), self.cells[0]
        step, areas = centres[self.neighbour] - centres[self.owner[:inner]], self.faces[1][:inner]
        lengths = np.linalg.norm(step, axis=1) * np.linalg.norm(areas, axis=1)
        return np.degrees(np.arccos(np.clip(np.einsum("ij,ij->i", step, areas) / lengths, -1, 1)))


@dataclass(frozen=True, eq=False, kw_only=True)
class MeshPart:
    """Some cells of a mesh as a mesh, with each point, face and cell's index in the whole."""

    mesh: PolyMesh
    points: Ints
    faces: Ints
    cells: Ints
    flipped: Mask


def cut_downstream(mesh: PolyMesh, keep: Mask) -> MeshPart:
    """The kept cells, which must not touch the inlet. The faces laid bare become the inlet."""
    return _cut(mesh, keep, "inlet")


def cut_solid(mesh: PolyMesh, solid: Mask) -> MeshPart:
    """The mesh without these cells. The faces laid bare become the last of the hull's.

    Water that they seal off goes too: nothing would set its pressure.
    """
    owner = mesh.owner[: len(mesh.neighbour)]
    wet = ~solid[owner] & ~solid[mesh.neighbour]
    links = np.ones(wet.sum()), (owner[wet], mesh.neighbour[wet])
    _, body = connected_components(coo_array(links, shape=2 * (mesh.cell_count,)), directed=False)
    return _cut(mesh, body == np.bincount(body[~solid]).argmax(), "hull")


def _cut(mesh: PolyMesh, keep: Mask, bared_patch: str) -> MeshPart:
    inner = len(mesh.neighbour)
    has_owner, has_neighbour = keep[mesh.owner], keep[mesh.neighbour]
    bared, patches = np.flatnonzero(has_owner[:inner] != has_neighbour), []
    for name in PATCH_TYPES:
        patch = mesh.patch(name)
        kept = patch.start + np.flatnonzero(has_owner[patch])
        patches.append(np.concatenate([kept, bared]) if name == bared_patch else kept)
    inside = np.flatnonzero(has_owner[:inner] & has_neighbour)
    faces = np.concatenate([inside, *patches])

    flipped = ~has_owner[faces]
    owner = mesh.owner[faces]
    owner[flipped] = mesh.neighbour[faces[flipped]]
    sizes = np.diff(mesh.face_starts)[faces]
    starts = np.concatenate([[0], np.cumsum(sizes)])
    face = np.repeat(np.arange(len(faces)), sizes)
    corner = np.arange(starts[-1]) - starts[face]
    corner = np.where(flipped[face], sizes[face] - 1 - corner, corner)
    old_points = mesh.face_points[mesh.face_starts[faces][face] + corner]
    points, face_points = np.unique(old_points, return_inverse=True)

    renumbered = np.cumsum(keep) - 1
    part = PolyMesh(
        points=mesh.points[points],
        face_starts=starts,
        face_points=face_points,
        owner=renumbered[owner],
        neighbour=renumbered[mesh.neighbour[inside]],
        patch_sizes=np.array([len(patch) for patch in patches]),
    )
    cells = np.flatnonzero(keep)
    return MeshPart(mesh=part, points=points, faces=faces, cells=cells, flipped=flipped)


def read_mesh(case: Path) -> PolyMesh:
    folder = case / "constant" / "polyMesh"
    boundary = (folder / "boundary").read_text()
    sizes = dict(re.findall(r"(\w+)\s*\{[^}]*?nFaces\s+(\d+);", boundary))
    faces = BinaryReader(folder / "faces")
    return PolyMesh(
        points=BinaryReader(folder / "points").numbers(3),
        face_starts=faces.labels(),
        face_points=faces.labels(),
        owner=BinaryReader(folder / "owner").labels(),
        neighbour=BinaryReader(folder / "neighbour").labels(),
        patch_sizes=np.array([int(sizes.get(name, 0)) for name in PATCH_TYPES]),
    )


def write_mesh(case: Path, mesh: PolyMesh) -> None:
    folder = case / "constant" / "polyMesh"
    write_file(folder / "points", "vectorField", binary_list(mesh.points))
    faces = binary_list(mesh.face_starts) + binary_list(mesh.face_points)
    write_file(folder / "faces", "faceCompactList", faces)
    write_file(folder / "owner", "labelList", binary_list(mesh.owner))
    write_file(folder / "neighbour", "labelList", binary_list(mesh.neighbour))
    patches = {
        name: {"type": kind, "nFaces": int(size), "startFace": mesh.patch(name).start}
        for (name, kind), size in zip(PATCH_TYPES.items(), mesh.patch_sizes, strict=True)
    }
    body = b"%d\n(\n" % len(patches) + entries(patches) + b")\n"
    write_file(folder / "boundary", "polyBoundaryMesh", body, binary=False)
