"""`wakedb predict`: a hull's wake and factors from the surrogate, without RANS."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from models.surrogate import FACTORS, Estimate, Prediction
from pipelines.cli.console import HomeOption, JsonFlag, OutOption, emit, warn
from pipelines.cli.hull_options import with_hull_options
from pipelines.predicting import Predicted, predict, predict_entry
from wakedb.entry import Entry
from wakedb.errors import InputError
from wakedb.formats.hulls import HullOptions, read_hull
from wakedb.formats.wakes import write_wake
from wakedb.hull import PropellerDisc
from wakedb.store import Store
from wakedb.wake import Wake

_LABELS = {"form_factor": "1+K", "one_minus_t": "1-t", "one_minus_wt": "1-wT"}


@with_hull_options
def command(
    file: Annotated[
        Path | None, typer.Argument(help="STL, OBJ, PLOT3D, IGES, STEP or offsets.")
    ] = None,
    *,
    entry: Annotated[
        str | None, typer.Option(metavar="ID", help="Predict a stored hull, as a test.")
    ] = None,
    hull_options: HullOptions | None = None,
    diameter: Annotated[float | None, typer.Option(help="Of the propeller, m.")] = None,
    shaft_height: Annotated[float | None, typer.Option(help="Above the baseline, m.")] = None,
    propeller_x: Annotated[float | None, typer.Option(help="Forward of AP, m.")] = None,
    family: Annotated[
        str | None, typer.Option(help="Use this family's surrogate (default: the closest).")
    ] = None,
    out: OutOption = None,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Predict a hull's wake and factors, with their uncertainty. Needs no OpenFOAM."""
    disc, stored = _disc(diameter, shaft_height, propeller_x), None
    read: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    if entry is not None and not (file or hull_options or disc):
        store = Store(home)
        result, stored = predict_entry(store, entry, family=family), store.entry(entry)
    elif file and hull_options and entry is None:
        reading = read_hull(file, hull_options)
        read, warnings = reading.notes, reading.warnings
        result = predict(Store(home), reading.hull, disc, family=family)
    else:
        raise InputError("Give either a hull file with --lpp and --draught, or --entry ID alone.")
    warnings += result.prediction.warnings
    for warning in warnings:
        warn(warning)
    files = _write(result.prediction, out) if out else []
    summary = _summary(result, stored) | {"warnings": warnings, "reading": read, "files": files}
    lines = [*_lines(result, stored), *read, *(f"Wrote {path}" for path in files)]
    emit(summary, lines, as_json=as_json)


def _disc(diameter: float | None, height: float | None, x: float | None) -> PropellerDisc | None:
    if diameter is None and height is None and x is None:
        return None
    if diameter is None or height is None or x is None:
        raise InputError("Give all of --diameter, --shaft-height and --propeller-x, or none.")
    return PropellerDisc(diameter=diameter, shaft_height=height, x=x)


def _write(prediction: Prediction, out: Path) -> list[Path]:
    out.mkdir(parents=True, exist_ok=True)
    shifts = {"wake.csv": 0, "wake_p05.csv": -1, "wake_p95.csv": 1}
    for name, shift in shifts.items():
        write_wake(Wake(prediction.wake.velocity + shift * prediction.half_width), out / name)
    return [out / name for name in shifts]


def _summary(result: Predicted, stored: Entry | None) -> dict[str, Any]:
    prediction = result.prediction
    estimates = {"mean_axial": prediction.mean_axial, **prediction.factors}
    summary = {
        "wake_source": "predicted",
        "family": result.family,
        "model": {"version": result.version, "hulls": result.hulls, "origin": prediction.origin},
        **dict.fromkeys(FACTORS),
        **{name: each.value for name, each in estimates.items()},
        "intervals_90": {name: [each.low, each.high] for name, each in estimates.items()},
        "expected_wake_error": prediction.expected_error,
        "expected_axial_error": prediction.expected_axial_error,
        "nearest": prediction.nearest,
        "novelty": prediction.novelty,
        "unlike_training_set": bool(prediction.warnings),
        "propeller": asdict(result.disc),
        "notes": result.notes,
    }
    if stored:
        summary["stored"] = {
            "wake_error": prediction.wake.error(stored.wake),
            "mean_axial": stored.wake.mean_axial,
            **asdict(stored.factors),
            "provenance": asdict(stored.provenance),
        }
    return summary


def _lines(result: Predicted, stored: Entry | None) -> list[str]:
    def row(label: str, estimate: Estimate, true: float | None) -> str:
        line = f"  {label:<13}{estimate.value:.3f}  ({estimate.low:.3f} to {estimate.high:.3f})"
        return line if true is None else f"{line}  stored {true:.3f}"

    prediction, whole = result.prediction, stored and stored.wake.complete
    lines = [
        f"Predicted, not solved: surrogate {result.version} of {result.family}, from "
        f"{result.hulls} hulls ({prediction.origin}). 90% intervals:",
        row(
            "Nominal 1-w",
            prediction.mean_axial,
            stored.wake.mean_axial if stored and whole else None,
        ),
        *(
            row(_LABELS[name], estimate, getattr(stored.factors, name) if stored else None)
            for name, estimate in prediction.factors.items()
        ),
        f"Expected wake error {prediction.expected_error:.4f} of ship speed, axial "
        f"{prediction.expected_axial_error:.4f}. The nearest hull is {prediction.nearest}.",
    ]
    if stored:
        lines.append(f"Error against the stored wake: {prediction.wake.error(stored.wake):.4f}.")
    return [*lines, *result.notes]
