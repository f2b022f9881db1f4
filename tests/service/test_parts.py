"""What needs no running service."""

import gzip
import socket
import zipfile

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pipelines.service._archive import check_archive, unpack_manifest
from pipelines.service._guard import check_access
from pipelines.service._limits import LIMITS, Refusal
from pipelines.service._plain_wake import read_plain_wake, read_target
from tests.service.samples import TARGET, manifest, wake_file, zipped
from wakedb.errors import InputError
from wakedb.formats.wakes import WakeOptions, read_wake
from wakedb.wake import Wake

PLAIN = wake_file().decode()


def outcome(read, path):
    try:
        reading = read(path, WakeOptions())
    except InputError as error:
        return str(error)
    return np.nan_to_num(reading.wake.vector, nan=9).tolist(), reading.notes


def with_decimals(decimals, factor):
    rows = [line.split(",") for line in PLAIN.splitlines()[1:]]
    lines = [
        ",".join(row[:2] + [f"{factor * float(v):.{decimals}f}" for v in row[2:]]) for row in rows
    ]
    return "\n".join(["r_R,theta_deg,vx,vt,vr", *lines, ""])


@pytest.mark.parametrize(
    ("text", "is_plain"),
    [
        (PLAIN, True),
        (PLAIN.replace("\n", "\r\n"), True),
        ("\ufeff# 水槽 test 12, in m/s\n# r,theta,w\n" + PLAIN, True),
        (with_decimals(3, 1.3), True),
        (with_decimals(2, 1.7), True),
        (with_decimals(5, 3), True),
        (with_decimals(5, -1), True),
        (wake_file(Wake(TARGET.velocity * [1, np.nan, np.nan])).decode(), True),
        (PLAIN[:-4], False),
        (PLAIN + "1.2,0,0.5,0,0\n", False),
        (PLAIN.replace("0.2,10,", "0.2,11,"), False),
    ],
    ids=range(11),
)
def test_the_short_cut_reads_as_the_general_reader_does(tmp_path, text, is_plain):
    path = tmp_path / "wake.csv"
    path.write_text(text, newline="")
    assert (read_plain_wake(path) is not None) == is_plain
    assert outcome(read_target, path) == outcome(read_wake, path)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, len(PLAIN) - 1), st.text("0123456789.,-e\n", max_size=2))
def test_the_short_cut_agrees_on_damaged_files(tmp_path, place, text):
    path = tmp_path / "wake.csv"
    path.write_text(PLAIN[:place] + text + PLAIN[place + 1 :])
    assert outcome(read_target, path) == outcome(read_wake, path)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1", "", "localhost.example.com"])
def test_any_address_but_loopback_needs_a_token(host):
    with pytest.raises(InputError, match="needs a token"):
        check_access(host, None)
    with pytest.raises(InputError, match="at least 16"):
        check_access(host, "short")
    check_access(host, "sixteen-letters!")


def test_a_port_that_is_taken_is_bad_input(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = cli("serve", "--port", taken.getsockname()[1])
    assert run.code == 2
    assert "Choose another --port" in run.err


def unpacked(tmp_path, content):
    (tmp_path / "data.zip").write_bytes(content)
    return unpack_manifest(tmp_path / "data.zip", tmp_path / "unpacked")


@pytest.mark.parametrize(
    "name", ["../outside.csv", "a/../../outside.csv", "..\\outside.csv", "ABS"]
)
def test_an_archive_names_nothing_outside_itself(tmp_path, name):
    name = name.replace("ABS", str(tmp_path / "outside.csv"))
    inside = manifest(("a", "hull.csv", "wake.csv"))
    with pytest.raises(InputError, match="would unpack outside"):
        unpacked(tmp_path, zipped({"manifest.csv": inside, name: "x"}))
    assert not (tmp_path / "outside.csv").exists()
    with pytest.raises(InputError, match="not in the manifest's folder"):
        unpacked(tmp_path, zipped({"manifest.csv": manifest(("a", "hull.csv", name))}))


def test_names_zipped_by_japanese_windows_are_read(tmp_path):
    content = zipped({"manifest.csv": manifest(("a", "船型.csv", "w.csv")), "XXXX.csv": "x"})
    found = unpacked(tmp_path, content.replace(b"XXXX", "船型".encode("cp932")))
    assert found.with_name("船型.csv").read_text() == "x"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (gzip.compress(b"x"), "cannot be unpacked"),
        (zipped({"manifest.csv": "x" * 99})[:-30], "cannot be unpacked"),
        (zipped({"a": "x", "a/manifest.csv": "x"}), "cannot be unpacked"),
        (zipped({"hull.stl": "x"}), "has none"),
        (zipped({"a/manifest.csv": "x", "b/manifest.csv": "x"}), "has 2"),
    ],
    ids=range(5),
)
def test_a_bad_archive_is_named(tmp_path, content, words):
    with pytest.raises(InputError, match=f"data.zip: .*{words}"):
        unpacked(tmp_path, content)


def test_the_unpacked_size_is_refused_from_the_list_of_contents(tmp_path):
    with zipfile.ZipFile(tmp_path / "large.zip", "w") as archive:
        archive.writestr("manifest.csv", "x")
        archive.infolist()[0].file_size = LIMITS.unpacked_bytes + 1
    with pytest.raises(Refusal, match="unpacks to 2,000 MB") as refused:
        check_archive(tmp_path / "large.zip")
    assert refused.value.status == 413
