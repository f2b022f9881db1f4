"""Correlations as plain data, as lines for a person, and as an MLflow run."""

import hashlib
import tempfile
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from models.correlation import LEAST_PAIRS, SYMBOLS, Correlation, Correlations, Pair
from models.tracking import Tracker
from wakedb.formats.tables import write_csv
from wakedb.store import Store

_METRICS = ("pairs", "slope", "intercept", "leave_one_out_rmse", "uncorrected_rmse")


def summarise(correlations: Correlations) -> dict[str, Any]:
    """What `wakedb correlate show --json` prints."""
    listed = correlations.listed()
    return {
        "correlations": [_row(each) for each in listed],
        "pairs": [_pair_row(pair) for pair in correlations.pairs],
        "warnings": [warning for each in listed for warning in _warnings(each)],
    }


def _row(each: Correlation) -> dict[str, Any]:
    row = {"factor": each.factor, "mesh": each.mesh, "reference": each.reference}
    head = {**row, "family": each.family, "pairs": len(each.pairs)}
    if (line := each.line) is None:
        return head | {"model": None}
    worst = int(np.argmax(np.abs(line.leave_one_out)))
    return head | {
        "model": "line" if line.sloped else "offset",
        "slope": line.slope,
        "intercept": line.intercept,
        "range": [line.low, line.high],
        "leave_one_out_rmse": line.leave_one_out_rmse,
        "uncorrected_rmse": line.uncorrected_rmse,
        "half_width_90": line.half_width((line.low + line.high) / 2),
        "worst": {"hull": each.pairs[worst].hull, "error": line.leave_one_out[worst]},
    }


def _pair_row(pair: Pair) -> dict[str, Any]:
    row: dict[str, Any] = {"hull": pair.hull, "family": pair.family, "mesh": pair.mesh.value}
    row |= {"reference": pair.reference, "reynolds_ratio": pair.reynolds_ratio}
    for name in SYMBOLS:
        row[f"computed_{name}"], row[f"reference_{name}"] = pair.values.get(name, (None, None))
    return row | {"source": pair.source}


def _warnings(each: Correlation) -> Iterator[str]:
    what = f"{SYMBOLS[each.factor]} {each.title}"
    if each.line is None:
        yield f"{what} is not correlated: that takes {LEAST_PAIRS} hulls, not {len(each.pairs)}."
        return
    ours, theirs = np.array([pair.values[each.factor] for pair in each.pairs]).T
    if (ours - ours.mean()) @ (theirs - theirs.mean()) < -1e-12:
        mix_up = ", and that both are 1-wT, not wT" if each.factor == "one_minus_wt" else ""
        yield (
            f"{what}: one falls as the other rises, so only an offset is used. Check that the "
            f"rows match{mix_up}."
        )


def describe(correlations: Correlations, *, pairs: bool = False) -> Iterator[str]:
    for (title, family), group in groupby(correlations.listed(), lambda c: (c.title, c.family)):
        yield f"{title.capitalize()}, {f'family {family}' if family else 'all families'}:"
        yield (
            f"  {'':<6}{'Hulls':>5}  {'Corrected value':<20}{'Fitted on':<14}{'Error':>7}"
            f"{'Raw':>8}{'90%':>9}  Worst hull"
        )
        yield from (_line(_row(each)) for each in group)
    yield "Error is the leave-one-out RMSE, and Raw the RMSE with no correction."
    if not any(pair.reference == "tank" for pair in correlations.pairs):
        yield "There are no tank results. `wakedb correlate fit FILE` takes yours."
    if pairs:
        for pair in correlations.pairs:
            values = (f"{SYMBOLS[n]} {a:.4f} to {b:.4f}" for n, (a, b) in pair.values.items())
            name = f"{pair.hull}, {pair.mesh} to {pair.reference}"
            yield f"{name}: {', '.join(values)} ({pair.source})"


def _line(row: dict[str, Any]) -> str:
    start = f"  {SYMBOLS[row['factor']]:<6}{row['pairs']:>5}  "
    if row["model"] is None:
        return f"{start}too few hulls"
    slope = f"{row['slope']:.4f} " if row["model"] == "line" else ""
    formula = f"{slope}x {'-' if row['intercept'] < 0 else '+'} {abs(row['intercept']):.4f}"
    return (
        f"{start}{formula:<20}{row['range'][0]:.3f}-{row['range'][1]:<8.3f}"
        f"{row['leave_one_out_rmse']:7.4f}{row['uncorrected_rmse']:8.4f}"
        f"  ±{row['half_width_90']:.4f}  {row['worst']['hull']} ({row['worst']['error']:+.4f})"
    )


def record(store: Store, correlations: Correlations) -> str:
    """Log the fits and every pair as an MLflow run, and return its id."""
    summary = summarise(correlations)
    metrics: dict[str, float] = {}
    families = sorted({row["family"] for row in summary["correlations"] if row["family"]})
    for row in summary["correlations"]:
        # A family's name is any text, and a metric's is not.
        scope = f"family{families.index(row['family']) + 1}" if row["family"] else "all"
        prefix = f"{row['mesh']}_to_{row['reference']}.{scope}.{row['factor']}"
        metrics |= {f"{prefix}.{name}": row[name] for name in _METRICS if name in row}
    parameters = {f"family{number}": name for number, name in enumerate(families, start=1)}
    # Not the owner of the trainings, or this would mark one that is running as killed.
    owner = f"{hashlib.sha256(bytes(store.home)).hexdigest()[:12]}-correlations"
    tracker, rows = Tracker(store.home / "mlflow"), summary["pairs"]
    with tracker.run("correlations", owner=owner) as run, tempfile.TemporaryDirectory() as folder:
        write_csv(Path(folder) / "pairs.csv", list(rows[0]), [list(row.values()) for row in rows])
        tracker.log(run, parameters=parameters, metrics=metrics, tags={}, files=Path(folder))
    return run
