import csv
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import Workbook

from pipelines.retrofit import read_fleet
from tests.conftest import ROOT
from tests.design.families import entry, family
from wakedb.entry import Factors, Provenance
from wakedb.errors import InputError
from wakedb.formats.wakes import read_wake
from wakedb.store import Store
from wakedb.wake import Wake

SHIP = ("--lpp", 320, "--beam", 60, "--draught", 20, "--cb", 0.82, "--diameter", 9.8)
HEADER = "name,lpp,beam,draught,cb,diameter,speed_kn"


def test_the_contract_holds_with_users_own_entries_in_the_workspace(cli, home, tmp_path):
    whole = entry("own-whole", np.zeros(4), factors=Factors())
    entries = [
        replace(whole, provenance=Provenance(source="measured", reynolds=5e6)),
        entry("own-axial", np.ones(4) / 4, wake=Wake(whole.wake.velocity * [1, np.nan, np.nan])),
        entry("own-ship", np.ones(4) / 2, provenance=Provenance(source="measured", reynolds=2e9)),
    ]
    Store(home).add(entries, families=[family("own")])
    options = ("--speed-kn", 15, "--type", "VLCC", "--name", "<b>Ö</b>", "--out", tmp_path / "out")
    result = cli("retrofit", *SHIP, *options, "--json").json

    assert {each["name"]: each["hulls"] for each in result["families"]}["own"] == 1
    assert "not at model scale: 2." in " ".join(result["assumptions"])
    band = result["mean_axial"]
    assert band["p05"] < Store(home).entry("tanker-0000").wake.mean_axial < band["p95"]
    assert -5 <= result["duct"]["opening_angle_deg"] <= 25
    low, mean, high = (
        read_wake(tmp_path / "out" / f"wake_{name}.csv").wake for name in ("p05", "mean", "p95")
    )
    assert mean.mean_axial == pytest.approx(band["mean"], abs=1e-6)
    assert (low.vx < mean.vx).all()
    assert (mean.vx < high.vx).all()
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "Retrofit: &lt;b&gt;Ö" in report
    assert report.count("<svg") == 9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "Give --speed-kn"),
        (("--speed-kn", 60), "The speed is 60"),
        (("--speed-kn", "nan"), "The speed is nan"),
        (("--speed-kn", 15, "--cb", 82), "block coefficient"),
        (("--speed-kn", 15, "--diameter", 25), "diameter"),
        (("--speed-kn", 15, "--type", "yacht"), "not known"),
        (("--speed-kn", 15, "--blades", 0), "blades"),
        (("--speed-kn", 15, "--wake-point", "0.7,90"), "--wake-point"),
    ],
)
def test_bad_requests_are_refused(cli, shipped, tmp_path, options, message):
    run = cli("retrofit", *SHIP, *options, "--home", shipped.home, "--out", tmp_path / "out")
    assert (run.code, message in run.err) == (2, True)
    assert not (tmp_path / "out").exists()


def test_stats_takes_ranges_and_a_stern(cli, shipped, tmp_path):
    options = ("--type", "bulk carrier", "--cb", "0.8:0.84", "--home", shipped.home, "--json")
    every = cli("stats", *options, "--out", tmp_path).json
    u_shaped = cli("stats", *options, "--stern", "U", "--same-parent").json
    assert u_shaped["mean_axial"]["p95"] < every["mean_axial"]["p95"]
    assert u_shaped["hulls_used"] < every["hulls_used"]
    assert every["modes"]["wake"][0]["share"] > 0.5
    assert len((tmp_path / "modes.csv").read_text().splitlines()) == 361


def test_a_bad_row_does_not_stop_the_fleet(cli, shipped, tmp_path):
    rows = [
        "Wide,320,600,20,0.82,9.8,15",
        "=Good,320,60,20,0.82,9.8,",
        "Typo,320,6O,20,0.82,9.8,15",
    ]
    (tmp_path / "ships.csv").write_text("\n".join([HEADER, *rows, ""]))
    options = ("--speed-kn", 14, "--home", shipped.home, "--out", tmp_path, "--json")
    result = cli("retrofit", "--fleet", tmp_path / "ships.csv", *options).json
    wide, good, typo = csv.DictReader((tmp_path / "fleet.csv").read_text("utf-8-sig").splitlines())
    assert result["failed"] == 2
    assert "line 2: The beam is 600" in wide["error"]
    assert "line 4: beam is '6O'" in typo["error"]
    assert (good["name"], good["error"]) == ("'=Good", "")
    assert float(good["duct_opening_angle_deg"]) == result["ships"][1]["duct"]["opening_angle_deg"]


def test_the_answer_never_replaces_the_fleet_file(cli, tmp_path):
    (tmp_path / "fleet.csv").write_text(text := f"{HEADER}\nA,320,60,20,0.82,9.8,15\n")
    assert cli("retrofit", "--fleet", tmp_path / "fleet.csv", "--out", tmp_path).code == 2
    assert (tmp_path / "fleet.csv").read_text() == text


def test_a_fleet_reads_the_same_as_people_save_it(tmp_path):
    (tmp_path / "plain.csv").write_text(f"{HEADER}\nÅse,320,60,20,0.82,9.8,15.5\n", "utf-8")
    top = ["Vessel", "LBP", "Breadth", "Draft", "Cb", "Propeller diameter", "Service speed", "IMO"]
    units, ship = (
        ["", "m", "m", "m", "-", "mm", "knots", ""],
        ["Åse", 320, 60, 20, 0.82, 9800, 15.5],
    )
    lines = [["Our fleet"], top, units, [], [*(str(each).replace(".", ",") for each in ship), "1"]]
    (tmp_path / "saved.csv").write_text("\r\n".join(map(";".join, lines)), "utf-16")
    book = Workbook()
    for row in (top, units, ship):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    ((expected,), _) = read_fleet(tmp_path / "plain.csv")
    for name in ("saved.csv", "book.xlsx"):
        (ship,), notes = read_fleet(tmp_path / name)
        assert ship.request == expected.request
        assert "columns not used: IMO" in notes[0]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        (HEADER.replace("lpp", "loa"), "no column lpp"),
        (HEADER.replace("speed_kn", "speed (km/h)"), "is in 'km/h'"),
        ("a,b,c", "no ship found"),
    ],
)
def test_a_header_in_doubt_is_refused(tmp_path, header, message):
    (tmp_path / "ships.csv").write_text(f"{header}\nA,320,60,20,0.82,9.8,15\n")
    with pytest.raises(InputError, match=message):
        read_fleet(tmp_path / "ships.csv")


def test_the_example_fleet_is_read_whole():
    ships, notes = read_fleet(ROOT / "examples" / "fleet.csv")
    assert ([ship.error for ship in ships], notes) == ([None] * 7, ())
