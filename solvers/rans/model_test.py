"""A towing-tank test on one mesh: tow the hull, then propel it with thrust in balance."""

from dataclasses import dataclass, replace
from pathlib import Path

from solvers.friction import friction_coefficient, skin_friction_correction
from solvers.rans.body_force import BodyForce
from solvers.rans.convergence import Convergence
from solvers.rans.flow import Flow, shifted, uniform_flow
from solvers.rans.frame import disc_centre, probe_points, wake_from_probes
from solvers.rans.iteration import Progress, Run, iterate
from solvers.rans.numerics import (
    CAUTIOUS,
    NORMAL,
    RECIPE,
    STARTING,
    TURBULENCE,
    Numerics,
    write_numerics,
)
from solvers.rans.openfoam import Deadline, RansFailure
from solvers.rans.polymesh import PolyMesh, write_mesh
from solvers.rans.problem import Problem, Solution
from solvers.rans.sampling import Sampler
from wakedb.arrays import Floats
from wakedb.entry import Detail, Factors, Provenance
from wakedb.hydrostatics import wetted_area

TOWED = Convergence(
    velocity=8e-4, resistance=5e-4, window=10, most_iterations=400, patience=200, late_flutter=0.003
)
_PROPELLED = Convergence(
    velocity=4e-4, resistance=5e-4, window=6, most_iterations=300, patience=90, late_flutter=0.005
)
_STARTED = Convergence(velocity=2e-2, resistance=4e-2, window=5, most_iterations=200)
_THRUST_BALANCE = 0.01
_MOST_THRUST_STEPS = 6


@dataclass(frozen=True, eq=False, kw_only=True)
class Start:
    """A first guess. `suction` is what the propeller changes, as `flow.difference` gives it."""

    towed: Flow
    suction: Floats | None = None
    one_minus_t: float = 0.83


@dataclass(frozen=True, kw_only=True)
class Forebody:
    """The forces on a part of the hull that the mesh leaves out."""

    resistance: float = 0.0
    thrust_deduction: float = 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    solution: Solution
    towed: Flow
    propelled: Flow
    resistance: float
    one_minus_t: float


