"""`wakedb target`: a wake worth designing for, from the best in the database."""

from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from pipelines.cli.console import HomeOption, JsonFlag, OutOption, emit, progress, warn
from pipelines.cli.limit_options import with_limit_options
from pipelines.limits import Limits
from pipelines.targeting import SHORTLIST, Target, choose_target
from wakedb.entry import Family
from wakedb.errors import InputError
from wakedb.formats.tables import write_csv
from wakedb.formats.wakes import write_wake
from wakedb.rankings import Criteria, score_wake
from wakedb.store import Store
from wakedb.wake import Wake
from wakedb.wake_metrics import grades

if TYPE_CHECKING:
    from pipelines.pulses import PulseScreen


def _pulse_option(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel="Ranking by pressure pulses")


class Purpose(StrEnum):
    DUCT = "duct"
    PROPELLER = "propeller"
    BOTH = "both"


class DuctScore(StrEnum):
    VARIANCE = "variance"
    SAVING = "saving"


_DUCT_WEIGHTS = {Purpose.DUCT: 1.0, Purpose.PROPELLER: 0.0, Purpose.BOTH: 0.5}


@with_limit_options
def command(
    *,
    family: Annotated[str, typer.Option(help="A family from `wakedb info`.")],
    purpose: Annotated[
        Purpose, typer.Option("--for", help="What the wake should suit.", case_sensitive=False)
    ] = Purpose.BOTH,
    duct_weight: Annotated[
        float | None, typer.Option(help="With --for both: the duct's share (default: 0.5).")
    ] = None,
    duct_score: Annotated[
        DuctScore,
        typer.Option(help="Judge by inflow variance or predicted saving.", case_sensitive=False),
    ] = DuctScore.VARIANCE,
    duct_radius: Annotated[float, typer.Option(help="r/R at which inflow is judged.")] = 0.7,
    sector_start_deg: Annotated[float, typer.Option(help="Of the duct, from the top.")] = 0.0,
    sector_end_deg: Annotated[float, typer.Option(help="Of the duct, clockwise.")] = 80.0,
    propeller_radius: Annotated[float, typer.Option(help="r/R at which vx is judged.")] = 0.7,
    blades: Annotated[
        int | None, typer.Option(help="Judge by blade-rate harmonics, not by the range of vx.")
    ] = None,
    propeller: Annotated[
        Path | None, _pulse_option("A blade file: re-rank the best wakes by its pulses.")
    ] = None,
    kt: Annotated[float | None, _pulse_option("Its mean KT.")] = None,
    sigma_n: Annotated[float | None, _pulse_option("Its cavitation number at the shaft.")] = None,
    rpm: Annotated[float | None, _pulse_option("Its rate of turn, in place of σn.")] = None,
    shortlist: Annotated[int, _pulse_option("How many wakes to run it in.")] = SHORTLIST,
    out: OutOption = None,
    home: HomeOption = None,
    as_json: JsonFlag = False,
    limits: Limits,
) -> None:
    """Blend the best wakes for a duct and for a propeller into a target for `design`."""
    if duct_weight is not None and purpose is not Purpose.BOTH:
        raise InputError("--duct-weight goes with --for both.")
    criteria = Criteria(
        duct_radius=duct_radius,
        sector_deg=(sector_start_deg, sector_end_deg),
        propeller_radius=propeller_radius,
        blades=blades,
        duct_by_saving=duct_score is DuctScore.SAVING,
    )
    weight = _DUCT_WEIGHTS[purpose] if duct_weight is None else duct_weight
    store = Store(home)
    if propeller is None and (kt, sigma_n, rpm, shortlist) != (None, None, None, SHORTLIST):
        raise InputError("--kt, --sigma-n, --rpm and --shortlist go with --propeller.")
    if propeller and purpose is Purpose.DUCT:
        raise InputError("--propeller goes with --for propeller or --for both.")
    screen = None
    if propeller:
        screen = _screen(store.family(family), propeller, blades, kt=kt, sigma_n=sigma_n, rpm=rpm)
    with progress() as show:
        target = choose_target(
            store,
            family,
            duct_weight=weight,
            limits=limits,
            criteria=criteria,
            screen=screen,
            shortlist=shortlist,
            progress=show,
        )
    kpa = screen.running.kpa if screen else 0.0
    pulses = [{"id": id_, "kp": kp, "kpa": kp * kpa} for id_, kp in target.pulses.items()]

    described = {
        role: {"id": id_, **_figures(store.entry(id_).wake, criteria)}
        | target.scores.of(target.scores.ids.index(id_))
        for role, id_ in (
            ("duct_best", target.duct_best),
            ("propeller_best", target.propeller_best),
        )
    }
    described["target"] = _figures(target.wake, criteria)
    folder = out or Path(f"{purpose}-target")
    folder.mkdir(parents=True, exist_ok=True)
    write_wake(target.wake, folder / "wake.csv")
    _write_ranking(store, target, criteria, folder / "ranking.csv")
    result = {
        "family": family,
        "hulls_ranked": len(target.scores.ids),
        "duct_weight": weight,
        "duct_score": str(duct_score),
        **described,
        "pareto": target.pareto,
        "pulses": pulses,
        "warnings": target.warnings,
        "out": folder,
    }
    for warning in target.warnings:
        warn(f"The predicted saving of {target.duct_best}: {warning}")
    emit(result, [*_pulse_lines(pulses), *_lines(target, described, folder)], as_json=as_json)


