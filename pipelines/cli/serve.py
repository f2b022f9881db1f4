"""`wakedb serve`: the web page and the HTTP API."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.console import HomeOption, JsonFlag, emit


def command(
    *,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any but loopback needs a token.")
    ] = "127.0.0.1",
    token: Annotated[
        str | None, typer.Option(envvar="WAKEDB_TOKEN", help="The secret that clients must send.")
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, max=64, help="Processes that design (default: one a core, up to 4)."),
    ] = None,
    home: HomeOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Serve the web page and the HTTP API, until Ctrl+C."""
    from pipelines.service.server import serve

    def announce(url: str, workspace: Path) -> None:
        lines = [f"Serving {workspace} at {url}", f"The API is at {url}/docs. Ctrl+C stops it."]
        emit({"url": url, "workspace": workspace}, lines, as_json=as_json)
        sys.stdout.flush()

    with suppress(KeyboardInterrupt):
        serve(home, host=host, port=port, token=token, workers=workers, ready=announce)
