"""Real OpenFOAM runs, mostly on the coarse mesh."""

from dataclasses import replace

import numpy as np
import pytest

from solvers.rans import FamilySolver, RansFailure, meshing, solve_hull
from solvers.rans.iteration import silent
from solvers.rans.mending import folded_cells, mended
from solvers.rans.model_test import ModelTest, Start
from solvers.rans.morphing import Morpher, differs_only_aft
from solvers.rans.openfoam import Deadline
from tests.rans.setups import FAMILY
from wakedb.formats.hulls import write_stl
from wakedb.formats.wakes import read_wake, write_wake
from wakedb.forms import sample_particulars_variant, sample_variant
from wakedb.hull import blend_hulls
from wakedb.hydrostatics import volume
from wakedb.store import Store
from wakedb.surface import closed_surface
from wakedb.wake import Wake

V_SHAPED, U_SHAPED = sample_variant(FAMILY, 25), sample_variant(FAMILY, 4)
SHIP = ("--lpp", 320, "--draught", 20, "--diameter", 9.8, "--shaft-height", 5.6)


def displaced(mesh, aft_of):
    """Aft of a plane, from the wall faces alone."""
    centres, areas = (values[mesh.patch("hull")] for values in mesh.faces)
    return -np.sum(centres[:, 1] * areas[:, 1] * (centres[:, 0] < aft_of))


def test_a_morphed_mesh_fits_a_hull_of_other_particulars(baseline):
    hull, parent_mesh = sample_particulars_variant(FAMILY, 3).hull, baseline.whole.mesh
    mesh = Morpher(FAMILY.parent, parent_mesh).mesh_for(hull)
    change = volume(hull) / volume(FAMILY.parent)
    assert abs(change - 1) > 0.03
    assert displaced(mesh, 2) / displaced(parent_mesh, 2) == pytest.approx(change, rel=2e-3)
    assert (mesh.cells[1] > 0).all()
    assert np.abs(mesh.points[mesh.patch_points("centre"), 1]).max() < 1e-9
    assert np.abs(mesh.points[mesh.patch_points("waterline"), 2]).max() < 1e-9
    assert not differs_only_aft(FAMILY.parent, hull)


def test_a_fold_is_mended_amidships_but_never_at_the_stern(baseline):
    mesh = baseline.whole.mesh
    assert mended(mesh, mesh.points) is mesh
    wall = mesh.patch_points("hull")
    inner = np.setdiff1d(np.flatnonzero((np.abs(mesh.points[:, 1:]) > 1e-3).all(axis=1)), wall)

    def folded_at(place):
        points = mesh.points.copy()
        points[inner[np.linalg.norm(points[inner] - place, axis=1).argmin()], 2] += 0.04
        assert folded_cells(mesh.moved(points)).any()
        return mended(mesh.moved(points), mesh.points)

    assert not folded_cells(folded_at([0.5, 0.05, -0.085])).any()
    assert folded_at([0.05, 0.02, -0.06]) is None


def test_u_is_slower_than_v_and_their_blend_lies_between(baseline):
    solver = FamilySolver(baseline)
    blend = blend_hulls([V_SHAPED.hull, U_SHAPED.hull], np.array([0.5, 0.5]))
    v, u, between = (solver.solve(h, FAMILY.disc) for h in (V_SHAPED.hull, U_SHAPED.hull, blend))
    assert u.wake.mean_axial + 0.02 < between.wake.mean_axial < v.wake.mean_axial - 0.02
    assert u.factors.one_minus_wt < v.factors.one_minus_wt
    for solution in (v, u, between):
        assert solution.provenance.details["domain"] == "afterbody"
        assert abs(solution.provenance.details["thrust_imbalance"]) < 0.01

    # The cut may not change the answer.
    whole = FamilySolver(baseline).solve(blend, FAMILY.disc, whole_hull=True)
    assert whole.wake.error(between.wake) < 0.003
    assert whole.factors.ct == pytest.approx(between.factors.ct, rel=0.005)
    assert whole.factors.one_minus_t == pytest.approx(between.factors.one_minus_t, abs=0.005)


