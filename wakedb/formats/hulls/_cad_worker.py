"""A script that meshes one IGES or STEP file with OpenCASCADE, in a process of its own.

Arguments: the file, "iges" or "step", the npz file to write, the seconds allowed, and the
tolerance over the length. It imports nothing of wakedb, and no trimesh, so that it starts quickly.
"""

import faulthandler
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

_TURN = 0.3  # The most that the surface turns along one triangle, in radians.
_METRES = {"step": 1.0, "iges": 1e-3}  # In one unit of what cascadio returns.
_TRIANGLES = 4
_NUMBER_TYPES = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}


class _Scene:
    """The binary glTF that OpenCASCADE writes: a mesh for each part, a primitive for each face."""

    def __init__(self, data: bytes) -> None:
        end = 20 + int.from_bytes(data[12:16], "little")
        self.tree = json.loads(data[20:end]) if data else {}
        self.binary = data[end + 8 :]

    def faces(self) -> Iterator[tuple[str, np.ndarray]]:
        """Each face's part and its triangles, in place in the assembly."""
        for scene in self.tree.get("scenes", [])[:1]:
            for root in scene.get("nodes", []):
                yield from self._below(root, np.eye(4))

    def _below(self, index: int, outer: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
        node = self.tree["nodes"][index]
        place = outer @ _placement(node)
        mesh = self.tree["meshes"][node["mesh"]] if "mesh" in node else {}
        for face in mesh.get("primitives", []):
            if face.get("mode", _TRIANGLES) == _TRIANGLES:
                points = self._rows(face["attributes"]["POSITION"], 3) @ place[:3, :3].T
                corners = self._rows(face["indices"], 1).reshape(-1, 3)
                yield mesh.get("name", ""), (points + place[:3, 3])[corners]
        for child in node.get("children", []):
            yield from self._below(child, place)

    def _rows(self, index: int, width: int) -> np.ndarray:
        accessor = self.tree["accessors"][index]
        view = self.tree["bufferViews"][accessor["bufferView"]]
        start = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        kind = _NUMBER_TYPES[accessor["componentType"]]
        return np.frombuffer(self.binary, kind, width * accessor["count"], start).reshape(-1, width)


def _placement(node: dict[str, Any]) -> np.ndarray:
    if "matrix" in node:
        return np.reshape(node["matrix"], (4, 4)).T
    *axis, w = node.get("rotation", (0, 0, 0, 1))
    cross = np.cross(np.eye(3), axis)
    place = np.eye(4)
    place[:3, :3] = (np.eye(3) + 2 * w * cross + 2 * cross @ cross) * node.get("scale", 1)
    place[:3, 3] = node.get("translation", 0)
    return place


def _mesh(data: bytes, kind: Any, sag: float) -> list[tuple[str, np.ndarray]]:
    sys.modules["trimesh"] = None  # type: ignore[assignment]  # cascadio does without it.
    import cascadio

    def faces(**tolerances: Any) -> list[tuple[str, np.ndarray]]:
        glb = cascadio.load(data, kind, merge_primitives=False, use_parallel=False, **tolerances)
        return [(name, face * _METRES[kind]) for name, face in _Scene(glb).faces()]

    # The tolerance is a length, so a rough mesh must first tell the size.
    rough = faces(tol_linear=0.2, tol_relative=True, tol_angular=1.5)
    if not rough:
        return []
    length_mm = 1000 * np.ptp(np.concatenate([face for _, face in rough]), axis=(0, 1)).max()
    return faces(tol_linear=sag * length_mm, tol_angular=_TURN)


def main(source: str, kind: str, target: str, seconds: str, sag: str) -> None:
    # Ends the process even if whoever started it is gone.
    faulthandler.dump_traceback_later(float(seconds), exit=True)
    faces = _mesh(Path(source).read_bytes(), kind, float(sag))
    np.savez(
        target,
        names=np.array([name[:200] for name, _ in faces], dtype=str),
        counts=np.array([len(face) for _, face in faces], dtype=int),
        triangles=np.concatenate([np.empty((0, 3, 3)), *(face for _, face in faces)]),
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
