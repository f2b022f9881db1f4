"""IGES and STEP, meshed in another process: a bad file can crash or hang a CAD kernel."""

import importlib.util
import os
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from wakedb.arrays import Floats
from wakedb.errors import WakedbError
from wakedb.formats.hulls._cad_text import CadFile
from wakedb.formats.hulls._options import Notes, UnusableError
from wakedb.formats.hulls._source import Source, check_count, from_parts

MAX_SECONDS = 300.0
SAG = 2e-5  # The most that a triangle stands off the surface, over the model's length.
_WORKER = Path(__file__).with_name("_cad_worker.py")
_REMEDY = "Export the hull's shell alone, or export it as an STL or OBJ mesh."


def read_cad(file: CadFile, notes: Notes) -> Source:
    """The triangles are in the file's own unit, as --ap and --centreplane are."""
    if importlib.util.find_spec("cascadio") is None:
        raise UnusableError(
            f"reading {file.format} needs wakedb's extra 'cad'. Add it with "
            "`pip install 'wakedb[cad]'` where wakedb is installed, or export an STL or OBJ mesh."
        )
    faces = _mesh(file)
    if not faces:
        raise UnusableError(
            f"no surface could be read from this {file.format} file: it is damaged, or holds "
            "only curves and points. Export the hull as surfaces or a solid."
        )
    unit, metres = file.unit or ("metres", 1.0)
    parts = defaultdict(list)
    for name, triangles in faces:
        parts[name].append(triangles / metres)
    source = from_parts(file.format, {k: np.concatenate(v) for k, v in parts.items()}, notes)
    if file.unit:
        notes.say(f"The file gives its lengths in {unit}.")
    else:
        notes.warn("The file gives no usual unit of length; its coordinates were put in metres.")
    if len(faces) < file.faces:
        notes.doubt = f"Only {len(faces):,} of the file's {file.faces:,} faces could be meshed."
        notes.warn(notes.doubt)
    if file.hidden:
        notes.warn(
            f"Hidden surfaces ({file.hidden:,}) were read with the rest. If they are not part of "
            "the hull, delete them and export it again."
        )
    return replace(source, unit=metres, scale=(metres, f"the file is at full size, in {unit}"))


def _mesh(file: CadFile) -> list[tuple[str, Floats]]:
    """Each face's part and its triangles, in metres."""
    with tempfile.TemporaryDirectory(prefix="wakedb-") as folder:
        source, target = Path(folder, "hull"), Path(folder, "faces.npz")
        source.write_bytes(file.data)
        _run_worker(file.format, source, target)
        with np.load(target, allow_pickle=False) as saved:
            names, counts = saved["names"].tolist(), saved["counts"]
            if not names:
                return []
            check_count(int(counts.sum()))
            triangles = saved["triangles"]
    if not np.isfinite(triangles).all():
        raise UnusableError(f"its surfaces have coordinates that are not finite. {_REMEDY}")
    return list(zip(names, np.split(triangles, np.cumsum(counts)[:-1]), strict=True))


def _run_worker(format: str, source: Path, target: Path) -> None:
    arguments = [str(source), format.lower(), str(target), str(MAX_SECONDS + 10), str(SAG)]
    log = source.with_name("log")
    try:
        with log.open("wb") as errors:
            code = subprocess.run(
                [sys.executable, "-P", _WORKER, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "TMPDIR": str(source.parent)},
                timeout=MAX_SECONDS,
                check=False,
            ).returncode
    except subprocess.TimeoutExpired:
        raise UnusableError(
            f"meshing it took over {MAX_SECONDS:g} s, the limit. {_REMEDY}"
        ) from None
    if not code:
        return
    said = log.read_bytes()[-2000:].decode(errors="replace").strip().rpartition("\n")[2][:200]
    if re.match("ImportError|ModuleNotFoundError", said):
        raise WakedbError(f"The CAD reader does not load ({said}). Install 'wakedb[cad]' again.")
    raise UnusableError(
        f"the CAD kernel failed on this {format} file ({said or f'exit code {code}'}). {_REMEDY}"
    )
