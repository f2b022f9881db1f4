"""The solver's parts against analytic results."""

from dataclasses import replace

import numpy as np
import pytest

from solvers.rans.body_force import BodyForce
from solvers.rans.convergence import Convergence
from solvers.rans.flow import difference, read_flow, shifted, uniform_flow, write_flow
from solvers.rans.frame import disc_centre, probe_points, wake_from_probes
from solvers.rans.iteration import iterate, silent
from solvers.rans.numerics import NORMAL, write_numerics
from solvers.rans.openfoam import Deadline
from solvers.rans.polymesh import cut_downstream, cut_solid, write_mesh
from solvers.rans.sampling import Sampler
from tests.rans.setups import FAMILY, box_mesh
from wakedb.wake import ANGLES_DEG

RULE = Convergence(velocity=1e-3, resistance=1e-3, window=10, most_iterations=300)


def first_converged(velocity, resistance=lambda step: 1.0):
    velocities, resistances = [], []
    for step in range(300):
        velocities.append(np.full(3, velocity(step)))
        resistances.append(resistance(step))
        state = RULE.judge(velocities, resistances)
        if state.converged:
            return state
    return None


def test_a_decaying_run_stops_close_to_its_limit():
    state = first_converged(lambda step: 0.5 + 0.1 * 0.9**step)
    assert state.velocities[0] == pytest.approx(0.5, abs=1e-3)
    assert not state.averaged


def test_slight_flutter_gives_its_mean():
    state = first_converged(lambda step: 0.5 + 0.002 * np.sin(step / 2))
    assert state.averaged
    assert state.velocities[0] == pytest.approx(0.5, abs=2e-4)


def test_wider_flutter_is_accepted_only_late_and_only_if_it_does_not_drift():
    rule = replace(RULE, patience=150, late_flutter=0.005)
    flutter = [np.full(3, 0.5 + 0.004 * np.sin(step / 3)) for step in range(150)]
    assert not rule.judge(flutter[:-1], [1.0] * 149).converged
    state = rule.judge(flutter, [1.0] * 150)
    assert state.averaged
    assert state.velocities[0] == pytest.approx(0.5, abs=3e-4)
    drifting = [each + 1e-4 * step for step, each in enumerate(flutter)]
    assert not rule.judge(drifting, [1.0] * 150).converged


def test_a_slow_swing_of_the_force_is_averaged_at_the_last_iteration():
    rule = replace(RULE, resistance=3e-4, patience=150, late_flutter=0.005)
    flow = [np.full(3, 0.5 + 0.004 * np.sin(step / 3)) for step in range(300)]
    swing = [1 + 0.004 * np.sin(2 * np.pi * step / 120) for step in range(300)]
    assert not rule.judge(flow[:-1], swing[:-1]).converged
    assert rule.judge(flow, swing).resistance == pytest.approx(1, abs=1e-4)
    assert not rule.judge(flow, [1 + 2e-5 * step for step in range(300)]).converged


def test_shedding_drift_and_a_drifting_force_never_converge():
    assert first_converged(lambda step: 0.5 + 0.01 * np.sin(step / 2)) is None
    assert first_converged(lambda step: 0.5 + 2e-4 * step) is None
    assert first_converged(lambda step: 0.5, lambda step: 1 + 2e-4 * step) is None


def test_wake_signs_for_upward_and_inward_flow():
    points = probe_points(FAMILY.parent, FAMILY.disc)
    rising = wake_from_probes(np.tile([-0.8, 0.0, 0.1], (len(points), 1)))
    angles = np.radians(ANGLES_DEG)
    assert rising.vx == pytest.approx(0.8)
    assert rising.vr[3] == pytest.approx(0.1 * np.cos(angles))
    assert rising.vt[3] == pytest.approx(-0.1 * np.sin(angles))

    inward = disc_centre(FAMILY.parent, FAMILY.disc) - points
    sink = wake_from_probes(inward / np.linalg.norm(inward, axis=1, keepdims=True))
    assert sink.vr == pytest.approx(-1)
    assert sink.vt == pytest.approx(0, abs=1e-9)


def test_sampler_is_exact_for_a_linear_field_and_close_for_a_curved_one(baseline):
    mesh, points = baseline.afterbody.mesh, probe_points(FAMILY.parent, FAMILY.disc)

    def error(curvature):
        def field(at):
            x, y, z = (at - disc_centre(FAMILY.parent, FAMILY.disc)).T / 0.015
            linear = np.column_stack([0.5 - 0.1 * z + 0.1 * x, 0.3 * y, 0.2 * z])
            return linear + curvature * np.column_stack([y**2, y * z, z**2])

        return np.sqrt(np.mean((Sampler(mesh, points)(field(mesh.cells[0])) - field(points)) ** 2))

    assert error(0) < 1e-9
    assert error(0.2) < 0.003


def test_cutting_a_box_leaves_a_closed_smaller_box(tmp_path):
    mesh = box_mesh(tmp_path, half_length=1, width=0.5, cells=(8, 3, 3))
    part = cut_downstream(mesh, mesh.cells[0][:, 0] < 0.5).mesh
    assert mesh.cells[1] == pytest.approx(0.5 / 72)
    assert part.cells[1].sum() == pytest.approx(0.375)
    assert part.faces[1][part.patch("inlet")].sum(axis=0) == pytest.approx([0.25, 0, 0])


def test_water_sealed_inside_a_solid_is_cut_out_with_it(tmp_path):
    mesh = box_mesh(tmp_path, half_length=1, width=1, cells=(5, 5, 5))
    offsets = np.abs(mesh.cells[0] - mesh.cells[0].mean(axis=0)) / [0.4, 0.2, 0.2]
    shell = np.isclose(offsets.max(axis=1), 1)
    assert shell.sum() == 26
    assert cut_solid(mesh, shell).mesh.cell_count == 125 - 27


def test_flows_survive_a_file_and_a_difference(baseline, tmp_path):
    domain = baseline.afterbody
    write_flow(tmp_path, domain.mesh, domain.towed)
    read = read_flow(tmp_path, domain.mesh)
    propelled = shifted(read, domain.suction)
    assert np.array_equal(read["U"], domain.towed["U"])
    assert np.array_equal(read["phi"], domain.towed["phi"])
    assert difference(propelled, read) == pytest.approx(domain.suction, abs=1e-3)


def test_the_disc_in_open_water_finds_the_speed_of_the_stream(tmp_path):
    """Thrust identity must give 1-wT = 1 with no hull, at a tanker's heavy load."""
    radius = 1.0
    along = "((0.4 0.35 0.15) (0.2 0.3 1) (0.4 0.35 6.7))"
    across, down = "((0.2 0.6 1) (0.8 0.4 8))", "((0.8 0.4 0.125) (0.2 0.6 1))"
    mesh = box_mesh(
        tmp_path, half_length=5, width=6, cells=(40, 17, 17), grading=f"{along} {across} {down}"
    )
    # A quarter of the disc is in the box, and its thrust loading is 2.
    thrust = 2.0 * 0.5 * np.pi * 0.96 / 4
    disc = BodyForce(mesh, np.zeros(3), radius)
    write_mesh(tmp_path, mesh)
    write_numerics(tmp_path, 1e5, NORMAL)
    disc.write(tmp_path, thrust)
    run = iterate(
        tmp_path,
        mesh,
        uniform_flow(mesh),
        sample=disc.mean_velocity,
        other_resistance=100.0,
        convergence=RULE,
        deadline=Deadline(120),
        progress=silent,
    )
    assert disc.advance_speed(run.flow["phi"], 2 * thrust) == pytest.approx(1, abs=0.02)
