"""Installs the last commit outside the checkout, from a wheel and from a git URL, and uses it.

Each copy runs in a folder that has its own `models.py`, `pipelines.py` and `solvers.py`, with
every address but loopback refused. The dependencies are this environment's; only the build fetches
anything. `python -m benchmarks.validate_install [wheel] [git]`
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
import time
import urllib.request
import venv
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.figures import finish, show

_ROOT = Path(__file__).resolve().parents[1]
_PACKAGES = ("wakedb", "models", "pipelines", "solvers")
_SHIP = "--lpp 320 --beam 58 --draught 20.8 --cb 0.81 --diameter 9.86 --speed-kn 15.5"
_DECOY = "open('TRESPASS', 'a').write(f'{__file__} was imported\\n')\n"
_OFFLINE = """
import sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.sendto", "socket.getaddrinfo"):
        place = arguments[0] if event.endswith("info") else arguments[1]
        host = place[0] if isinstance(place, tuple) else place if event.endswith("info") else None
        if host not in (None, "127.0.0.1", "::1", "localhost"):
            open({log!r}, "a").write(f"{{host}} was asked for\\n")
            raise OSError("offline")

sys.addaudithook(refuse)
"""
_SCRIPT = """
import sys, models.blending, pipelines.design, solvers.series, wakedb.store
for name in ("wakedb", "models", "pipelines", "solvers"):
    assert sys.modules[name].__file__.startswith(sys.prefix), name
print("{}")
"""


def _run(*command: object, cwd: Path, environment: dict[str, str] | None = None) -> str:
    words = [str(word) for word in command]
    run = subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True)
    if run.returncode:
        raise RuntimeError(f"{' '.join(words)} exited {run.returncode}: {run.stderr[-1500:]}")
    return run.stdout


class _Copy:
    """An environment with wakedb installed from `source`, and a user's folder to run it in."""

    def __init__(self, folder: Path, source: str) -> None:
        venv.create(folder / "env", symlinks=True)
        self.bin, self.work = folder / "env" / "bin", folder / "work"
        (site,) = (folder / "env").glob("lib/python*/site-packages")
        # A plain path: the .pth files in it, which make the checkout importable, are not run.
        (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
        options = ["--no-deps", "--ignore-installed", "--no-compile", "--no-cache-dir"]
        _run(self.bin / "python", "-m", "pip", "install", *options, source, cwd=folder)

        self.work.mkdir()
        (site / "offline.py").write_text(_OFFLINE.format(log=str(self.work / "TRESPASS")))
        (site / "offline.pth").write_text("import offline")
        for name in _PACKAGES[1:]:
            (self.work / f"{name}.py").write_text(_DECOY)
        (self.work / "script.py").write_text(_SCRIPT)
        shutil.copy(_ROOT / "examples" / "target_wake.csv", self.work / "target.csv")
        self.environment = {key: os.environ[key] for key in os.environ if key[:6] != "PYTHON"}
        self.environment["WAKEDB_HOME"] = str(folder / "home")

    def answer(self, line: str) -> Any:
        program, *arguments = line.split()
        command = [self.bin / program, *arguments]
        return json.loads(_run(*command, cwd=self.work, environment=self.environment))

    def design(self, program: str = "wakedb") -> None:
        shutil.rmtree(self.work / "design", ignore_errors=True)
        result = self.answer(f"{program} design target.csv --family tanker --out design --json")
        assert result["surrogate_version"] == 0, "the shipped surrogate was not used"
        assert (self.work / "design" / "report.html").stat().st_size

    def retrofit(self) -> None:
        assert self.answer(f"wakedb retrofit {_SHIP} --out retrofit --json")["hulls_used"]
        assert (self.work / "retrofit" / "report.html").stat().st_size

    def serve(self) -> None:
        command = [str(self.bin / "wakedb"), "serve", "--port", "0", "--workers", "1", "--json"]
        with subprocess.Popen(
            command, cwd=self.work, env=self.environment, stdout=subprocess.PIPE
        ) as service:
            try:
                assert service.stdout
                self._use_service(json.loads(service.stdout.readline())["url"])
            finally:
                service.send_signal(signal.SIGINT)

    def _use_service(self, url: str) -> None:
        """A query runs in a worker process, and a job in a process of its own."""
        assert json.loads(_ask(f"{url}/api/health"))
        assert b"<script" in _ask(url)
        target = (self.work / "target.csv").read_bytes()
        assert json.loads(_ask(f"{url}/api/design", 'name="target"; filename="t.csv"', target))[
            "neighbours"
        ]
        job = json.loads(_ask(f"{url}/api/train", 'name="family"', b"no-such-family"))
        deadline = time.monotonic() + 120
        while job["state"] in ("queued", "running") and time.monotonic() < deadline:
            time.sleep(0.3)
            job = json.loads(_ask(f"{url}/api/jobs/{job['id']}"))
        # To say so, the job has had to import the training code and open the workspace.
        assert "There is no family" in str(job["error"]), job


def _ask(url: str, field: str = "", value: bytes = b"") -> bytes:
    request = urllib.request.Request(url)
    if field:
        head = f"--cut\r\nContent-Disposition: form-data; {field}\r\n\r\n"
        request.data = head.encode() + value + b"\r\n--cut--\r\n"
        request.add_header("Content-Type", "multipart/form-data; boundary=cut")
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(request, timeout=120) as response:
        return bytes(response.read())


def _wheel(folder: Path) -> str:
    _run("git", "clone", "--quiet", _ROOT, "source", cwd=folder)
    _run(sys.executable, "-m", "pip", "wheel", "--no-deps", "./source", cwd=folder)
    (wheel,) = folder.glob("*.whl")
    tracked = _run("git", "ls-files", *_PACKAGES, cwd=folder / "source").splitlines()
    with zipfile.ZipFile(wheel) as archive:
        missing = set(tracked).difference(archive.namelist())
    show("Wheel: size, MB", wheel.stat().st_size / 1e6)
    show(" ".join(["Wheel: files of the packages that it lacks", *missing]), len(missing), high=0)
    return str(wheel)


def _check(label: str, copy: _Copy) -> None:
    uses: dict[str, Callable[[], object]] = {
        "wakedb design": copy.design,
        "python -m wakedb design": lambda: copy.design("python -m wakedb"),
        "wakedb retrofit": copy.retrofit,
        "wakedb serve, its worker and a job": copy.serve,
        "python -P script.py": lambda: copy.answer("python -P script.py"),
    }
    for name, use in uses.items():
        failed = 0
        try:
            use()
        except (AssertionError, RuntimeError, OSError, ValueError, KeyError) as error:
            failed = 1
            print(f"{name}: {error!r}", file=sys.stderr)
        show(f"From {label}: {name}, failures", failed, high=0)
    log = copy.work / "TRESPASS"
    trespasses = log.read_text().splitlines() if log.exists() else []
    show(f"From {label}: user's modules imported, or hosts asked for", len(trespasses), high=0)
    sys.stderr.writelines(f"{line}\n" for line in trespasses)


def main() -> None:
    for label in sys.argv[1:] or ["wheel", "git"]:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name).resolve()
            source = _wheel(folder) if label == "wheel" else f"git+{_ROOT.as_uri()}"
            _check(label, _Copy(folder, source))
    finish()


if __name__ == "__main__":
    main()
