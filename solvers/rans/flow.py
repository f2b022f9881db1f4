"""The flow fields of a case, with their boundary conditions."""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from solvers.rans.foam_files import BinaryReader, entries, write_file
from solvers.rans.polymesh import PATCH_TYPES, MeshPart, PolyMesh
from wakedb.arrays import Floats

# Each field holds its cell values (for the flux `phi`, its inner faces'), then its boundary faces'.
Flow = dict[str, Floats]

_FREE_STREAM: dict[str, Any] = {"U": (-1.0, 0.0, 0.0), "p": 0.0, "k": 1e-4, "omega": 55.0}
_DIMENSIONS = {
    "U": "[0 1 -1 0 0 0 0]",
    "p": "[0 2 -2 0 0 0 0]",
    "k": "[0 2 -2 0 0 0 0]",
    "omega": "[0 0 -1 0 0 0 0]",
    "nut": "[0 2 -1 0 0 0 0]",
    "phi": "[0 3 -1 0 0 0 0]",
}
_CONDITIONS = {
    "U": {"inlet": "fixedValue", "outlet": "zeroGradient", "far": "slip", "hull": "fixedValue"},
    "p": {"inlet": "zeroGradient", "outlet": "fixedValue", "far": "slip", "hull": "zeroGradient"},
    "k": {
        "inlet": "fixedValue",
        "outlet": "zeroGradient",
        "far": "slip",
        "hull": "kqRWallFunction",
    },
    "omega": {
        "inlet": "fixedValue",
        "outlet": "zeroGradient",
        "far": "slip",
        "hull": "omegaWallFunction",
    },
    "nut": {
        "inlet": "calculated",
        "outlet": "calculated",
        "far": "calculated",
        "hull": "nutUSpaldingWallFunction",
    },
    "phi": dict.fromkeys(("inlet", "outlet", "far", "hull"), "calculated"),
}
_LEAST = {"k": 1e-6, "omega": 1.0}
_WITHOUT_VALUE = ("zeroGradient", "slip", "symmetryPlane")


def _inner_count(mesh: PolyMesh, name: str) -> int:
    return len(mesh.neighbour) if name == "phi" else mesh.cell_count


def _patch_values(mesh: PolyMesh, name: str, patch: str) -> slice:
    faces, shift = mesh.patch(patch), _inner_count(mesh, name) - len(mesh.neighbour)
    return slice(faces.start + shift, faces.stop + shift)


def uniform_flow(mesh: PolyMesh) -> Flow:
    count = mesh.cell_count + int(mesh.patch_sizes.sum())
    stream = _FREE_STREAM | {"nut": _FREE_STREAM["k"] / _FREE_STREAM["omega"]}
    flow = {name: np.array([value] * count) for name, value in stream.items()}
    flow["U"][_patch_values(mesh, "U", "hull")] = 0.0
    return flow


def write_flow(folder: Path, mesh: PolyMesh, flow: Flow) -> None:
    for name, values in flow.items():
        boundary: dict[str, dict[str, Any]] = {}
        for patch in PATCH_TYPES:
            condition = _CONDITIONS[name].get(patch, "symmetryPlane")
            boundary[patch] = {"type": condition}
            if condition not in _WITHOUT_VALUE or name == "phi":
                boundary[patch]["value"] = values[_patch_values(mesh, name, patch)]
        content = {
            "dimensions": _DIMENSIONS[name],
            **({"oriented": "oriented"} if name == "phi" else {}),
            "internalField": values[: _inner_count(mesh, name)],
            "boundaryField": boundary,
        }
        kind = {"U": "volVectorField", "phi": "surfaceScalarField"}.get(name, "volScalarField")
        write_file(folder / name, kind, entries(content))


def read_flow(folder: Path, mesh: PolyMesh) -> Flow:
    """Boundary values that a condition derives from the cells are left at 0."""
    flow = {}
    for name, conditions in _CONDITIONS.items():
        reader, width = BinaryReader(folder / name), 3 if name == "U" else 1
        reader.find(rb"internalField")
        inner = reader.field_value(_inner_count(mesh, name), width)
        values = np.concatenate([inner, np.zeros((mesh.patch_sizes.sum(), *inner.shape[1:]))])
        for patch, size in zip(PATCH_TYPES, mesh.patch_sizes, strict=True):
            reader.find(patch.encode() + rb"\s*\{")
            if conditions.get(patch, "symmetryPlane") not in _WITHOUT_VALUE:
                reader.find(rb"\svalue\s")
                values[_patch_values(mesh, name, patch)] = reader.field_value(size, width)
        flow[name] = values
    return flow


