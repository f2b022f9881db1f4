"""A surrogate as one npz file of plain arrays. Nothing in it is code."""

import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from models.surrogate._geometry import FEATURES
from models.surrogate._model import Calibration, Surrogate
from models.surrogate._process import Tuning
from models.surrogate._samples import FOLDS, Samples
from wakedb.errors import InputError

_FORMAT = 2


def save_surrogate(surrogate: Surrogate, path: Path) -> None:
    arrays: dict[str, Any] = {
        "format": _FORMAT,
        "origin": surrogate.origin,
        "tuned_on": surrogate.tuned_on,
        **_named("calibration", surrogate.calibration),
        **_named("samples", surrogate.samples),
        "samples.features": np.float32(surrogate.samples.features),
    }
    for index, tuning in enumerate(surrogate.tunings):
        named = _named(f"tuning{index}", tuning)
        arrays |= {name: np.float32(values) for name, values in named.items()}
    with path.open("wb") as file:
        np.savez_compressed(file, **arrays)


def load_surrogate(path: Path) -> Surrogate:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
            arrays = _upgraded(dict(saved))
            if arrays["format"] != _FORMAT or arrays["tuning0.centre"].shape != (FEATURES,):
                raise ValueError("it is from another version of wakedb")
            tunings = [_read(arrays, f"tuning{index}", Tuning) for index in range(FOLDS + 1)]
            return Surrogate(
                origin=str(arrays["origin"]),
                samples=_read(arrays, "samples", Samples),
                tunings=tuple(tunings),
                tuned_on=arrays["tuned_on"],
                calibration=_read(arrays, "calibration", Calibration),
            )
    except (OSError, EOFError, KeyError, TypeError, ValueError, zipfile.error, zlib.error) as error:
        reason = error if "wakedb" in str(error) else "it is damaged, or not a surrogate"
        raise InputError(
            f"The surrogate {path} cannot be read: {reason}. Run `wakedb train`, or choose "
            "another version with `wakedb models use`."
        ) from error


def _upgraded(arrays: dict[str, Any]) -> dict[str, Any]:
    """Format 1 treated all features alike, and all hulls, and had no limit of deviation."""
    if arrays["format"] != 1:
        return arrays
    weights = {f"tuning{index}.weights": np.ones(FEATURES) for index in range(FOLDS + 1)}
    limits = {
        "calibration.usual_deviation": np.array(np.inf),
        "calibration.sister_distance": arrays["calibration.usual_distance"],
        "calibration.sister_widths": arrays["calibration.widths"],
    }
    return arrays | weights | limits | {"format": _FORMAT}


def _named(prefix: str, record: Any) -> dict[str, Any]:
    return {f"{prefix}.{field.name}": getattr(record, field.name) for field in fields(record)}


def _read(arrays: Mapping[str, Any], prefix: str, kind: Any) -> Any:
    values = {field.name: arrays[f"{prefix}.{field.name}"] for field in fields(kind)}
    return kind(**{n: v.astype(float) if v.dtype.kind == "f" else v for n, v in values.items()})
