"""What a workspace holds, as JSON: the same on every front end."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from wakedb.arrays import Floats
from wakedb.entry import Entry, Failure, Family
from wakedb.hull import PropellerDisc
from wakedb.hydrostatics import hydrostatics
from wakedb.store import Store, Table

# JSON key: the table's column, and its label.
QUANTITIES = {
    "lpp_m": ("lpp", "Lpp, m"),
    "beam_m": ("beam", "Beam, m"),
    "draught_m": ("draught", "Draught, m"),
    "block_coefficient": ("block_coefficient", "Block coefficient"),
    "volume_m3": ("volume", "Volume, m3"),
    "diameter_m": ("diameter", "Propeller diameter, m"),
    "reynolds": ("reynolds", "Reynolds number"),
    "mean_axial": ("mean_axial", "Nominal 1-w"),
    "ct": ("ct", "CT"),
    "form_factor": ("form_factor", "1+K"),
    "one_minus_t": ("one_minus_t", "1-t"),
    "one_minus_wt": ("one_minus_wt", "1-wT"),
}


def _range(values: Floats) -> dict[str, float] | None:
    known = values[~np.isnan(values)]
    return {"min": float(known.min()), "max": float(known.max())} if len(known) else None


def _family_summary(family: Family, table: Table, failures: Sequence[Failure]) -> dict[str, Any]:
    causes = Counter(failure.cause for failure in failures if failure.family == family.name)
    return {
        "name": family.name,
        "ship_type": family.ship_type,
        "hulls": len(table),
        "shipped": int(table.shipped.sum()),
        "sources": dict(Counter(table.source)),
        "partial_wakes": int((~table.complete).sum()),
        "failures": causes.total(),
        "failure_causes": dict(causes),
        "ranges": {key: _range(getattr(table, name)) for key, (name, _) in QUANTITIES.items()},
    }


def workspace_summary(store: Store, family: str | None, *, listed: bool) -> dict[str, Any]:
    table, failures = store.table(family), store.failures(family)
    families = store.families() if family is None else [store.family(family)]
    summary = {
        "workspace": store.home,
        "hulls": len(table),
        "sources": dict(Counter(table.source)),
        "failures": len(failures),
        "families": [
            _family_summary(each, table.where(table.family == each.name), failures)
            for each in families
        ],
    }
    if listed:
        columns = {name: getattr(table, name) for name in ("id", "family", "name", "source")}
        columns |= {key: getattr(table, name) for key, (name, _) in QUANTITIES.items()}
        rows = zip(*columns.values(), strict=True)
        summary["entries"] = [dict(zip(columns, row, strict=True)) for row in rows]
        summary["failed_cases"] = [asdict(failure) for failure in failures]
    return summary


def _disc_fields(disc: PropellerDisc) -> dict[str, float]:
    return {
        "diameter_m": disc.diameter,
        "shaft_height_m": disc.shaft_height,
        "propeller_x_m": disc.x,
    }


def _description(entry: Entry, *, shipped: bool) -> dict[str, Any]:
    return {
        "id": entry.id,
        "name": entry.name,
        "family": entry.family,
        "shipped": shipped,
        "source": entry.provenance.source,
        "reynolds": entry.provenance.reynolds,
        **asdict(hydrostatics(entry.hull)),
        **_disc_fields(entry.disc),
        "wake_numbers": int(entry.wake.given.sum()),
        "mean_axial": entry.wake.mean_axial,
        **asdict(entry.factors),
        "details": entry.provenance.details,
        "parameters": entry.parameters,
    }


def case_summary(store: Store, id_: str) -> dict[str, Any]:
    table = store.table()
    found = table.id == id_
    if not found.any() and (failed := [each for each in store.failures() if each.id == id_]):
        return asdict(failed[0])
    return _description(store.entry(id_), shipped=bool(table.shipped[found].any()))
