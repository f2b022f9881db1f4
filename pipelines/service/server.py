"""Runs the service until it is told to stop."""

import os
import socket
from collections.abc import Callable
from pathlib import Path

import uvicorn

from pipelines.service._guard import check_access
from pipelines.service._jobs import sole_service
from wakedb.errors import InputError
from wakedb.store import Store

_MOST_WORKERS = 4


def serve(
    home: Path | None,
    *,
    host: str,
    port: int,
    token: str | None,
    workers: int | None,
    ready: Callable[[str, Path], None],
) -> None:
    """`ready` gets the URL and the workspace, once requests are being answered."""
    check_access(host, token)
    with _listen(host, port) as listener:
        folder = Store(home).home
        with sole_service(folder):
            from pipelines.service._app import build_app

            url = _url(listener)
            app = build_app(
                folder, token=token, workers=workers or _cores(), ready=lambda: ready(url, folder)
            )
            config = uvicorn.Config(
                app,
                loop="asyncio",
                lifespan="on",
                ws="none",
                log_level="warning",
                access_log=False,
                proxy_headers=False,
                server_header=False,
                timeout_keep_alive=75,
                timeout_graceful_shutdown=5,
            )
            uvicorn.Server(config).run([listener])


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_WORKERS)


def _listen(host: str, port: int) -> socket.socket:
    address = "127.0.0.1" if host.lower() == "localhost" else host
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        listener = socket.create_server((address, port), family=family)
    except (OSError, UnicodeError, TypeError) as error:
        raise InputError(
            f"Cannot listen on {host}, port {port} ({error}). Choose another --port or --host."
        ) from error
    # Otherwise an answer's body waits 40 ms for the client to acknowledge its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _url(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    if address in ("0.0.0.0", "::"):
        address = socket.gethostname()
    return f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"
