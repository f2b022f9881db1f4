"""The tank results here are made up for the tests."""

import shutil
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from pipelines.correlating import correct_factors, read_pairs
from tests.design.families import entry, family
from wakedb.entry import Factors, Provenance
from wakedb.errors import InputError
from wakedb.store import Store

STANDARD = Provenance(source="rans", reynolds=4.6e6, details={"mesh": "standard", "recipe": 1})
FINE = replace(STANDARD, details={"mesh": "fine", "recipe": 1})
TANK = Provenance(source="measured", reynolds=9.2e6)
POINTS = np.random.default_rng(0).uniform(-1, 1, (4, 4))
TABLE = """hull,1+K CFD,1+K tank,1-t CFD,1-t tank,1-wT CFD,1-wT tank
A,1.20,1.282,0.83,0.812,0.50,0.453
B,1.24,1.311,0.84,0.818,0.54,0.487
C,1.28,1.346,0.85,0.833,0.57,0.524
D,1.32,1.374,0.86,0.839,0.61,0.558
E,1.36,1.409,0.87,0.851,,
"""
SHIP = ("--lpp", 320, "--wetted-area", 27800, "--speed-kn", 16, "--diameter", 9.8)
TYPED = (*SHIP, "--form-factor", 1.26, "--one-minus-t", 0.85, "--one-minus-wt", 0.58)


def factors(n, shift=0.0):
    values = np.array([1.26, 0.85, 0.58]) + 0.004 * n + shift
    return Factors(form_factor=values[0], one_minus_t=values[1], one_minus_wt=values[2])


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    store = Store(tmp_path_factory.mktemp("correlation"), load_catalogue=False)
    solved = [
        entry(f"tanker-{n}", point, provenance=STANDARD, factors=factors(n))
        for n, point in enumerate(POINTS)
    ]
    store.add(solved, families=[family("tanker")])
    return store.home


@pytest.fixture
def store(workspace, home, monkeypatch):
    shutil.copytree(workspace, home)
    monkeypatch.setattr("wakedb.store._shards.SHIPPED", home / "no-catalogue")
    return Store(home)


@pytest.fixture
def table(tmp_path):
    (tmp_path / "tank.csv").write_text(TABLE)
    return tmp_path / "tank.csv"


def test_the_shipped_mesh_pairs_correct_an_entry_unless_switched_off(store, cli):
    shown = cli("correlate", "show", "--json").json
    assert {pair["reference"] for pair in shown["pairs"]} == {"fine"}
    assert all(c["leave_one_out_rmse"] < c["uncorrected_rmse"] for c in shown["correlations"])
    run = cli("power", "--entry", "tanker-0", "--json")
    raw = cli("power", "--entry", "tanker-0", "--no-correlation", "--json").json
    assert run.json["inputs"]["form_factor"]["value"] == pytest.approx(1.26 - 0.045, abs=0.002)
    assert run.json["bhp_interval_90_kw"][0] < run.json["bhp_kw"] < raw["bhp_kw"]
    assert "not correlated with any towing tank" in run.err
    assert (raw["inputs"]["form_factor"]["value"], raw["bhp_interval_90_kw"]) == (1.26, None)


def test_a_table_is_kept_used_and_removed(store, cli, table):
    fit = ("correlate", "fit", table, "--family", "tanker", "--no-track", "--json")
    cli(*fit)
    answer = cli(*fit).json
    assert (answer["added"], answer["replaced"]) == (5, 5)
    form, thrust, wake = (c for c in answer["correlations"] if c["reference"] == "tank")
    assert [each["model"] for each in (form, thrust, wake)] == ["line", "offset", "offset"]
    assert form["slope"] == pytest.approx(0.7925)
    table.unlink()
    run = cli("power", "--entry", "tanker-0", "--form-factor", 1.3)
    assert "Corrected 1-t, 1-wT to your tank results" in run.out
    assert "towing tank" not in run.err
    corrected = correct_factors(store, factors(0), family="tanker")
    assert corrected.factors.one_minus_wt == pytest.approx(0.58 - 0.0495)

    fewer = cli("correlate", "remove", "--hull", "A", "--hull", "B")
    assert "1-wT from the standard mesh to the tank is not correlated" in fewer.err
    for wrong in ((), ("--hull", "tanker-0001"), ("--source", "other.csv")):
        assert cli("correlate", "remove", *wrong).code == 2
    assert cli("correlate", "remove", "--source", "tank.csv", "--json").json["removed"] == 3
    assert correct_factors(store, factors(0)).corrections["one_minus_t"].reference == "fine"


