"""From a request to checked fields and saved uploads, within the limits on size."""

import difflib
import json
import os
import re
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.requests import ClientDisconnect, Request
from starlette.types import Message

from pipelines.service._calls import Upload, upload_path
from pipelines.service._forms import Form
from pipelines.service._limits import LIMITS, Refusal

_FORM_BYTES = 100_000  # Room for the other fields beside a file that is at its limit.
_SMALL_BYTES = 1_000_000
_LONGEST_NAME_BYTES = 200
_PROBLEMS = {
    "missing": "It is needed.",
    "finite_number": "Give a finite number.",
    "float_parsing": "Give a number, with a point for decimals.",
    "int_parsing": "Give a whole number.",
    "string_pattern_mismatch": "Remove the control character in it.",
}


async def receive_form(
    request: Request, form: Form, folder: Path, *, most_bytes: int, durable: bool = False
) -> tuple[BaseModel, list[Upload]]:
    """Fields may come in the URL's query, and in a form or a JSON object."""
    kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    limited = _limited(request, most_bytes if kind == "multipart/form-data" else LIMITS.json_bytes)
    try:
        pairs = [*request.query_params.multi_items(), *await _body(limited, kind)]
        given = _validated(form, _gathered(form, pairs))
        uploads = []
        for field in form.files:
            if file := getattr(given, field):
                name = _plain_name(file.filename or "") or field
                uploads.append(Upload(field=field, name=name, flag=form.options[field].flag))
                if durable or file.size > _SMALL_BYTES:
                    await run_in_threadpool(_save, file, upload_path(folder, uploads[-1]), durable)
                else:
                    _save(file, upload_path(folder, uploads[-1]), durable)
        return given, uploads
    finally:
        await limited.close()


def _limited(request: Request, most_bytes: int) -> Request:
    """Refuses by the stated length at once, and counts, since a chunked body states none."""
    refusal = Refusal(
        413,
        f"The request is over this route's limit of {most_bytes / 1e6:g} MB. Send a smaller or "
        "gzipped file, or use the command line.",
    )
    room = most_bytes + _FORM_BYTES
    if int(request.headers.get("content-length", 0)) > room:
        raise refusal

    async def receive() -> Message:
        nonlocal room
        message = await request.receive()
        room -= len(message.get("body", b""))
        if room < 0:
            raise refusal
        return message

    return Request(request.scope, receive)


async def _body(request: Request, kind: str) -> Iterable[tuple[str, Any]]:
    try:
        if kind in ("multipart/form-data", "application/x-www-form-urlencoded"):
            return (await request.form(max_files=8, max_fields=2000)).multi_items()
        if not (body := await request.body()):
            return []
        if kind != "application/json":
            raise Refusal(415, "Send multipart/form-data, as `curl -F` does, or application/json.")
        if not isinstance(fields := json.loads(body), dict):
            raise Refusal(422, "Send one JSON object, with a key for each field.")
        return fields.items()
    except (ValueError, LookupError, RecursionError, ClientDisconnect) as error:
        raise Refusal(400, f"The request's body is not whole, valid {kind}.") from error


def _gathered(form: Form, pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        # This is how a browser sends a box or a file chooser that was left empty.
        if value in (None, "") or (
            isinstance(value, UploadFile) and not value.filename and not value.size
        ):
            continue
        if key in form.lists:
            fields.setdefault(key, []).extend(value if isinstance(value, list) else [value])
        elif key in fields:
            raise Refusal(422, f"{key[:80]}: it is given twice. Give it once.", key[:80])
        else:
            fields[key] = value
    return fields


def _validated(form: Form, fields: dict[str, Any]) -> BaseModel:
    for key in form.files:
        if key in fields and not isinstance(fields[key], UploadFile):
            hint = f"Send the file itself, as `curl -F {key}=@FILE` does"
            raise Refusal(422, f"{key}: this is text. {hint}; the service opens no path.", key)
    try:
        return form.model.model_validate(fields)
    except ValidationError as error:
        raise invalid(error.errors(), form.model.model_fields) from error


def invalid(errors: Iterable[Mapping[str, Any]], known: Iterable[str] = ()) -> Refusal:
    """Says what is wrong without echoing the value, which could be NaN or a whole file."""
    said = {}
    for error in list(errors)[:10]:
        names = [part for part in error["loc"] if isinstance(part, str)]
        field = names[-1][:80] if names else "request"
        said[field] = _PROBLEMS.get(error["type"], f"{error['msg']}.")
        if error["type"] == "extra_forbidden":
            alike = difflib.get_close_matches(field, list(known), 1)
            hint = f"Did you mean {alike[0]}?" if alike else "/docs lists those there are."
            said[field] = f"There is no such field. {hint}"
    message = " ".join(f"{field}: {text[0].lower()}{text[1:]}" for field, text in said.items())
    return Refusal(422, message, next(iter(said), None))


def _plain_name(name: str) -> str:
    """The file's own name, which messages quote and whose ending may tell its format."""
    last = re.split(r"[\\/:]", name)[-1]
    printable = "".join(each for each in last if each.isprintable()).strip()
    short = printable.encode()[-_LONGEST_NAME_BYTES:].decode(errors="ignore")
    return short if short.strip(".") else ""


def _save(file: UploadFile, path: Path, durable: bool) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as copy:
        shutil.copyfileobj(file.file, copy)
        if durable:
            copy.flush()
            os.fsync(copy.fileno())