def cause_of(run):
    with pytest.raises(RansFailure) as failure:
        run()
    return failure.value.cause


def test_a_disc_inside_the_hull_or_out_of_the_water_fails(baseline):
    for disc in (replace(FAMILY.disc, x=20.0), replace(FAMILY.disc, shaft_height=18.0, x=-12.0)):
        assert cause_of(lambda d=disc: solve_hull(replace(baseline.parent, disc=d))) == "probe"


def test_a_holed_surface_is_caught_as_a_leak(baseline, monkeypatch):
    def holed(hull):
        vertices, triangles = closed_surface(hull)
        x, _, z = vertices[triangles].mean(axis=1).T
        return vertices, triangles[(np.abs(x - 160) > 25) | (np.abs(z - 10) > 5)]

    monkeypatch.setattr(meshing, "closed_surface", holed)
    assert cause_of(lambda: solve_hull(baseline.parent, mesh="coarse")) == "leak"


def test_a_run_that_blows_up_fails(baseline, tmp_path):
    domain = baseline.afterbody
    test = ModelTest(
        case=tmp_path,
        mesh=domain.mesh,
        problem=baseline.parent,
        deadline=Deadline(120),
        progress=silent,
        labels={},
    )
    wild = domain.towed | {"p": np.random.default_rng(0).normal(0, 1e8, domain.towed["p"].shape)}
    assert cause_of(lambda: test.run(Start(towed=wild))) == "diverged"


def test_solve_adds_a_hull_file_as_a_new_family_and_resolves_its_duct(cli, tmp_path):
    hull = tmp_path / "my $hip; #include.stl"
    write_stl(FAMILY.parent, hull)
    home = tmp_path / "a home"
    result = cli(
        *("solve", hull, *SHIP, "--propeller-x", 6, "--reynolds", 4.6e6, "--mesh", "coarse"),
        *("--duct-diameter-ratio", 0.6, "--duct-chord-ratio", 0.3, "--duct-opening-deg", 20),
        *("--add", "--home", home, "--out", tmp_path / "out", "--json"),
    ).json
    assert 0.35 < result["mean_axial"] < result["one_minus_wt"] < result["one_minus_t"] < 0.95
    assert 1.1 < result["form_factor"] < 1.7
    entry = Store(home).entry(result["id"])
    assert entry.family == "my $hip; #include"
    assert read_wake(tmp_path / "out" / "wake.csv").wake.error(entry.wake) < 1e-6

    # A duct this open slows the water that reaches the propeller, and hardly changes the drag.
    resolved = result["duct"]["rans"]
    assert 0.01 < result["one_minus_wt"] - resolved["factors"]["one_minus_wt"] < 0.15
    assert resolved["factors"]["form_factor"] == pytest.approx(result["form_factor"], rel=0.04)
    behind = read_wake(tmp_path / "out" / "wake_duct.csv").wake
    assert behind.mean_axial < entry.wake.mean_axial - 0.01


def test_solve_refuses_full_scale_and_says_how_to_get_openfoam(cli, tmp_path, monkeypatch):
    write_stl(FAMILY.parent, tmp_path / "hull.stl")
    solve = ("solve", tmp_path / "hull.stl", *SHIP, "--propeller-x", 6, "--reynolds")
    full_scale = cli(*solve, 2e9)
    assert full_scale.code == 2
    assert "model scale" in full_scale.err
    monkeypatch.setenv("PATH", str(tmp_path))
    missing = cli(*solve, 4.6e6)
    assert missing.code == 1
    assert "apt-get install openfoam" in missing.err


def test_a_shipped_entry_recomputes_and_a_design_verifies(cli, home, tmp_path):
    """On the standard mesh: this also fails if the solver drifts from the catalogue's recipe."""
    assert cli("recompute", "tanker-0017", "--json").json["wake_error"] < 0.003

    store = Store(home)
    wakes = store.wakes(["tanker-0002", "tanker-0005"])
    write_wake(Wake.from_vector(wakes.mean(0)), tmp_path / "t.csv")
    result = cli("design", tmp_path / "t.csv", "--verify", "--out", tmp_path / "o", "--json").json
    assert 0 < result["verified_wake_error"] < 0.015