def test_typed_factors_change_only_when_asked_and_the_interval_is_the_chains(store, cli, table):
    propeller = ("--pitch-ratio", 0.7, "--area-ratio", 0.5, "--json")
    before = cli("power", *TYPED, *propeller).json
    cli("correlate", "fit", table, "--no-track")
    assert cli("power", *TYPED, *propeller).json == before
    asked = cli("power", *TYPED, *propeller, "--correlate-given", "standard").json
    values = {f"--{n.replace('_', '-')}": c for n, c in asked["corrections"].items()}
    at = [item for name, each in values.items() for item in (name, each["value"])]
    assert cli("power", *SHIP, *at, *propeller).json["bhp_kw"] == pytest.approx(asked["bhp_kw"])
    moved = [
        cli("power", *SHIP, *at, name, each["value"] + each["half_width"], *propeller).json
        for name, each in values.items()
    ]
    spread = np.linalg.norm([each["bhp_kw"] - asked["bhp_kw"] for each in moved])
    assert np.ptp(asked["bhp_interval_90_kw"]) / 2 == pytest.approx(spread, rel=0.03)
    assert "No correlation" in cli("power", *TYPED, "--correlate-given", "other").err
    assert cli("power", *TYPED, "--correlate-given", "fine", "--no-correlation").code == 2


def test_a_correction_never_passes_for_a_ducts_effect(store, cli):
    idle = ("power", "--entry", "tanker-0", "--duct-one-minus-wt", 0.58, "--duct-form-factor", 1.26)
    plain, asked = cli(*idle, "--json"), cli(*idle, "--correlate-given", "standard", "--json")
    assert "are not correlated, since the duct" in plain.err
    assert len(asked.json["corrections"]) == 3
    assert [run.json["duct_saving"] for run in (plain, asked)] == pytest.approx([0, 0], abs=1e-6)


def test_entries_pair_by_their_hull_and_repeats_count_once(store, cli):
    assert cli("correlate", "fit", "--no-track").code == 2

    def again(name, n, provenance, shift, point=None):
        own = entry(f"tanker-{name}", POINTS[n] if point is None else point, provenance=provenance)
        return replace(
            own, wake=type(own.wake)(own.wake.velocity + shift), factors=factors(n, shift)
        )

    tested = [again(f"tank{n}", n, TANK, -0.03) for n in range(3)]
    more = [again("repeat", 0, TANK, -0.036), again("fine", 3, FINE, -0.01)]
    store.add([*tested, *more, again("alone", 0, TANK, 0.02, POINTS[0] + 0.2)])
    run = cli("correlate", "fit", "--no-track", "--json")
    own = [(p["hull"], p["reference"]) for p in run.json["pairs"] if p["source"] == "entries"]
    assert own == [("tanker-3", "fine"), *((f"tanker-{n}", "tank") for n in range(3))]
    assert "tanker-alone is measured, but no RANS entry" in run.err
    inputs = cli("power", "--entry", "tanker-1", "--json").json["inputs"]
    assert inputs["one_minus_wt"]["value"] == pytest.approx(0.584 - 0.031)
    assert inputs["reynolds"]["value"] == pytest.approx(TANK.reynolds)
    assert not cli("power", "--entry", "tanker-tank1", "--json").json["corrections"]


def test_a_table_may_name_entries_for_its_cfd(store, tmp_path):
    (tmp_path / "t.csv").write_text("entry,family,1+K tank,Rn tank\ntanker-1,Tanker,1.3,9.2e6\n")
    (pair,) = read_pairs(tmp_path / "t.csv", store=store).pairs
    assert (pair.family, pair.reynolds_ratio) == ("tanker", 2)
    assert pair.values == {"form_factor": (pytest.approx(1.264), 1.3)}


def test_tables_as_people_save_them_give_the_same_pairs(table, tmp_path):
    clean = [(pair.hull, pair.values) for pair in read_pairs(table).pairs]
    top = "Model,1+k (CFD),(1+K)_EXP,CFD 1−t,tank_one_minus_t,1-w [RANS],Measured 1-wT [-]\n"
    text = "Series 7\n\n" + top + TABLE.partition("\n")[2].replace(",,", ",-,n/a")
    text += "Mean:,1.28,1.344,0.85,0.831,0.555,0.505\n"
    (tmp_path / "a.txt").write_text(text.replace(",", ";").replace(".", ","), encoding="utf-16")
    book = openpyxl.Workbook()
    for line in text.splitlines():
        book.active.append(line.split(","))
    book.save(tmp_path / "b.xlsx")
    for name in ("a.txt", "b.xlsx"):
        assert [(pair.hull, pair.values) for pair in read_pairs(tmp_path / name).pairs] == clean


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1.311", "0.311", r"line 3: 1\+K tank is 0.311.*not K"),
        ("0.833", "x", "line 4: 1-t tank is 'x'"),
        ("B,", "A,", "line 3: the hull 'A' has an earlier row"),
        ("1-t tank", "remark", "1-t has no column headed '1-t tank'"),
        ("1-t tank", "1-t fine", "there are columns for cfd, fine, tank"),
        ("1-t tank", "1+K exp", "repeats an earlier column"),
        (TABLE.partition("\n")[0], "a,b,c,d,e,f,g", "no pairs were found"),
        ("hull", "entry", "line 2: A is no RANS entry"),
        ("hull", "mesh", "line 2: the mesh is 'a'"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(table, old, new, message):
    table.write_text(TABLE.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_pairs(table)
