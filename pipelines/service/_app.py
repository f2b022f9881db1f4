"""The application: its routes, its page, and how errors are answered."""

import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp

from pipelines.service._answers import JSON, error_answer
from pipelines.service._catalogue_routes import add_catalogue_routes
from pipelines.service._command_routes import add_command_routes
from pipelines.service._guard import Guard
from pipelines.service._job_routes import add_job_routes
from pipelines.service._jobs import Jobs
from pipelines.service._limits import LIMITS, Refusal
from pipelines.service._pool import Pool
from pipelines.service._requests import invalid
from pipelines.service._routing import Scratch, Services
from pipelines.service._schemas import Health
from wakedb import __version__

_STATIC = Path(__file__).parent / "static"
# Not left to the system's table, which on Windows can call a script plain text.
_KINDS = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
_COMMAND_WORKERS = 2


def build_app(home: Path, *, token: str | None, workers: int, ready: Callable[[], None]) -> ASGIApp:
    """`ready` is called once the workers are warm."""
    services = Services(
        scratch=Scratch(home / "jobs" / "queries"),
        queries=Pool(home, workers),
        commands=Pool(home, _COMMAND_WORKERS),
        jobs=Jobs(home),
    )

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        await services.queries.warm_up()
        for job in services.jobs.resume():
            print(f"Warning: the {job.kind} job {job.id} was interrupted.", file=sys.stderr)
        ready()
        yield
        await services.jobs.close()
        await services.queries.close()
        await services.commands.close()

    app = FastAPI(
        title="wakedb",
        version=__version__,
        description="A route's fields are its command's options, with underscores for hyphens.",
        lifespan=lifespan,
        docs_url=None,  # FastAPI's own pages load from a CDN.
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        exception_handlers=dict.fromkeys(
            (Refusal, RequestValidationError, HTTPException, OSError), _refuse
        ),
    )

    @app.get("/api/health", summary="Whether the service is up, and its limits", tags=["Service"])
    async def health() -> Health:
        return Health(status="ok", version=__version__, limits=LIMITS)

    add_command_routes(app, services)
    add_catalogue_routes(app, services)
    add_job_routes(app, services.jobs)
    _add_page(app)
    return Guard(app, token=token)


def _add_page(app: FastAPI) -> None:
    files = {path.name: path for path in _STATIC.iterdir() if path.suffix in _KINDS}

    @app.get("/static/{name}", include_in_schema=False)
    async def static(name: str) -> Response:
        if name not in files:
            raise HTTPException(404)
        return Response(files[name].read_bytes(), media_type=_KINDS[files[name].suffix])

    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def page() -> Response:
        return await static("index.html")

    @app.get("/docs", include_in_schema=False)
    async def docs() -> Response:
        return RedirectResponse("/#api")


async def _refuse(request: Request, error: Exception) -> Response:
    headers = None
    if isinstance(error, RequestValidationError):
        error = invalid(error.errors())
    if isinstance(error, Refusal):
        answer = error_answer(error.status, str(error), error.field)
        headers = {"Retry-After": "5"} if error.status == 429 else None
    elif isinstance(error, HTTPException):
        hint = " /docs lists the routes." * (error.status_code in (404, 405))
        answer = error_answer(error.status_code, f"{str(error.detail).rstrip('.')}.{hint}")
        headers = dict(error.headers or {})
    else:
        answer = error_answer(503, f"The service cannot read or write its files: {error}")
    return Response(answer.body, answer.status, headers, JSON)
