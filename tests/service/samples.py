"""A workspace with a small family of known wakes, and files to upload."""

import io
import tempfile
import zipfile
from pathlib import Path

from tests.design.families import entry, family, hull_at, wake_at
from tests.surrogates.samples import POINTS
from wakedb.formats.hulls import write_offsets
from wakedb.formats.wakes import write_wake
from wakedb.store import Store

SCRIPT = "<script>document.title='ran'</script><img src=x onerror=alert(1)>"
FORMULA = "=1+1"
HULLS = 36
TARGET = wake_at([0.2, -0.1, 0.3, 0.0])
PARTICULARS = {
    "lpp": "320",
    "draught": "20",
    "diameter": "9.8",
    "shaft_height": "5.6",
    "propeller_x": "6",
    "reynolds": "4.6e6",
}


def fill_workspace(home):
    entries = [entry(f"own-{number:02d}", POINTS[number]) for number in range(HULLS)]
    entries.append(entry(SCRIPT, POINTS[50], family=FORMULA, name=FORMULA))
    Store(home, load_catalogue=False).add(entries, families=[family("own"), family(FORMULA)])


def _written(write, value):
    with tempfile.TemporaryDirectory() as folder:
        write(value, Path(folder) / "file")
        return (Path(folder) / "file").read_bytes()


def wake_file(wake=TARGET):
    return _written(write_wake, wake)


def hull_and_wake(number):
    point = POINTS[number]
    return _written(write_offsets, hull_at(point)), wake_file(wake_at(point))


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def manifest(*rows):
    """Each row is an id, a hull file and a wake file."""
    lines = [["id", "hull", "wake", "source", *PARTICULARS]]
    lines += [[*row, "measured", *PARTICULARS.values()] for row in rows]
    return "".join(",".join(line) + "\n" for line in lines)


def archive_of(id_, number):
    hull, wake = hull_and_wake(number)
    listed = manifest((id_, "hull.csv", "wake.csv"))
    return zipped({"data/manifest.csv": listed, "data/hull.csv": hull, "data/wake.csv": wake})
