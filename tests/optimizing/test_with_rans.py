"""RANS in the loop, with a cheap stand-in. tests/rans/test_optimising.py has the real one."""

import math
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pipelines.optimizing import Method, OptimizeRequest, optimize, read_optimisation, summarise
from pipelines.optimizing._space import curvatures
from pipelines.powering import PowerRequest, study_power
from pipelines.reports.optimisation import optimisation_report, write_files
from solvers.duct import FactorChanges
from tests.optimizing.families import FAMILY, failing, stand_in
from wakedb.blade import Blade
from wakedb.duct import Duct
from wakedb.errors import InputError, WakedbError
from wakedb.formats.blades import write_table
from wakedb.forms.checks import stern_width, waviness
from wakedb.hydrostatics import volume

REQUEST = OptimizeRequest(family=FAMILY.name, rans=True, evaluations=0)
PARENT = FAMILY.parent

KILLED_AFTER_ONE_BATCH = """
import os, signal
from pipelines.optimizing import OptimizeRequest, optimize
from tests.optimizing.families import FAMILY, stand_in
from wakedb.store import Store

def show(message):
    if message.startswith("hull 1"):
        os.kill(os.getpid(), signal.SIGKILL)

options = {"evaluations": 4, "workers": 2, "min_stern_width": 14.0}
request = OptimizeRequest(family=FAMILY.name, rans=True, **options)
optimize(Store(load_catalogue=False), request, solver=stand_in, progress=show)
"""


def run(store, *, solver=stand_in, **changes):
    return optimize(store, replace(REQUEST, **changes), solver=solver)


def test_a_killed_search_resumes_and_beats_the_stored_hulls_within_the_limits(empty, entries):
    store = empty
    store.add(entries[:1])
    # The workers hold the pipes, so this returns only if they end too.
    killed = subprocess.run(
        [sys.executable, "-c", KILLED_AFTER_ONE_BATCH],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        timeout=300,
    )
    assert killed.returncode == -signal.SIGKILL, killed.stderr
    before = [id_ for id_ in store.ids() if id_.startswith("opt-")]
    assert len(before) == 2
    store.add(entries[1:8])

    result = run(store, evaluations=3, min_stern_width=14.0)

    assert result.new_runs == 1
    assert [stern.id for stern in result.history][:2] == before
    assert len(store.ids()) == 8 + 3
    assert result.optimum.bhp_kw < result.catalogue.bhp_kw < result.parent.bhp_kw
    assert result.catalogue.id != min(result.known, key=lambda stern: stern.bhp_kw).id
    assert np.array_equal(
        result.hull.half_breadths, store.entry(result.optimum.id).hull.half_breadths
    )
    for hull in store.hulls(stern.id for stern in result.history):
        assert stern_width(hull, height=FAMILY.disc.shaft_height) >= 14
        assert volume(hull) == pytest.approx(volume(PARENT), rel=1e-8)
        assert hull.beam <= PARENT.beam
        assert waviness(hull).sections_deg <= 3.001
        assert (curvatures(hull) <= 1.5 * curvatures(PARENT)).all()
    assert run(store, evaluations=3, min_stern_width=14.0, solver=failing).new_runs == 0


def test_powers_are_those_of_the_power_command_with_the_parents_waves(store):
    redesigned, fixed = run(store), run(store, fixed_propeller=True)
    parent = study_power(PowerRequest(speed_kn=16), entry=store.entry("own-0000"))
    best = redesigned.optimum
    cw = parent.power.cw * parent.ship.wetted_area / best.wetted_area_m2
    own = study_power(PowerRequest(speed_kn=16, cw=cw), entry=store.entry(best.id))
    assert redesigned.parent.bhp_kw == pytest.approx(parent.power.bhp_kw, rel=1e-6)
    assert best.bhp_kw == pytest.approx(own.power.bhp_kw, rel=1e-6)
    assert fixed.optimum.pitch_ratio == fixed.parent.pitch_ratio != best.pitch_ratio
    assert fixed.optimum.bhp_kw > best.bhp_kw


def test_a_failed_case_is_recorded_as_a_failure_and_not_run_again(empty, entries):
    empty.add(entries[:1])
    result = run(empty, evaluations=1, solver=failing)
    (stern,) = result.history
    assert "diverged" in stern.failure and math.isnan(stern.bhp_kw)
    assert [failure.id for failure in empty.failures()] == [stern.id]
    assert empty.ids() == [result.optimum.id]
    assert "1 of the 1 hulls tried failed" in optimisation_report(result)
    assert run(empty, evaluations=1).new_runs == 0


def test_a_family_with_no_variants_starts_from_a_latin_hypercube(empty):
    with pytest.raises(WakedbError, match="failed on the parent"):
        run(empty, solver=failing, mesh="fine")
    result = run(empty, evaluations=1, mesh="coarse")
    assert result.new_runs == len(empty.ids()) == 2
    assert result.catalogue is None and result.history[0].feasible
    with pytest.raises(InputError, match="solved on the coarse mesh"):
        run(empty, mesh="standard")


