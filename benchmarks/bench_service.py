"""Latency of design requests from 4 clients, alone and beside a retrain and an `add`.

`--short` only shows that the script works.
"""

import http.client
import itertools
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import httpx
import numpy as np
import psutil

from benchmarks.figures import finish, show
from benchmarks.serving import WAKEDB, Service
from pipelines.exporting import export_entries
from wakedb.formats.wakes import write_wake
from wakedb.store import Store
from wakedb.wake import Wake

_CLIENTS = 4
_TARGETS = 100
_FAMILY = "tanker"

_Request = tuple[bytes, dict[str, str]]


def _targets(store: Store, folder: Path) -> list[bytes]:
    """Each mixes two stored wakes of a family, so that no request is a mere look-up."""
    random, files = np.random.default_rng(0), []
    families = itertools.cycle(each.name for each in store.families())
    for family in itertools.islice(families, _TARGETS):
        first, second = store.wakes(random.choice(store.ids(family), 2, replace=False).tolist())
        write_wake(Wake.from_vector(0.7 * first + 0.3 * second), folder / "target.csv")
        files.append((folder / "target.csv").read_bytes())
    return files


def _request(file: bytes) -> _Request:
    built = httpx.Request("POST", "http://localhost", files={"target": ("target.csv", file)})
    return built.read(), {"Content-Type": built.headers["Content-Type"]}


def _load(url: str, requests: list[_Request], done: Callable[[], bool]) -> tuple[np.ndarray, int]:
    """Each client sends its next request as soon as it has an answer. Gives ms, and failures."""

    def client(number: int) -> list[tuple[float, int]]:
        connection, answers = http.client.HTTPConnection(url.removeprefix("http://")), []
        for body, headers in itertools.cycle(requests[number::_CLIENTS]):
            start = time.perf_counter()
            connection.request("POST", "/api/design", body, headers)
            response = connection.getresponse()
            response.read()
            answers.append((1000 * (time.perf_counter() - start), response.status))
            if done():
                break
        connection.close()
        return answers

    with ThreadPoolExecutor(_CLIENTS) as pool:
        answers = np.concatenate(list(pool.map(client, range(_CLIENTS))))
    return answers[:, 0], int(np.sum(answers[:, 1] != 200))


def _after(seconds: float) -> Callable[[], bool]:
    end = time.monotonic() + seconds
    return lambda: time.monotonic() > end


def _cpu_seconds(service: Service) -> np.ndarray:
    """Of the server's own process, and of its workers."""
    groups = [psutil.Process(service.process.pid)], service.descendants()
    return np.array([sum(sum(each.cpu_times()[:2]) for each in group) for group in groups])


def _alone(service: Service, name: str, files: list[bytes], seconds: float) -> None:
    before = _cpu_seconds(service)
    times, failures = _load(service.url, list(map(_request, files)), _after(seconds))
    server, workers = 1000 * (_cpu_seconds(service) - before) / len(times)
    show(f"Design request, {name}: requests", len(times))
    show(f"Design request, {name}: median, ms", float(np.median(times)))
    show(f"Design request, {name}: 95th percentile, ms", np.percentile(times, 95), high=100)
    show(f"Design request, {name}: CPU time in the server, ms", server)
    show(f"Design request, {name}: CPU time in a worker, ms", workers)
    show(f"Design request, {name}: failures", failures, high=0)


def _folder_to_add(store: Store, folder: Path) -> Path:
    """Stored hulls with their wakes changed a little, as a family of their own."""
    other = Store(folder / "other", load_catalogue=False)
    entries = [
        replace(entry, id=f"new-{entry.id}", family="new", wake=Wake(1.01 * entry.wake.velocity))
        for entry in map(store.entry, store.ids(_FAMILY)[:5])
    ]
    other.add(entries, families=[replace(store.family(_FAMILY), name="new")])
    return export_entries(other, other.ids(), folder / "export")


def _beside_writers(service: Service, files: list[bytes], manifest: Path, seconds: float) -> None:
    job = service.client.post("/api/train", data={"family": _FAMILY}).json()["id"]
    command = [*WAKEDB, "add", str(manifest), f"--home={service.home}"]
    late = _after(seconds)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as adding:
        times, failures = _load(
            service.url, list(map(_request, files)), lambda: late() and adding.poll() is not None
        )
    state = service.client.post(f"/api/jobs/{job}/cancel").json()["state"]
    name = "Beside a retrain and an add"
    show(f"{name}: requests", len(times))
    show(f"{name}: 95th percentile, ms", np.percentile(times, 95))
    show(f"{name}: failed requests", failures, high=0)
    show(f"{name}: failed writers", (state == "failed") + bool(adding.returncode), high=0)


def main() -> None:
    share = 0.2 if "--short" in sys.argv else 1.0
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        store = Store(folder / "home")
        show("Hulls in the catalogue", len(store.ids()))
        files, manifest = _targets(store, folder), _folder_to_add(store, folder)
        start = time.perf_counter()
        with Service(folder) as service:
            show("Start of the service, s", time.perf_counter() - start)
            _alone(service, "plain CSV", files, 10 * share)
            semicolons = [file.replace(b",", b";").replace(b".", b",") for file in files]
            _alone(service, "decimal commas", semicolons, 5 * share)
            processes = [psutil.Process(service.process.pid), *service.descendants()]
            memory = sum(each.memory_info().rss for each in processes)
            show("Memory of the service and its workers, MB", memory / 1e6)
            _beside_writers(service, files, manifest, 20 * share)
    finish()


if __name__ == "__main__":
    main()
