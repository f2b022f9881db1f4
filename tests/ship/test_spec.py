import re
from contextlib import suppress
from dataclasses import fields
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipelines.ship_design import ShipSpec, read_spec
from pipelines.ship_design._spec import RULES
from wakedb.errors import InputError

ROOT = Path(__file__).parents[2]
CLEAN = """[ship]
name = "第一船舶丸"  # 試設計の船
lpp = 324
beam = 60
draught = 20.3
speed_kn = 15.5
[require]
max_bhp_kw = 22000
"""
SPEC = ShipSpec(name="第一船舶丸", lpp=324, beam=60, draught=20.3, speed_kn=15.5, max_bhp_kw=22_000)


def read(folder, text, encoding="utf-8"):
    (folder / "spec.toml").write_bytes(text.encode(encoding))
    return read_spec(folder / "spec.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp932"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_gives_the_clean_spec(tmp_path, encoding, line_end):
    assert read(tmp_path, CLEAN.replace("\n", line_end), encoding).spec == SPEC


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[ship]", "[Ship]"),
        ("lpp = 324", 'Lpp = "324000 mm"'),
        ("beam = 60", 'beam = "６０ｍ"'),
        ("speed_kn = 15.5", 'speed-kn = "15.5 knots"'),
        ("22000", '"22 MW"'),
        ("22000", '"2.2e4"'),
    ],
)
def test_other_spellings_give_the_clean_spec(tmp_path, old, new):
    assert read(tmp_path, CLEAN.replace(old, new)).spec == SPEC


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("draught", "draft", "Did you mean [ship] draught?"),
        ("speed_kn", "speed", "Did you mean [ship] speed_kn?"),
        ("max_bhp_kw", "max_bhp", "Did you mean [require] max_bhp_kw?"),
        ("max_bhp_kw", "blades", "Put it under [propeller]"),
        ("max_bhp_kw", "zzz", "Its keys are max_bhp_kw"),
        ("[require]", "[requirements]", "Use [require]."),
        ("[require]", "[[require]]", "Write [require] on a line"),
        ("[ship]\n", "", "Put it under [ship]"),
        ("beam = 60\n", "", "[ship] lacks beam"),
        ("beam = 60", "beam = 60\nBeam = 61", "given twice"),
        ("beam = 60", "beam = 60\nbeam = 61", "line 5"),
        ("324", "324 m", 'lpp = "320 m"'),
        ("15.5", "15,5", "decimal point"),
        ("22000", '"22,000 kW"', "no commas"),
        ("lpp = 324", "lpp\u3000= 324", "ideographic space"),
        ("22000", '"30000 hp"', "Give it in kW, MW, PS"),
        ("324", "324000", "[ship] lpp is 324000. Give a number from 20 to 500 m"),
        ("324", "nan", "lpp is nan"),
        ("324", "true", "lpp is true"),
        ("324", "[300, 330]", "lpp is [300, 330]"),
        ("324", "9" * 5000, "not TOML"),
        ('"第一船舶丸"', "1042", "text in quotes"),
        ("[require]", "[propeller]\nblades = 4.5\n[require]", "a whole number"),
        ("[require]", '[power]\ncorrelation = "no"\n[require]', "true or false"),
        ("[require]", '[duct]\nfit = "yes"\n[require]', '"auto" or "always" or "never"'),
        ("[require]", "[duct]\nfit = false\nchord_ratio = 0.2\n[require]", "Remove one"),
        ("beam = 60", "beam = 60\ncb = 0.8\ndisplacement_t = 330000", "Keep one"),
        ("beam = 60", "beam = 60\ndisplacement_t = 3300", "means a Cb of 0.008"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named_with_its_remedy(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"spec\.toml: .*{re.escape(message)}"):
        read(tmp_path, CLEAN.replace(old, new))


def test_a_fraction_given_for_a_percentage_is_queried(tmp_path):
    assert "For 3%, give 3." in read(tmp_path, CLEAN + "min_saving_pct = 0.03").warnings[0]


@given(
    at=st.integers(0, len(CLEAN)), cut=st.integers(0, 9), text=st.text('[]="#.,\n1e x', max_size=5)
)
def test_a_damaged_spec_is_read_or_refused(tmp_path_factory, at, cut, text):
    with suppress(InputError):
        spec = read(tmp_path_factory.getbasetemp(), CLEAN[:at] + text + CLEAN[at + cut :]).spec
        assert 20 <= spec.lpp <= 500


def test_the_example_is_read_and_the_manual_lists_every_key():
    reading = read_spec(ROOT / "examples" / "ship.toml")
    assert reading.spec.max_pulse_kpa
    assert not reading.warnings
    assert set(RULES) == {field.name for field in fields(ShipSpec)}
    manual = (ROOT / "docs" / "ship.md").read_text(encoding="utf-8")
    assert [rule.key for rule in RULES.values() if f"`{rule.key}`" not in manual] == []