def _screen(
    family: Family,
    file: Path,
    blades: int | None,
    *,
    kt: float | None,
    sigma_n: float | None,
    rpm: float | None,
) -> "PulseScreen":
    from pipelines.pulses import PulseScreen, Running
    from wakedb.formats.blades import BladeOptions, read_blade

    if kt is None or (sigma_n is None) == (rpm is None):
        raise InputError("--propeller needs --kt, and one of --sigma-n and --rpm.")
    running = Running.of(
        sigma_n=sigma_n,
        rpm=rpm,
        diameter=family.disc.diameter,
        shaft_depth=family.parent.draught - family.disc.shaft_height,
    )
    return PulseScreen(read_blade(file, BladeOptions(blades=blades)).blade, running, kt=kt)


def _pulse_lines(pulses: list[dict[str, Any]]) -> list[str]:
    if not pulses:
        return []
    return [
        "Pulses 0.3 D above the tip, first two harmonics together; for ranking, not validated.",
        *("{id:<36}Kp {kp:.4f}{kpa:>8.2f} kPa".format(**each) for each in pulses),
        "",
    ]


def _figures(wake: Wake, criteria: Criteria) -> dict[str, Any]:
    graded = asdict(grades(wake, duct_radius=criteria.duct_radius))
    return {"mean_axial": wake.mean_axial, **score_wake(wake, criteria), "grades": graded}


def _write_ranking(store: Store, target: Target, criteria: Criteria, path: Path) -> None:
    scores, pareto = target.scores, set(target.pareto)
    ranks = [np.argsort(np.argsort(each)) + 1 for each in (scores.for_duct, scores.for_propeller)]
    rows = []
    for index, wake in enumerate(map(Wake.from_vector, store.wakes(scores.ids))):
        id_, graded = scores.ids[index], asdict(grades(wake, duct_radius=criteria.duct_radius))
        figures = {name: round(value, 5) for name, value in scores.of(index).items()}
        duct = {name: figures.pop(name) for name in ("duct_saving_pct", "duct_opening_deg")}
        rows.append(
            {"id": id_, "duct_rank": int(ranks[0][index]), "propeller_rank": int(ranks[1][index])}
            | {"pareto": "yes" if id_ in pareto else "no"}
            | figures
            | {f"{name}_grade": str(grade or "") for name, grade in graded.items()}
        )
        if target.pulses:
            rows[-1]["pulse_kp"] = round(target.pulses[id_], 5) if id_ in target.pulses else ""
        rows[-1] |= duct
    write_csv(path, list(rows[0]), [list(row.values()) for row in rows])


def _lines(target: Target, described: dict[str, dict[str, Any]], folder: Path) -> list[str]:
    lines = [
        f"Ranked {len(target.scores.ids)} hulls of {target.family.name}; {len(target.pareto)} are "
        "best trade-offs between duct and propeller.",
        f"{'':<36}{'1-w':>7}{'inflow':>9}{'variance':>10}{'vx range':>10}{'duct saves':>12}"
        "  range grades",
    ]
    names = [f"Duct: {target.duct_best}", f"Propeller: {target.propeller_best}"]
    names.append(f"Target ({target.duct_weight:.0%} duct)")
    for name, each in zip(names, described.values(), strict=True):
        saving = each.get("duct_saving_pct", np.nan)
        lines.append(
            f"{name:<36}{each['mean_axial']:>7.3f}{each['inflow_mean_deg']:>8.1f}°"
            f"{each['inflow_variance_deg2']:>10.1f}{each['axial_range']:>10.3f}"
            f"{f'{saving:.1f}%' if np.isfinite(saving) else '':>12}  "
            f"{each['grades']['inflow_range']}, {each['grades']['axial_variation']}"
        )
    return [
        *lines,
        f"Wrote wake.csv and ranking.csv to {folder}. The target is an aim, not a computed wake:",
        "give it to `wakedb design`, with this --family and any limits that you gave here.",
    ]