@pytest.mark.parametrize(("method", "evaluations"), [(Method.SQP, 19), (Method.GA, 14)])
def test_sqp_and_the_genetic_algorithm_keep_to_their_runs_and_resume(store, method, evaluations):
    first = run(store, method=method, evaluations=evaluations)
    # The stored hulls that they start from are not solved again.
    assert 0 < first.new_runs == len(store.ids()) - 8 < evaluations
    again = run(store, method=method, evaluations=evaluations)
    assert again.new_runs == 0 and again.optimum.id == first.optimum.id


def test_another_displacement_and_beam_are_held(store):
    wanted = 0.998 * volume(PARENT)
    result = run(store, min_displacement_m3=wanted, max_beam=59.7, max_curvature_ratio=3)
    assert volume(result.hull) == pytest.approx(wanted) and result.hull.beam == pytest.approx(59.7)
    assert result.new_runs == 1 and result.parent.id == "own-0000"
    assert all(stern.id.startswith("own-") for stern in run(store).known)


def test_the_fine_mesh_can_deny_a_gain_and_stays_out_of_the_database(store, tmp_path):
    result = run(store, verify_fine=True, duct=Duct())
    (check,) = result.checks
    assert check.gain("parent") < 0 < result.gain
    assert any("not confirmed" in warning for warning in result.warnings)
    assert result.optimum.bhp_kw != result.optimum.bare_bhp_kw
    assert result.new_runs == 2 and len(store.ids()) == 8
    assert run(store, verify_fine=True).new_runs == 0

    files = write_files(result, tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert tmp_path / "duct.stl" in files
    assert 'class="verdict missed"' in page and "own &lt;b&gt;" in page and "<b>" not in page
    saved = read_optimisation(tmp_path / "optimisation.json", store)
    assert saved.request == result.request
    assert summarise(saved)["checks"][0]["gain"] == pytest.approx(check.gain("parent"), abs=1e-6)
    (tmp_path / "optimisation.json").write_text('{"version": 1}')
    with pytest.raises(InputError, match="cannot be used"):
        read_optimisation(tmp_path / "optimisation.json", store)


def test_a_resolved_duct_replaces_the_model_and_is_solved_once(store, monkeypatch):
    class Resolved:
        changes = FactorChanges(
            form_factor=np.zeros(1), one_minus_t=np.array([0.02]), one_minus_wt=np.zeros(1)
        )

    monkeypatch.setattr(
        "pipelines.optimizing._sources.solve_duct_in_family", lambda *_, **__: Resolved
    )
    options = {"duct": Duct(), "resolved_duct": True, "method": Method.GA, "evaluations": 5}
    result = run(store, **options)
    # The duct on the parent and on the best stored hull, and each new hull bare and ducted.
    assert result.new_runs == 2 + 2 * len(result.history) > 2 == len(result.known)
    assert result.optimum.bhp_kw / result.optimum.bare_bhp_kw == pytest.approx(0.97, abs=0.005)
    assert run(store, **options).new_runs == 0


def test_pulses_rule_out_a_hull_that_needs_less_power(empty, entries, tmp_path):
    thrifty = min(entries[:8], key=lambda entry: entry.factors.form_factor)
    peaked = stand_in(entries[0].hull, FAMILY.disc, "standard").wake.velocity.copy()
    peaked[:, [-1, 0, 1], 0] -= 0.15
    empty.add([entries[0], replace(thrifty, wake=type(thrifty.wake)(peaked))])
    radii = np.linspace(0.2, 1, 9)
    blade = Blade(
        count=4,
        radii=radii,
        chord=0.3 * np.sqrt(1.001 - (2 * radii - 1) ** 2),
        pitch=np.full(9, 0.8),
        thickness=np.linspace(0.16, 0.04, 9),
        camber=np.full(9, 0.02),
    )
    write_table(blade, tmp_path / "blade.csv")

    result = run(empty, propeller=tmp_path / "blade.csv", max_pulse_ratio=1.0)

    (other,) = (stern for stern in result.known if stern.id == thrifty.id)
    assert other.bhp_kw < result.parent.bhp_kw and other.pulse_ratio > 1
    assert other.broken == ("pressure pulses",) and result.optimum.id == "own-0000"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "has no surrogate"),
        (["--rans", "--evaluations", "0", "--min-stern-width", "50"], "on stern width"),
        (["--rans", "--min-displacement-m3", "200000"], "from 311732 to 318028"),
        (["--rans", "--max-beam", "50"], "narrowed by 3% at most"),
        (["--rans", "--engine-x", "300"], "must be in the run"),
        (["--max-beam", "nan"], "Give a positive number"),
        (["--evaluations", "-1"], "Give 0 to 20000"),
        (["--max-pulse-ratio", "1"], "--propeller"),
        (["--resolved-duct", "--verify"], "needs a duct"),
        (["--duct-opening-deg", "80"], "opening angle"),
        (["--out", __file__], "this is a file"),
    ],
)
def test_bad_input_says_what_to_do(empty, entries, cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    empty.add(entries[:1])
    refused = cli("optimize", "--family", FAMILY.name, *arguments)
    assert refused.code == 2 and message in refused.err
