"""What the routes share."""

import json
import mimetypes
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pydantic import BaseModel
from starlette.responses import Response

from pipelines.service._answers import JSON, Answer
from pipelines.service._jobs import Jobs
from pipelines.service._limits import Refusal
from pipelines.service._pool import Pool
from pipelines.service._schemas import Problem


class Scratch:
    """Folders for queries' files. They are reused, since removing one can take milliseconds."""

    def __init__(self, within: Path) -> None:
        self._within = within
        self._free: list[Path] = []

    @contextmanager
    def folder(self) -> Iterator[Path]:
        folder = self._free.pop() if self._free else self._within / secrets.token_hex(8)
        folder.mkdir(parents=True, exist_ok=True)
        try:
            yield folder
        finally:
            with suppress(OSError):  # Then it is not used again.
                for parent, _, names in os.walk(folder):
                    for name in names:
                        Path(parent, name).unlink()
                self._free.append(folder)


@dataclass(frozen=True, kw_only=True)
class Services:
    """Whole commands have their own workers, so that none holds up a design."""

    scratch: Scratch
    queries: Pool
    commands: Pool
    jobs: Jobs


def answers(model: type[BaseModel], status: int = 200) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": model}, "4XX": {"model": Problem, "description": "Refused"}}


def succeeded(answer: Answer) -> bytes:
    if answer.status != 200:
        problem = json.loads(answer.body)
        raise Refusal(answer.status, problem["error"], problem["field"])
    return answer.body


def respond(answer: Answer, file: str | None = None) -> Response:
    body = succeeded(answer)
    return Response(body, media_type=JSON) if file is None else download(body, file)


def download(content: bytes, name: str) -> Response:
    kind = mimetypes.guess_type(name)[0] if name.endswith((".csv", ".html", ".zip")) else None
    attachment = {"Content-Disposition": f'attachment; filename="{quote(name)}"'}
    return Response(content, headers=attachment, media_type=kind or "application/octet-stream")
