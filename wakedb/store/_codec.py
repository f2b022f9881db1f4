"""Hulls and wakes as bytes. Every encoding is lossless; rounding first makes it small.

Workspaces and shipped shards hold these bytes, so a format may be added but never changed.
"""

import hashlib
import itertools
import struct
import zlib
from collections.abc import Sequence

import numpy as np

from wakedb.arrays import Floats, Ints
from wakedb.hull import STATIONS, WATERLINES, Hull
from wakedb.wake import SHAPE, SIZE, Wake

_PLAIN, _STEPS = b"P", b"S"
# How a rounded wake starts, with the bytes that each of its numbers takes.
_WAKE_HEADS = {_STEPS + bytes([1, 1, size]): size for size in (2, 4)}
_PARTICULARS = struct.Struct("<3d")
# Powers of two, so that rounding keeps the beam exactly and rounding twice changes nothing.
_STEPS_IN_HALF_BEAM = 2**16
_STEPS_IN_LPP = 2**20
_STEPS_IN_SHIP_SPEED = 100_000
_MOST_STEPS = 2**24
_HALF_DISC = SHAPE[1] // 2
_MIRROR_SIGNS = np.array([1, -1, 1], dtype=np.int32)


def _deflate(values: np.ndarray, level: int = 1) -> bytes:
    # Bytes of like significance compress best side by side.
    planes = values.reshape(-1).view(np.uint8).reshape(-1, values.itemsize).T
    return zlib.compress(planes.tobytes(), level, wbits=-15)


def _inflate(data: bytes, dtype: str) -> np.ndarray:
    size = np.dtype(dtype).itemsize
    planes = np.frombuffer(zlib.decompress(data, wbits=-15), np.uint8).reshape(size, -1)
    if dtype == "<u2":  # The usual case, and four times as fast as moving single bytes.
        return planes[1] * np.uint16(256) + planes[0]
    return planes.T.copy().view(dtype).reshape(-1)


def _pack_steps(steps: Ints, orders: tuple[tuple[int, ...], ...]) -> bytes:
    """Differences along the first two axes, of whichever order compresses best."""
    packed = []
    for order in orders:
        residual = steps
        for axis in (0,) * order[0] + (1,) * order[1]:
            residual = np.diff(residual, axis=axis, prepend=0)
        unsigned = np.where(residual < 0, -2 * residual - 1, 2 * residual)
        size = 2 if unsigned.max() < 2**16 else 4
        packed.append(bytes([*order, size]) + _deflate(unsigned.astype(f"<u{size}", order="C"), 6))
    return min(packed, key=len)


def _unpack_steps(data: bytes, shape: tuple[int, ...]) -> np.ndarray:
    unsigned = _inflate(data[3:], f"<u{data[2]}")
    signed = ((unsigned >> 1) ^ -(unsigned & 1)).view(f"i{data[2]}")
    steps = signed.astype(np.int32).reshape(shape)
    for axis in (0,) * data[0] + (1,) * data[1]:
        np.add.accumulate(steps, axis=axis, dtype=np.int32, out=steps)
    return steps


def _hull_grid(hull: Hull) -> Floats:
    return np.column_stack([hull.aft, hull.half_breadths, hull.fore])


def _hull_from_grid(grid: Floats, lpp: float, draught: float) -> Hull:
    return Hull(
        lpp=lpp, draught=draught, aft=grid[:, 0], fore=grid[:, -1], half_breadths=grid[:, 1:-1]
    )


def _step_sizes(lpp: float, beam: float) -> Floats:
    sizes = np.full(STATIONS + 2, beam / 2 / _STEPS_IN_HALF_BEAM)
    sizes[0] = sizes[-1] = lpp / _STEPS_IN_LPP
    return sizes


def hull_steps(hull: Hull) -> Floats:
    """The grid in whole steps of its own length and beam: the same for any scaled copy."""
    return np.rint(_hull_grid(hull) / _step_sizes(hull.lpp, hull.beam))


def round_hull(hull: Hull) -> Hull:
    grid = hull_steps(hull) * _step_sizes(hull.lpp, hull.beam)
    return _hull_from_grid(grid, hull.lpp, hull.draught)


def encode_hull(hull: Hull, parent_steps: Floats | None = None) -> bytes:
    """A rounded hull is kept as its deformation from the parent, any other as it is."""
    particulars, grid = _PARTICULARS.pack(hull.lpp, hull.beam, hull.draught), _hull_grid(hull)
    if parent_steps is not None:
        steps = hull_steps(hull)
        exact = np.array_equal(steps * _step_sizes(hull.lpp, hull.beam), grid)
        if exact and np.abs(steps - parent_steps).max() < _MOST_STEPS:
            deformation = (steps - parent_steps).astype(np.int64)
            return _STEPS + particulars + _pack_steps(deformation, ((1, 1), (1, 2)))
    return _PLAIN + particulars + _deflate(grid.astype("<f8", order="C"))


