"""`wakedb design`: target wake in, hull and report out."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from pipelines.cli.console import HomeOption, JsonFlag, emit, progress, warn
from pipelines.cli.duct_options import DuctFlag, with_duct_options
from pipelines.cli.limit_options import with_limit_options
from pipelines.cli.wake_options import with_wake_options
from pipelines.design import Design, Method, design, summarise, verdict, verify
from pipelines.limits import Limits
from pipelines.reports.design import DESIGN_FILES, design_report, write_design
from wakedb.errors import InputError, WakedbError
from wakedb.formats.wakes import WakeOptions, read_wake
from wakedb.store import Store

_LISTED_NEIGHBOURS = 5


@with_wake_options
@with_limit_options
@with_duct_options
def command(
    target: Annotated[Path, typer.Argument(help="The wake you want, whole or in part.")],
    *,
    family: Annotated[
        str | None, typer.Option(help="Blend this family's hulls (default: the closest family).")
    ] = None,
    method: Annotated[
        Method,
        typer.Option(
            help="best fits and refines the weights; patent is the published three-hull rule.",
            case_sensitive=False,
        ),
    ] = Method.BEST,
    verifying: Annotated[
        bool, typer.Option("--verify", help="Solve the designed hull by RANS. Needs OpenFOAM.")
    ] = False,
    exclude: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Leave this entry out. May be repeated.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="Folder for the files written (default: NAME-design).")
    ] = None,
    home: HomeOption = None,
    as_json: JsonFlag = False,
    duct: DuctFlag = False,
    duct_sizes: dict[str, float],
    limits: Limits,
    wake_options: WakeOptions,
) -> None:
    """Design a hull for a target wake."""
    reading = read_wake(target, wake_options)
    folder = _folder(target, out)
    store = Store(home)
    result = design(
        store, reading.wake, family=family, method=method, limits=limits, exclude=exclude or ()
    )
    for warning in result.warnings:
        warn(warning)

    def write(*warnings: str) -> list[Path]:
        page = design_report(
            result, target_name=target.name, reading_notes=reading.notes, warnings=warnings
        )
        return write_design(result, folder, report=page)

    # Written before RANS too, so that an interrupted run still leaves the design.
    files = write()
    if verifying:
        try:
            with progress() as show:
                result = verify(store, result, progress=show)
        except (WakedbError, OSError) as error:
            write(f"RANS could not verify this design: {error}")
            raise WakedbError(
                f"The design is written to {folder}, but RANS could not verify it: {error}"
            ) from error
        files = write()
    summary = summarise(result) | {"reading": reading.notes, "out": folder, "files": files}
    lines = _lines(result, reading.notes, files)
    if duct or duct_sizes:
        summary["duct"], duct_lines = _fit_duct(store, result, duct_sizes, folder)
        lines += ["", *duct_lines]
    emit(summary, lines, as_json=as_json)


def _fit_duct(
    store: Store, result: Design, sizes: dict[str, float], folder: Path
) -> tuple[dict[str, Any], list[str]]:
    """By the fast model; and by RANS too, if the hull was verified."""
    from pipelines import ducting
    from pipelines.reports.duct import duct_report

    family, solved = result.family, result.verification
    study = ducting.study_duct(
        result.hull,
        result.disc,
        solved.wake if solved else result.predicted_wake,
        solved.factors if solved else result.predicted_factors,
        reynolds=family.reynolds,
        speed_kn=family.speed_kn,
        sizes=sizes,
    )
    for warning in study.effects.warnings:
        warn(warning)
    if solved:
        with progress() as show:
            study = ducting.verify_duct(store, family, study, progress=show)
    files = [*ducting.write_files(study, folder), folder / "duct.html"]
    page = duct_report(study, name="the designed hull", source="RANS" if solved else "predicted")
    files[-1].write_text(page, encoding="utf-8")
    written = f"Wrote {', '.join(path.name for path in files[:-1])} and {files[-1]}"
    return ducting.summarise(study) | {"files": files}, [*ducting.describe(study), written]


def _folder(target: Path, out: Path | None) -> Path:
    def holds_target(folder: Path) -> bool:
        paths = (folder / name for name in DESIGN_FILES)
        return any(path.exists() and path.samefile(target) for path in paths)

    folder = out or Path(f"{target.stem}-design")
    if out is None and holds_target(folder):
        folder = Path(f"{folder}-2")
    if holds_target(folder):
        raise InputError(
            f"Writing the design to {folder} would overwrite the target {target}. "
            "Choose another folder with --out."
        )
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out a folder.")
    return folder


def _lines(result: Design, reading_notes: tuple[str, ...], files: list[Path]) -> list[str]:
    said, hull = verdict(result), result.hull
    heaviest = sorted(result.neighbours, key=lambda each: -abs(each.weight))
    lines = [
        said.headline,
        *said.details,
        "",
        f"Family {result.family.name}, method {result.method}: {hull.lpp:.5g} x {hull.beam:.4g} x "
        f"{hull.draught:.4g} m, displacement {result.displacement_change:+z.3%} from the parent's.",
        *(
            f"  {each.id}  weight {each.weight:+.3f}  distance {each.distance:.3f}"
            for each in heaviest[:_LISTED_NEIGHBOURS]
        ),
    ]
    if rest := heaviest[_LISTED_NEIGHBOURS:]:
        lines.append(f"  and {len(rest)} more, listed in the report")
    if result.verification:
        factors = asdict(result.verification.factors)
        names = {"ct": "CT", "form_factor": "1+K", "one_minus_t": "1-t", "one_minus_wt": "1-wT"}
        known = [f"{names[key]} {factors[key]:.4g}" for key in names if factors[key] is not None]
        lines.append(", ".join([f"RANS: 1-w {result.verification.wake.mean_axial:.3f}", *known]))
    written = f"Wrote {', '.join(path.name for path in files[1:])} and {files[0]}"
    return [*lines, "", *result.notes, *reading_notes, "", written]
