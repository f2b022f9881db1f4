"""Wavefront OBJ polygon meshes."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from wakedb.arrays import Floats
from wakedb.formats.hulls._options import Notes, UnusableError
from wakedb.formats.hulls._source import Source, from_parts, line_at
from wakedb.formats.hulls._stl import parse_point

_MOST_CORNERS = 10_000


def is_obj(head: str) -> bool:
    return bool(re.search(r"^[ \t]*(?:v[ \t]+\S+[ \t]+\S+[ \t]+\S|mtllib )", head, re.M | re.I))


def read_obj(text: str, notes: Notes) -> Source:
    coordinates: list[float] = []
    # By part, then by number of corners. Flat lists keep large files quick.
    faces: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    names = {"o": "", "g": ""}
    part = ""
    for line, key, words in _statements(text):
        if key == "v":
            coordinates += parse_point(words, line)
        elif key == "f":
            faces[part][len(words)] += _face(words, len(coordinates) // 3, line)
        elif key in names:
            names.update({"g": "", key: " ".join(words)})
            part = names["g"] if names["g"] not in ("", "default") else names["o"]
        elif key == "surf":
            raise UnusableError(
                f"line {line}: NURBS surfaces are not supported. Export the OBJ as a polygon mesh."
            )
    points = np.reshape(coordinates, (-1, 3))
    parts = {
        name: np.concatenate(
            [_triangulate(points[np.reshape(rings, (-1, size))]) for size, rings in part.items()]
        )
        for name, part in faces.items()
    }
    source = from_parts("OBJ", parts, notes)
    used = np.concatenate([rings for part in faces.values() for rings in part.values()])
    _check_whole(text, np.mean(np.bincount(used, minlength=len(points)) == 0), notes)
    return source


def _check_whole(text: str, unused: float, notes: Notes) -> None:
    """OBJ has no end mark, but a file cut among its faces leaves vertices over."""
    clue = f"{unused:.0%} of its vertices belong to no face"
    last = text[text.rfind("\n") + 1 :]
    if unused > 0.01 and last.startswith(("f", "F")):
        raise UnusableError(
            f"line {line_at(text, len(text))}: the file stops within a face and {clue}, "
            "so it is cut short. Export or copy it again."
        )
    if unused > 0.05:
        notes.doubt = f"The file may be cut short: {clue}."
        notes.warn(notes.doubt)


def _statements(text: str) -> Iterator[tuple[int, str, list[str]]]:
    held = ""
    for number, line in enumerate(text.split("\n"), start=1):
        line = held + line.partition("#")[0].rstrip()
        held = f"{line[:-1]} " if line[-1:] == "\\" else ""
        if line and not held and (words := line.split()):
            yield number, words[0].lower(), words[1:]


def _face(words: list[str], vertices: int, line: int) -> list[int]:
    try:
        numbers = [int(word.partition("/")[0]) for word in words]
    except ValueError:
        numbers = []
    if not 3 <= len(numbers) <= _MOST_CORNERS:
        raise UnusableError(
            f"line {line}: a face needs 3 to {_MOST_CORNERS:,} vertex numbers, not "
            f"{' '.join(words)[:60]!r}. The file is damaged or cut short: export it again."
        )
    for number in numbers:
        if not 0 < abs(number) <= vertices:
            raise UnusableError(
                f"line {line}: the face uses vertex {number}, but {vertices:,} vertices come "
                "before it. Export the file again."
            )
    return [number - 1 if number > 0 else number + vertices for number in numbers]


def _triangulate(polygons: Floats) -> Floats:
    """From (n, corner, xyz)."""
    if (corners := polygons.shape[1]) <= 4:
        return np.concatenate([polygons[:, [0, i, i + 1]] for i in range(1, corners - 1)])
    return np.concatenate([polygon[list(_ears(polygon))] for polygon in polygons])


def _ears(corners: Floats) -> Iterator[list[int]]:
    """Ear clipping: a fan would spill out of a concave face, such as a stern's centreplane."""
    corners = corners - corners.mean(axis=0)
    normal = np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0)
    axis = int(np.abs(normal).argmax())
    flat = corners[:, (axis + 1) % 3] + 1j * np.sign(normal[axis]) * corners[:, (axis + 2) % 3]
    ring, at, misses = list(range(len(corners))), 0, 0
    while len(ring) > 2:
        ear = [ring[(at + step) % len(ring)] for step in (-1, 0, 1)]
        a, b, c = flat[ear]
        sides = [((q - p).conjugate() * (flat - p)).imag for p, q in ((a, b), (b, c), (c, a))]
        is_ear = sides[0][ear[2]] >= 0 and not (np.min(sides, axis=0) > 0).any()
        if is_ear or misses > len(ring):
            yield ear
            ring.remove(ear[1])
            misses -= misses * bool(is_ear)
        else:
            at, misses = at + 1, misses + 1