def decode_hull(data: bytes, parent_steps: Floats | None = None) -> Hull:
    lpp, beam, draught = _PARTICULARS.unpack_from(data, 1)
    body, shape = data[1 + _PARTICULARS.size :], (WATERLINES, STATIONS + 2)
    if data[:1] == _PLAIN:
        return _hull_from_grid(_inflate(body, "<f8").reshape(shape), lpp, draught)
    if parent_steps is None:
        raise ValueError("A deformation cannot be decoded without its parent.")
    grid = _unpack_steps(body, shape).astype(np.float64)
    grid += parent_steps
    grid *= _step_sizes(lpp, beam)
    return _hull_from_grid(grid, lpp, draught)


def round_wake(wake: Wake) -> Wake:
    return Wake(np.rint(wake.velocity * _STEPS_IN_SHIP_SPEED) / _STEPS_IN_SHIP_SPEED)


def _mirror_image(steps: np.ndarray) -> np.ndarray:
    return steps[..., _HALF_DISC - 1 : 0 : -1, :] * _MIRROR_SIGNS


def encode_wake(wake: Wake) -> bytes:
    # False for a partial wake too, since NaN equals nothing.
    if np.array_equal(round_wake(wake).velocity, wake.velocity):
        steps = np.rint(wake.velocity * _STEPS_IN_SHIP_SPEED).astype(np.int64)
        # Most wakes are symmetric, which leaves zeros on the second half of the disc.
        steps[:, _HALF_DISC + 1 :] -= _mirror_image(steps)
        return _STEPS + _pack_steps(steps, ((1, 1),))
    return _PLAIN + _deflate(wake.vector.astype("<f8"))


def decode_wake(data: bytes) -> Floats:
    """The 1,080 numbers."""
    if data[:1] == _PLAIN:
        return _inflate(data[1:], "<f8")
    steps = _unpack_steps(data[1:], SHAPE)
    steps[:, _HALF_DISC + 1 :] += _mirror_image(steps)
    return steps.reshape(SIZE) / _STEPS_IN_SHIP_SPEED


def decode_wakes(encoded: Sequence[bytes]) -> Floats:
    """`decode_wake` for each, in a third of the time where there are many."""
    wakes = np.empty((len(encoded), SIZE))
    rounded, inflated = [], []
    for row, data in enumerate(encoded):
        if size := _WAKE_HEADS.get(data[:4]):
            rounded.append(row)
            inflated += [zlib.decompress(data[4:], wbits=-15), bytes((4 - size) * SIZE)]
        else:
            wakes[row] = decode_wake(data)
    planes = np.frombuffer(b"".join(inflated), np.uint8).reshape(-1, 4, SIZE)
    unsigned = planes[:, 3].astype(np.uint32)
    for byte in (2, 1, 0):
        unsigned <<= 8
        unsigned |= planes[:, byte]
    signed = ((unsigned >> 1) ^ -(unsigned & 1)).view(np.int32)
    # With the wakes along the last axis, every step below runs over contiguous numbers.
    steps = signed.T.copy().reshape(*SHAPE, -1)
    for lines in (steps, steps.swapaxes(0, 1)):
        for earlier, line in itertools.pairwise(lines):
            line += earlier
    steps = np.moveaxis(steps, -1, 0)
    steps[..., _HALF_DISC + 1 :, :] += _mirror_image(steps)
    wakes[rounded] = steps.reshape(-1, SIZE) / _STEPS_IN_SHIP_SPEED
    return wakes


def _digest(*parts: Floats) -> str:
    # Adding zero turns -0 into 0, and every NaN gets the same bits.
    numbers = np.concatenate([np.ravel(part) for part in parts]) + 0.0
    numbers[np.isnan(numbers)] = np.inf
    return hashlib.sha256(numbers.astype("<f8").tobytes()).hexdigest()[:32]


def hull_key(hull: Hull) -> str:
    return _digest(np.array([hull.lpp, hull.draught]), _hull_grid(hull))


def content_key(hull: Hull, wake: Wake) -> str:
    return _digest(np.array([hull.lpp, hull.draught]), _hull_grid(hull), wake.vector)


def entry_id(hull: Hull, wake: Wake) -> str:
    """An id that depends only on the hull and the wake, so it is the same in any workspace."""
    return f"user-{content_key(hull, wake)[:12]}"
