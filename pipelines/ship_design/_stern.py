"""An adjusted hull with its flow and its duct, predicted or solved."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from models.surrogate import FACTORS
from pipelines.ducting import study_duct
from pipelines.predicting import predict
from pipelines.ship_design._basis import Basis
from pipelines.ship_design._journal import Record
from solvers.duct import FactorChanges
from wakedb.duct import Duct
from wakedb.entry import Factors, Provenance
from wakedb.errors import InputError
from wakedb.hull import Hull, PropellerDisc
from wakedb.wake import Wake

NORMAL_90 = 1.645
_GRID = ("aft", "fore", "half_breadths")


@dataclass(frozen=True, eq=False, kw_only=True)
class Stern:
    """`factors` are the bare hull's at model scale, and `duct_changes` what the duct adds to them.

    The errors are against RANS, and so are empty or zero once `solved`: `half_widths` of the
    factors' 90% intervals, the root mean square `wake_error`, and the standard `duct_error` of the
    saving, a fraction. `familiar` is whether the surrogate has learned from hulls like this.
    """

    hull: Hull
    disc: PropellerDisc
    wake: Wake
    factors: dict[str, float]
    origin: Provenance
    half_widths: dict[str, float]
    wake_error: float = 0.0
    familiar: bool = True
    solved: bool = False
    duct: Duct | None = None
    duct_changes: dict[str, float] | None = None
    duct_error: float = 0.0
    warnings: tuple[str, ...] = ()

    def record(self) -> Record:
        return vars(self) | {
            **{name: getattr(self.hull, name) for name in _GRID},
            "hull": {"lpp": self.hull.lpp, "draught": self.hull.draught},
            "disc": asdict(self.disc),
            "wake": self.wake.velocity,
            "origin": vars(self.origin) | {"details": dict(self.origin.details)},
            "duct": self.duct and asdict(self.duct),
        }

    @classmethod
    def of(cls, record: Record) -> Stern:
        values: dict[str, Any] = {field.name: record[field.name] for field in fields(cls)}
        values |= {
            "hull": Hull(**record["hull"], **{name: record[name] for name in _GRID}),
            "disc": PropellerDisc(**record["disc"]),
            "wake": Wake(record["wake"]),
            "origin": Provenance(**record["origin"]),
            "duct": record["duct"] and Duct(**record["duct"]),
            "warnings": tuple(record["warnings"]),
        }
        return cls(**values)


def predicted(basis: Basis, hull: Hull, disc: PropellerDisc) -> Stern:
    """The hull adjusted to the spec, and the surrogate's flow for it; no duct yet."""
    hull, disc = basis.adjusted(hull, disc)
    flow = predict(basis.store, hull, disc, family=basis.family.name).prediction
    if len(flow.factors) < len(FACTORS):
        raise InputError(
            f"Too few hulls of the family {basis.family.name} give 1+K, 1-t and 1-wT to predict a "
            "power. Add hulls with their factors, and run `wakedb train`."
        )
    return Stern(
        hull=hull,
        disc=disc,
        wake=flow.wake,
        factors={name: each.value for name, each in flow.factors.items()},
        origin=basis.origin,
        half_widths={name: (each.high - each.low) / 2 for name, each in flow.factors.items()},
        wake_error=flow.expected_error,
        familiar=not flow.warnings,
        warnings=tuple(
            each.replace("Solve it with `wakedb solve`", "Use --verify") for each in flow.warnings
        ),
    )


def with_duct(basis: Basis, stern: Stern, sizes: dict[str, float]) -> Stern:
    if basis.spec.duct == "never":
        return stern
    try:
        study = study_duct(
            stern.hull,
            stern.disc,
            stern.wake,
            Factors(**stern.factors),
            reynolds=stern.origin.reynolds,
            speed_kn=basis.spec.speed_kn,
            sizes=sizes,
        )
    except InputError as error:
        return replace(stern, warnings=(*stern.warnings, str(error)))
    return replace(
        stern,
        duct=study.duct,
        duct_changes=_plain(study.effects.changes),
        duct_error=float(study.effects.saving_error[0]),
        warnings=(*stern.warnings, *study.effects.warnings),
    )


def solved(basis: Basis, stern: Stern, mesh: str, progress: Callable[[str], None]) -> Stern:
    """By RANS, as a model of the family's own length and loading, like the stored hulls."""
    from pipelines.solving import solve_duct_in_family, solve_in_family

    hull, scale = stern.hull, basis.family.parent.lpp / stern.hull.lpp
    problem = (
        basis.store,
        basis.family,
        hull.scaled(
            lpp=basis.family.parent.lpp, beam=scale * hull.beam, draught=scale * hull.draught
        ),
        PropellerDisc(**{name: scale * value for name, value in asdict(stern.disc).items()}),
    )
    if stern.duct:
        both = solve_duct_in_family(*problem, stern.duct, mesh=mesh, progress=progress)
        bare, changes = both.bare, _plain(both.changes)
    else:
        bare, changes = solve_in_family(*problem, mesh=mesh, progress=progress), None
    return Stern(
        hull=hull,
        disc=stern.disc,
        wake=bare.wake,
        factors={name: float(getattr(bare.factors, name)) for name in FACTORS},
        origin=bare.provenance,
        half_widths={},
        solved=True,
        duct=stern.duct,
        duct_changes=changes,
    )


def _plain(changes: FactorChanges) -> dict[str, float]:
    return {name: float(getattr(changes, name)[0]) for name in FACTORS}
