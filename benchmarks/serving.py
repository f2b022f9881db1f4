"""A real `wakedb serve` on a free loopback port, for benchmarks and tests."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import httpx
import psutil

WAKEDB = [sys.executable, "-P", "-c", "from pipelines.cli.main import main; main()"]

_Value = TypeVar("_Value")
_PATIENCE_S = 300


def wait_for(look: Callable[[], _Value | None], *, every_s: float = 0.1) -> _Value:
    deadline = time.monotonic() + _PATIENCE_S
    while not (found := look()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Nothing came of {look} in {_PATIENCE_S} s.")
        time.sleep(every_s)
    return found


def has_ended(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


class Service:
    """Runs in `folder`, with its workspace and its log there."""

    def __init__(self, folder: Path, *options: str, token: str | None = None) -> None:
        self.folder, self.home, self.log = folder, folder / "home", folder / "service.log"
        self._options, self._token = options, token

    def start(self) -> None:
        environment = {key: value for key, value in os.environ.items() if "MLFLOW" not in key}
        environment["WAKEDB_TOKEN"] = self._token or ""
        command = [*WAKEDB, "serve", "--port=0", f"--home={self.home}", "--json", *self._options]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                command, cwd=self.folder, env=environment, stdout=subprocess.PIPE, stderr=log
            )
        assert self.process.stdout
        with self.process.stdout as printed:
            self.url = json.loads(printed.readline() or "{}").get("url")
        if not self.url:
            raise RuntimeError(f"The service did not start:\n{self.log.read_text()}")
        self.client = self.new_client()

    def new_client(self) -> httpx.Client:
        headers = {"Authorization": f"Bearer {self._token}"} if self._token else {}
        return httpx.Client(
            base_url=self.url, headers=headers, timeout=_PATIENCE_S, trust_env=False, verify=False
        )

    def descendants(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)

    def stop(self, *, kill: bool = False) -> None:
        """Ends only the service's own process, and waits for the others to follow by themselves."""
        others = self.descendants()
        self.process.kill() if kill else self.process.terminate()
        self.process.wait()
        self.client.close()
        wait_for(lambda: all(map(has_ended, others)))

    def job(self, id_: str) -> dict[str, Any]:
        return self.client.get(f"/api/jobs/{id_}").json()

    def finished(self, id_: str) -> dict[str, Any]:
        return wait_for(lambda: (job := self.job(id_))["ended"] and job, every_s=0.3)

    def __enter__(self) -> "Service":
        self.start()
        return self

    def __exit__(self, *error: object) -> None:
        if self.process.poll() is None:
            self.stop()
