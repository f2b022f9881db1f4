"""Starting the service's own processes, and ending them with all their children."""

import asyncio
import os
import signal
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress
from pathlib import Path
from typing import Any

# The processes already share the cores among them.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


async def start_module(module: str, *arguments: Path, **streams: Any) -> Process:
    """Its standard input closes when the service ends, however that happens."""
    environment = _ONE_THREAD | dict(os.environ) | {"PYTHONIOENCODING": "utf-8:replace"}
    environment.pop("WAKEDB_TOKEN", None)
    return await asyncio.create_subprocess_exec(
        sys.executable,
        "-P",  # A `models.py` in the current folder must not be imported.
        "-m",
        f"pipelines.service.{module}",
        *arguments,
        stdin=PIPE,
        env=environment,
        start_new_session=True,
        **streams,
    )


def end_group(leader: int, *, gently: bool = False) -> None:
    with suppress(ProcessLookupError, PermissionError):
        if sys.platform == "win32":
            with suppress(OSError):
                os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGTERM if gently else signal.SIGKILL)