@dataclass(frozen=True, eq=False, kw_only=True)
class ModelTest:
    """`case` is a scratch folder; `labels` go into the provenance."""

    case: Path
    mesh: PolyMesh
    problem: Problem
    deadline: Deadline
    progress: Progress
    labels: dict[str, Detail]
    forebody: Forebody = Forebody()
    convergence: Convergence = TOWED
    propelled_convergence: Convergence | None = None

    def run(self, start: Start | None = None) -> Outcome:
        """From a uniform stream if there is no guess."""
        write_mesh(self.case, self.mesh)
        try:
            return self._run(start, NORMAL)
        except RansFailure as failure:
            if failure.cause not in ("diverged", "unconverged"):
                raise
        self.progress("trying again with more relaxation")
        return self._run(start, CAUTIOUS)

    def run_as_part_of(self, whole: Outcome, start: Start) -> tuple[Outcome, Forebody]:
        """Solve the afterbody of a hull solved whole, and find the forces that the cut left out."""
        write_mesh(self.case, self.mesh)
        towed = self._tow(start.towed, NORMAL, self.convergence)
        forebody = Forebody(resistance=whole.resistance - towed.resistance)
        outcome = replace(self, forebody=forebody).run(replace(start, towed=towed.flow))
        return outcome, replace(forebody, thrust_deduction=outcome.one_minus_t - whole.one_minus_t)

    def _run(self, start: Start | None, numerics: Numerics) -> Outcome:
        if start is None:
            starting = replace(STARTING, relaxation=min(STARTING.relaxation, numerics.relaxation))
            start = Start(towed=self._tow(uniform_flow(self.mesh), starting, _STARTED).flow)
        towed = self._tow(start.towed, numerics, self.convergence)
        resistance = towed.resistance + self.forebody.resistance
        # Half the hull, in water of unit density and speed.
        force_scale = wetted_area(self.problem.hull) / self.problem.hull.lpp**2 / 4
        form_factor = resistance / force_scale / friction_coefficient(self.problem.reynolds)
        towing_force = force_scale * skin_friction_correction(
            form_factor=form_factor,
            model_reynolds=self.problem.reynolds,
            length=self.problem.hull.lpp,
            speed_kn=self.problem.ship_speed_kn,
        )
        hull, disc = self.problem.hull, self.problem.disc
        propeller = BodyForce(self.mesh, disc_centre(hull, disc), disc.radius / hull.lpp)
        net_resistance = resistance - towing_force
        propelled, thrust, one_minus_t = self._propel(propeller, towed, start, net_resistance)

        # The fluxes are the last iteration's, but a fluttering run's answer is its mean.
        last = propeller.mean_velocity(propelled.flow["U"])
        mean_less_last = float(last[0] - propelled.velocities[0, 0]) * propelled.averaged
        factors = Factors(
            ct=resistance / force_scale,
            form_factor=form_factor,
            one_minus_t=one_minus_t,
            one_minus_wt=propeller.advance_speed(propelled.flow["phi"], thrust, mean_less_last),
        )
        details: dict[str, Detail] = self.labels | {
            "solver": towed.solver,
            "turbulence": TURBULENCE,
            "recipe": RECIPE,
            "cells": self.mesh.cell_count,
            "iterations": towed.iterations,
            "wake_change": round(towed.velocity_change, 6),
            "averaged": towed.averaged,
            "propelled_iterations": propelled.iterations,
            "propelled_change": round(propelled.velocity_change, 6),
            "thrust_coefficient": round(thrust / force_scale, 8),
            "thrust_imbalance": round(thrust * one_minus_t / net_resistance - 1, 5),
            "ship_speed_kn": round(self.problem.ship_speed_kn, 2),
        }
        solution = Solution(
            wake=wake_from_probes(towed.velocities),
            factors=factors,
            provenance=Provenance(source="rans", reynolds=self.problem.reynolds, details=details),
        )
        return Outcome(
            solution=solution,
            towed=towed.flow,
            propelled=propelled.flow,
            resistance=resistance,
            one_minus_t=one_minus_t,
        )

    def _tow(self, flow: Flow, numerics: Numerics, convergence: Convergence) -> Run:
        (self.case / "constant" / "fvOptions").unlink(missing_ok=True)
        write_numerics(self.case, self.problem.reynolds, numerics)
        stage = "starting the flow" if convergence is _STARTED else "towing"
        return iterate(
            self.case,
            self.mesh,
            flow,
            sample=Sampler(self.mesh, probe_points(self.problem.hull, self.problem.disc)),
            other_resistance=self.forebody.resistance,
            convergence=convergence,
            deadline=self.deadline,
            progress=lambda message: self.progress(f"{stage}: {message}"),
        )

    def _propel(
        self, propeller: BodyForce, towed: Run, start: Start, net_resistance: float
    ) -> tuple[Run, float, float]:
        """The run, its thrust and 1-t, with T (1-t) = resistance less the towing force."""
        flow = towed.flow if start.suction is None else shifted(towed.flow, start.suction)
        one_minus_t = start.one_minus_t
        for _ in range(_MOST_THRUST_STEPS):
            thrust = net_resistance / one_minus_t
            run = self._propel_at(thrust, propeller, flow)
            added = (run.resistance - towed.resistance) / thrust + self.forebody.thrust_deduction
            flow, one_minus_t = run.flow, 1 - added
            if not 0.3 < one_minus_t < 1.1:
                break
            if abs(thrust * one_minus_t / net_resistance - 1) < _THRUST_BALANCE:
                return run, thrust, one_minus_t
        raise RansFailure("unbalanced", f"thrust found no balance; 1-t was {one_minus_t:.3f}.")

    def _propel_at(self, thrust: float, propeller: BodyForce, flow: Flow) -> Run:
        propeller.write(self.case, thrust)
        usual = _PROPELLED if self.convergence is TOWED else self.convergence
        return iterate(
            self.case,
            self.mesh,
            flow,
            sample=propeller.mean_velocity,
            other_resistance=self.forebody.resistance,
            convergence=self.propelled_convergence or usual,
            deadline=self.deadline,
            progress=lambda message: self.progress(f"propelling: {message}"),
        )
