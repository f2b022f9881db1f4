"""An optimisation in words, and as the command's JSON."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any

from pipelines.optimizing._result import Check, Optimisation, Stern

__all__ = ["check_name", "describe", "headline", "method_line", "summarise", "trust"]

_NOTABLY_LESS_EVEN = 1.15


def _stern_fields(stern: Stern) -> dict[str, Any]:
    return {name: value for name, value in vars(stern).items() if name != "wake"}


def summarise(result: Optimisation) -> dict[str, Any]:
    request, catalogue = result.request, result.catalogue
    return {
        "family": result.family.name,
        "method": request.optimiser.value,
        "in_the_loop": "rans" if request.rans else "surrogate",
        "mesh": result.mesh,
        "speed_kn": result.speed_kn,
        "duct": asdict(request.duct) if request.duct else None,
        "limits": result.limits,
        "bhp_kw": result.optimum.bhp_kw,
        "gain": result.gain,
        "gain_interval_90": _gain_interval(result),
        "gain_over_catalogue": result.optimum.gain_over(catalogue) if catalogue else None,
        "catalogue": None,
        **{name: _stern_fields(stern) for name, stern in result.headline.items()},
        "active_limits": result.active,
        "known_hulls": len(result.known),
        "evaluations": len(result.history),
        "failures": sum(bool(stern.failure) for stern in result.history),
        "new_runs": result.new_runs,
        "kernel": result.kernel,
        "checks": [
            {
                "mesh": check.mesh,
                "resolved_duct": check.resolved_duct,
                "gain": check.gain("parent"),
                "gain_over_catalogue": check.gain("catalogue"),
                "sterns": {name: _stern_fields(stern) for name, stern in check.sterns.items()},
            }
            for check in result.checks
        ],
        "pareto_front": [
            {name: getattr(stern, name) for name in ("id", "source", "bhp_kw", "axial_range")}
            for stern in result.front
        ],
        "correlations": [{"x": x, "y": y, "r": r} for (x, y), r in result.correlations.items()],
        "notes": result.notes,
        "warnings": result.warnings,
    }


def _gain_interval(result: Optimisation) -> tuple[float, float] | None:
    """None unless the optimum's power is predicted."""
    margin = result.optimum.bhp_margin_kw / result.parent.bhp_kw
    return (result.gain - margin, result.gain + margin) if math.isfinite(margin) else None


def _saving(gain: float) -> str:
    return f"{abs(gain):.2%} {'less' if gain >= 0 else 'more'}"


def headline(result: Optimisation) -> str:
    how = "is predicted to need" if result.optimum.source == "predicted" else "needs"
    parent = "the ducted parent" if result.request.duct else "the parent"
    return (
        f"The best stern {how} {result.optimum.bhp_kw:,.0f} kW at {result.speed_kn:g} kn: "
        f"{_saving(result.gain)} than {parent}."
    )


def check_name(check: Check) -> str:
    name = f"RANS on the {check.mesh} mesh"
    if check.resolved_duct:
        return f"{name}, duct resolved"
    ducted = any(each.bhp_kw != each.bare_bhp_kw for each in check.sterns.values())
    return f"{name}, duct by the fast model" if ducted else name


def trust(result: Optimisation) -> list[str]:
    """How far the gain is established, and the next step."""
    lines, optimum, catalogue = [], result.optimum, result.catalogue
    if catalogue and catalogue.id != optimum.id:
        gain = _saving(optimum.gain_over(catalogue))
        lines.append(f"That is {gain} than {catalogue.id}, the best stored hull within the limits.")
    if interval := _gain_interval(result):
        lines.append(
            f"The saving's 90% interval is {interval[0]:.2%} to {interval[1]:.2%}. A search "
            "favours hulls on which the surrogate errs low, so expect the lower part."
        )
    for check in result.checks:
        savings = [
            f"{_saving(check.gain(name))} than {words}"
            for name, words in (("parent", "the parent"), ("catalogue", "the best stored hull"))
            if math.isfinite(check.gain(name))
        ]
        lines.append(f"By {check_name(check)}: {' and '.join(savings) or 'failed'}.")
    if optimum.axial_range > _NOTABLY_LESS_EVEN * result.parent.axial_range:
        lines.append(
            f"Its wake is less even, which invites cavitation: an axial range of "
            f"{optimum.axial_range:.2f} against {result.parent.axial_range:.2f}. "
            "--max-axial-range limits that."
        )
    if optimum.source == "predicted" and not result.checks:
        lines.append(
            "No RANS has checked it: give --verify for one run, or --rans to search with it."
        )
    elif result.mesh != "fine" and all(check.mesh != "fine" for check in result.checks):
        lines.append(f"A search can exploit the {result.mesh} mesh's error: give --verify-fine.")
    return lines


def method_line(result: Optimisation) -> str:
    request = result.request
    where = f"with RANS on the {result.mesh} mesh" if request.rans else "on the surrogate"
    kernel = f" ({result.kernel} kernel)" if result.kernel else ""
    fixed = request.fixed_propeller
    duct = request.duct and (
        f" The duct is {request.duct.diameter_ratio:g} D across and {request.duct.chord_ratio:g} D "
        f"long, and opens by {request.duct.opening_angle_deg:g}°."
    )
    return (
        f"Family {result.family.name}: {request.optimiser.name}{kernel} {where}, "
        f"{len(result.history)} hulls tried after {len(result.known)} stored. The "
        f"{request.blades}-bladed {request.series.name}-series propeller is "
        f"{'designed for the parent' if fixed else 'redesigned for each hull'}.{duct or ''}"
    )


def describe(result: Optimisation) -> list[str]:
    rows = [f"{'':<11}{'1+K':>7}{'1-t':>7}{'1-ws':>7}{'BHP, kW':>9}{'Range':>7}{'Width, m':>10}"]
    rows += [
        f"  {name:<9}{s.form_factor:>7.3f}{s.one_minus_t:>7.3f}{s.one_minus_ws:>7.3f}"
        f"{s.bhp_kw:>9,.0f}{s.axial_range:>7.3f}{s.stern_width_m:>10.2f}  {s.id}"
        for name, s in result.headline.items()
    ]
    return [
        headline(result),
        *trust(result),
        *rows,
        method_line(result),
        f"Limits: {'; '.join(result.limits)}.",
        *([f"The optimum is held back by: {'; '.join(result.active)}."] if result.active else []),
        *result.notes,
    ]
