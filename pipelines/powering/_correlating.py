"""Corrects RANS factors before they enter the chain, and carries their intervals to the power."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from models.correlation import SYMBOLS, Correction, Correlations, Mesh
from pipelines.powering._request import Input, Ledger
from solvers.powering import HullFactors, Power, Ship, predict_power
from solvers.series import PropellerSpec
from wakedb.entry import Entry, Factors
from wakedb.errors import InputError

_STEP = 1e-4


def correlate(
    ledger: Ledger, correlations: Correlations | None, entry: Entry | None
) -> dict[str, Correction]:
    """Enters the corrected factors in the ledger, and returns their corrections."""
    request = ledger.request
    if request.correlate_given and not request.correlation:
        raise InputError("Give --correlate-given or --no-correlation, not both.")
    if correlations is None or not request.correlation:
        return {}
    names = [name for name in SYMBOLS if name != "one_minus_wt" or not ledger.given("one_minus_ws")]
    corrections: dict[str, Correction] = {}
    if request.correlate_given:
        typed = {name: getattr(request, name) for name in names if ledger.given(name)}
        corrections |= _enter(ledger, correlations, typed, request.correlate_given, entry)
    if entry and entry.provenance.source == "rans":
        if ledger.given("duct_one_minus_wt") and not request.correlate_given:
            ledger.warnings.append(
                "The entry's factors are not correlated, since the duct's are taken as given and "
                "the difference would pass for the duct's effect. --correlate-given corrects both."
            )
            return corrections
        stored = {name: getattr(entry.factors, name) for name in names if not ledger.given(name)}
        corrections |= _enter(ledger, correlations, stored, Mesh.of(entry.provenance), entry)
    if (mesh := request.correlate_given) and not corrections:
        raise InputError(
            f"No correlation corrects the given factors from the mesh '{mesh}'. See "
            "`wakedb correlate show`, or leave out --correlate-given."
        )
    _move_duct(ledger, corrections)
    return corrections


def _enter(
    ledger: Ledger,
    correlations: Correlations,
    values: Mapping[str, float | None],
    mesh: Mesh,
    entry: Entry | None,
) -> Mapping[str, Correction]:
    family = entry.family if entry else None
    corrected = correlations.correct(Factors(**values), family=family, mesh=mesh)
    ledger.warnings.extend(corrected.warnings)
    for name, each in corrected.corrections.items():
        origin = entry.id if entry and not ledger.given(name) else "given"
        note = f"± {each.half_width:.4f}; {each.computed:.4f} ({origin}), {each.note}"
        ledger.corrected[name] = Input(each.value, "correlated", note)
    typed = ledger.request.reynolds
    computed_at = typed or (entry.provenance.reynolds if entry else None)
    if (
        computed_at
        and corrected.reynolds_ratio != 1
        and (ledger.request.correlate_given or not typed)
    ):
        note = f"the tank's models have {corrected.reynolds_ratio:.3g} times the computed one"
        ledger.corrected["reynolds"] = Input(
            computed_at * corrected.reynolds_ratio, "correlated", note
        )
    return corrected.corrections


def _move_duct(ledger: Ledger, corrections: Mapping[str, Correction]) -> None:
    """The pairs are of bare hulls, so what the duct changes is left as computed."""
    for name, each in corrections.items():
        if (ducted := getattr(ledger.request, f"duct_{name}")) is not None:
            note = f"{ducted:.4f} (given), moved as far as the bare hull's"
            moved = ducted + each.value - each.computed
            ledger.corrected[f"duct_{name}"] = Input(moved, "correlated", note)


def power_interval(
    ship: Ship,
    factors: HullFactors,
    fixed: PropellerSpec,
    power: Power,
    corrections: Mapping[str, Correction],
) -> tuple[float, float]:
    """The 90% interval of BHP with this propeller, were the factors' errors independent."""
    here, shares = predict_power(ship, factors, fixed).bhp_kw, []
    for name, each in corrections.items():
        there = predict_power(ship, _moved(factors, name), fixed).bhp_kw
        shares.append(math.log(there / here) / _STEP * each.half_width)
    spread = math.exp(math.hypot(*shares))
    return power.bhp_kw / spread, power.bhp_kw * spread


def _moved(factors: Any, name: str) -> Any:
    duct = {"duct": _moved(factors.duct, name)} if getattr(factors, "duct", None) else {}
    return replace(factors, **{name: getattr(factors, name) + _STEP}, **duct)