def flow_in_part(flow: Flow, inflow: Flow, mesh: PolyMesh, part: MeshPart) -> Flow:
    """The flow in a downstream part, whose inlet carries exactly what `inflow` had there."""
    inlet = part.mesh.patch("inlet")
    cut, flipped = part.faces[inlet], part.flipped[inlet]
    upstream = np.where(flipped, mesh.owner[cut], mesh.neighbour[cut])
    others = part.faces[inlet.stop :] - len(mesh.neighbour) + mesh.cell_count
    cut_flow = {
        name: np.concatenate([values[part.cells], inflow[name][upstream], values[others]])
        for name, values in flow.items()
        if name != "phi"
    }
    cut_flow["phi"] = flow["phi"][part.faces]
    cut_flow["phi"][inlet] = np.where(flipped, -1, 1) * inflow["phi"][cut]

    areas = part.mesh.faces[1][inlet]
    velocity = (inflow["U"][mesh.owner[cut]] + inflow["U"][mesh.neighbour[cut]]) / 2
    missing = cut_flow["phi"][inlet] - np.einsum("ij,ij->i", velocity, areas)
    velocity += areas * (missing / np.einsum("ij,ij->i", areas, areas))[:, None]
    cut_flow["U"][_patch_values(part.mesh, "U", "inlet")] = velocity
    return cut_flow


def _interpolated(flow: Flow, rows: slice, sources: Floats, places: Floats) -> Flow:
    gaps, nearest = KDTree(sources).query(places, 4)
    weights = 1 / (gaps + 1e-9) ** 3
    weights /= weights.sum(axis=1, keepdims=True)
    return {
        name: np.einsum("pn,pn...->p...", weights, values[rows][nearest])
        for name, values in flow.items()
        if name != "phi"
    }


def mapped(flow: Flow, source: PolyMesh, mesh: PolyMesh) -> Flow:
    """A first guess on another mesh of the same water, with the source's inflow."""
    inner, (face_centres, areas) = len(mesh.neighbour), mesh.faces
    places = np.concatenate([mesh.cells[0], mesh.cells[0][mesh.owner[inner:]]])
    guess = _interpolated(flow, slice(source.cell_count), source.cells[0], places)
    inlets = source.faces[0][source.patch("inlet")], face_centres[mesh.patch("inlet")]
    for name, values in _interpolated(flow, _patch_values(source, "U", "inlet"), *inlets).items():
        guess[name][_patch_values(mesh, name, "inlet")] = values
    guess["U"][_patch_values(mesh, "U", "hull")] = 0.0
    guess["p"][_patch_values(mesh, "p", "outlet")] = 0.0

    velocity = guess["U"]
    between = (velocity[mesh.owner[:inner]] + velocity[mesh.neighbour]) / 2
    flux = np.einsum("ij,ij->i", np.concatenate([between, velocity[mesh.cell_count :]]), areas)
    flux[mesh.patch("far").start :] = 0.0
    return guess | {"phi": flux}


def stretched(flow: Flow, stretch: Floats) -> Flow:
    """The flow along the same streamlines, once the mesh is stretched across and in depth."""
    return flow | {"U": flow["U"] * stretch, "phi": flow["phi"] * stretch.prod()}


def _packed(flow: Flow) -> Floats:
    # Logarithms keep k and omega positive, whatever is added to them.
    fields = (
        np.log(flow[name] + _LEAST[name]) if name in _LEAST else flow[name] for name in _CONDITIONS
    )
    return np.concatenate([values.ravel() for values in fields])


def difference(flow: Flow, base: Flow) -> Floats:
    """One vector for the change between two flows."""
    return _packed(flow) - _packed(base)


def shifted(base: Flow, change: Floats) -> Flow:
    """The inverse of `difference`."""
    ends = np.cumsum([base[name].size for name in _CONDITIONS])
    parts = zip(_CONDITIONS, np.split(_packed(base) + change, ends[:-1]), strict=True)
    flow = {name: values.reshape(base[name].shape) for name, values in parts}
    for name, least in _LEAST.items():
        flow[name] = np.maximum(np.exp(flow[name]) - least, 1e-4 * least)
    return flow | {"nut": np.maximum(flow["nut"], 0)}
