"""On the shipped tankers, in one workspace. Only the command's run pays for pulses."""

import csv
import json
import shutil
from contextlib import redirect_stdout
from dataclasses import replace
from io import StringIO

import pytest
import trimesh

from pipelines.cli.main import main
from pipelines.correlating import correct_factors
from pipelines.powering import PowerRequest, study_power
from pipelines.predicting import predict
from pipelines.reports.ship import SHIP_FILES, ship_report, write_ship
from pipelines.ship_design import comparison, design_ship, read_spec, summarise, verdict
from solvers.rans import DuctSolution, Solution
from wakedb.entry import Entry, Factors, Provenance
from wakedb.errors import InputError, WakedbError
from wakedb.formats.blades import BladeOptions, read_blade
from wakedb.formats.wakes import read_wake
from wakedb.store import Store

# The patent's mix has an axial range of about 0.33, and the best stern for a propeller 0.2.
SPEC = """
[ship]
name = "<script>=1+1"
family = "tanker"
lpp = 324
beam = 60
draught = 20.3
displacement_t = 330_050
speed_kn = 15.5
[propeller]
diameter = 9.9
[duct]
fit = "always"
diameter_ratio = 0.55
chord_ratio = 0.25
opening_angle_deg = 14
[require]
max_axial_range = 0.28
max_bhp_kw = "25 MW"
[search]
duct_weight = 0.8
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ship")
    (folder / "spec.toml").write_text(SPEC, encoding="utf-16")
    return folder


@pytest.fixture(scope="module")
def store(folder):
    return Store(folder / "home")


@pytest.fixture(scope="module")
def spec(folder):
    return read_spec(folder / "spec.toml").spec


@pytest.fixture(scope="module")
def answer(folder, store, spec):
    """The command's JSON, after an earlier run was stopped as its second try began."""

    def stop(message):
        if message.startswith("Try 2"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        design_ship(store, spec, checkpoints=folder / "out" / "checkpoints", progress=stop)
    arguments = ["ship", folder / "spec.toml", "--out", folder / "out", "--home", store.home]
    with redirect_stdout(StringIO()) as printed, pytest.raises(SystemExit) as stopped:
        main([*map(str, arguments), "--json"])
    assert not stopped.value.code
    return json.loads(printed.getvalue())


@pytest.fixture
def again(answer, folder, store, spec, tmp_path):
    """Runs a changed spec on a copy of that run's checkpoints."""
    kept = shutil.copytree(folder / "out" / "checkpoints", tmp_path / "kept")

    def run(*, verify=False, **changes):
        changed = replace(spec, **changes)
        return design_ship(store, changed, checkpoints=kept, verify=verify, pulses=False)

    return run


def test_it_goes_back_to_the_hull_until_the_spec_is_met(answer):
    first, last = answer["tries"][0], answer["tries"][-1]
    assert [each["name"] for each in first["requirements"] if not each["met"]] == [
        "max_axial_range"
    ]
    assert last["mix"]["propeller"] > first["mix"]["propeller"]
    assert answer["met"]
    assert answer["table"]["design"]["axial_range"] <= 0.28
    assert "RANS has not checked it" in answer["verdict"]
    assert 0.1 < answer["pulse_kpa"] < 10


def test_a_stopped_run_resumes(answer):
    assert [each["resumed"] for each in answer["tries"][:2]] == [True, False]


def test_the_files_hold_the_ship_of_the_spec(answer, folder):
    out, propeller = folder / "out", answer["propeller"]
    assert set(SHIP_FILES) - {path.name for path in out.iterdir()} == {"wake_rans.csv"}
    hull = answer["hull"]
    particulars = [hull[key] for key in ("lpp_m", "beam_m", "draught_m", "volume_m3")]
    assert particulars == pytest.approx([324, 60, 20.3, 322_000], rel=1e-7)
    solids = {name: trimesh.load(out / f"{name}.stl") for name in ("hull", "duct", "propeller")}
    assert all(solid.is_watertight for solid in solids.values())
    assert solids["hull"].extents[1:] == pytest.approx([60, 1.25 * 20.3], rel=1e-3)
    assert solids["duct"].centroid[2] == pytest.approx(propeller["shaft_height"], abs=0.01)
    blade = read_blade(out / "propeller.csv", BladeOptions(blades=4)).blade
    assert blade.area_ratio == pytest.approx(propeller["area_ratio"], rel=1e-3)
    with (out / "table.csv").open(encoding="utf-8-sig") as file:
        table = {row.pop("quantity"): row for row in csv.DictReader(file)}
    assert list(table["bhp_kw"]) == ["parent", "parent_with_duct", "design", "design_with_duct"]
    assert float(table["bhp_kw"]["design_with_duct"]) == pytest.approx(answer["bhp_kw"], rel=1e-5)
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page
    assert "<script>" not in page


def test_the_figures_are_those_of_the_adjusted_hull_by_predict_and_power(
    answer, again, store, folder
):
    result = again()
    assert all(each.resumed for each in result.tries)
    stern = result.design.stern
    flow = predict(store, stern.hull, stern.disc, family="tanker").prediction
    assert read_wake(folder / "out" / "wake.csv").wake.error(flow.wake) < 1e-4
    assert answer["trust"]["adjustment_wake_change"] > 1e-4

    computed = Factors(**{name: each.value for name, each in flow.factors.items()})
    corrected = correct_factors(store, computed, family="tanker").factors
    assert corrected != computed
    entry = Entry(
        id="",
        family="",
        factors=corrected,
        **{k: vars(stern)[k] for k in ("hull", "disc", "wake")},
        provenance=Provenance(source="measured", reynolds=stern.origin.reynolds),
    )
    power = study_power(PowerRequest(speed_kn=15.5, sea_margin_pct=15), entry=entry).power
    assert answer["table"]["design"]["bhp_kw"] == pytest.approx(power.bhp_kw, rel=1e-6)
    plain = comparison(again(correlation=False))
    assert plain["design"]["k"] == pytest.approx(computed.form_factor - 1)


def test_a_changed_spec_is_noticed_and_a_damaged_checkpoint_redone(again, tmp_path):
    for path in (tmp_path / "kept").glob("parent-*.npz"):
        path.write_bytes(path.read_bytes()[:1000])
    eased = again(max_axial_range=1.0)
    assert "[require] max_axial_range from 0.28 to 1" in eased.notes[0]
    assert [each.resumed for each in eased.tries] == [True]

    wider = again(max_axial_range=1.0, beam=60.5)
    assert "[ship] beam from 60 to 60.5." in wider.notes[0]
    assert not wider.best.resumed
    assert wider.design.stern.hull.beam == pytest.approx(60.5)


def test_an_impossible_power_is_said_with_the_nearest_try(again):
    result = again(max_axial_range=None, max_bhp_kw=9000, tries=2)
    assert not result.met
    assert result.tries[1].mix.power == 0.5
    least = min(each.rating.built.power.bhp_kw for each in result.tries)
    said = " ".join(verdict(result))
    assert (
        f"is {least:,.0f} kW and must be at most 9,000 kW: it misses by {least - 9000:,.0f}" in said
    )
    assert "No try met it" in said
    assert "Raise [search] tries" in said


def test_the_parent_is_the_last_resort(again, answer):
    parents = answer["table"]["parent"]["axial_range"]
    result = again(max_axial_range=parents + 0.001, tries=1)
    assert [each.met for each in result.tries] == [False, True]
    assert comparison(result)["design"] == comparison(result)["parent"]


def test_a_pulse_limit_is_judged_with_the_screens_error(again, answer):
    result = again(
        max_pulse_kpa=1.1 * answer["pulse_kpa"],
        max_axial_range=None,
        **{"duct_weight": answer["tries"][-1]["mix"]["duct"]},
    )
    (check,) = (each for each in result.checks if each.name == "max_pulse_kpa")
    assert check.value == answer["pulse_kpa"]
    assert check.met
    assert "could go either way: Pressure pulse" in " ".join(verdict(result))


def test_rans_overrules_the_prediction_and_is_kept(again, store, monkeypatch, tmp_path):
    lengths, stored = [], store.entry("tanker-0000")

    def solve(store, family, hull, disc, duct, **options):
        """A stand-in for minutes of CFD, which finds a dreadful hull."""
        lengths.append((hull.lpp, disc.diameter / hull.draught))
        factors = replace(stored.factors, form_factor=1.9)
        bare = Solution(wake=stored.wake, factors=factors, provenance=stored.provenance)
        return DuctSolution(duct=duct, bare=bare, ducted=bare)

    monkeypatch.setattr("pipelines.solving.solve_duct_in_family", solve)
    again(verify=True)
    result = again(verify=True)
    assert lengths == [pytest.approx((320, 9.9 / 20.3))] * 2
    assert "by RANS it does not" in verdict(result)[0]
    assert summarise(result)["trust"]["verified_wake_error"] > 0.01
    assert tmp_path / "wake_rans.csv" in write_ship(result, tmp_path)


def test_a_failed_rans_leaves_the_predicted_design(again, monkeypatch):
    def fail(*arguments, **options):
        raise WakedbError("It diverged.")

    monkeypatch.setattr("pipelines.solving.solve_duct_in_family", fail)
    result = again(verify=True)
    assert result.met
    assert not result.verified
    assert "failed: It diverged." in ship_report(result)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"diameter": 12}, "The largest that fits is 11.35 m"),
        ({"diameter": 4.9}, "Give at least"),
        ({"lpp": 490, "beam": 40}, "L/B 12.2"),
        ({"displacement_t": None, "cb": 0.55}, "Cb 0.55"),
        ({"family": "tankr"}, "tankr"),
        ({"ship_type": "container"}, "none of these families"),
        ({"family": None, "ship_type": "submarine"}, "not known"),
        ({"series": "mau", "blades": 7}, "MAU"),
        ({"rpm": 400}, "rpm"),
    ],
)
def test_a_ship_that_cannot_be_built_is_refused(store, spec, changes, message):
    with pytest.raises(InputError, match=message):
        design_ship(store, replace(spec, **changes))


def test_the_command_refuses_before_it_writes(cli, tmp_path):
    (tmp_path / "bad.toml").write_text("[ship]\nlenght = 320")
    run = cli("ship", tmp_path / "bad.toml", "--out", tmp_path / "out", "--json")
    assert run.code == 2
    assert "bad.toml: [ship] has no key 'lenght'" in json.loads(run.out)["error"]
    assert not (tmp_path / "out").exists()
