"""A POST route for each operation: a query that answers at once, or a job."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from fastapi import FastAPI, Request, Response
from pydantic import BaseModel

from pipelines.service import _schemas as schemas
from pipelines.service._answers import JSON, encode
from pipelines.service._calls import Upload
from pipelines.service._forms import Form
from pipelines.service._limits import Refusal
from pipelines.service._operations import OPERATIONS, Operation, most_bytes
from pipelines.service._requests import receive_form
from pipelines.service._routing import Services, answers, respond, succeeded


def add_command_routes(app: FastAPI, services: Services) -> None:
    for operation in OPERATIONS:
        form, status = operation.form(), 200 if operation.answer else 202
        handle = partial(_query if operation.answer else _job, services, operation, form)
        command = " ".join(["wakedb", *operation.words, *operation.fixed])
        app.post(
            f"/api/{operation.path}",
            operation_id=operation.path.replace("/", "_").replace("-", "_"),
            summary=operation.summary,
            description=f"As `{command}`." if operation.words else "Nearest first.",
            tags=["Queries" if operation.answer else "Long work"],
            status_code=status,
            responses=answers(operation.answer or schemas.Job, status),
            openapi_extra={"requestBody": _request_body(form)},
        )(_endpoint(handle, form))


def _request_body(form: Form) -> dict[str, Any]:
    schema = form.model.model_json_schema()
    for name, field in schema["properties"].items():
        if field.get("default", "") is None:
            del field["default"]
        if name in form.files:
            field["format"] = "binary"
    content = {"multipart/form-data": {"schema": schema}}
    needed = schema.get("required", [])
    if not set(form.files).intersection(needed):
        plain = {key: each for key, each in schema["properties"].items() if key not in form.files}
        content[JSON] = {"schema": schema | {"properties": plain}}
    return {"required": bool(needed), "content": content}


def _endpoint(
    handle: Callable[[Request], Awaitable[Response]], form: Form
) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        try:
            return await handle(request)
        except Refusal as refusal:
            refusal.field = refusal.field or form.field_named_in(str(refusal))
            raise

    return endpoint


async def _query(
    services: Services, operation: Operation, form: Form, request: Request
) -> Response:
    with services.scratch.folder() as folder:
        given, uploads = await receive_form(request, form, folder, most_bytes=most_bytes(form))
        file, drawing = getattr(given, "file", None), getattr(given, "drawing", False)
        if operation.query and file is None:
            arguments = {"values": form.values(given), "target": uploads[0], "drawing": drawing}
            return respond(await services.queries.ask(operation.query, folder, **arguments))
        with_files = bool(operation.needs_out or file or drawing)
        call = form.call(operation.words, given, uploads, with_files=with_files)
        return respond(await services.commands.ask("command", folder, call=call, file=file), file)


async def _job(services: Services, operation: Operation, form: Form, request: Request) -> Response:
    jobs = services.jobs
    with jobs.place_in_queue() as id_:
        folder = jobs.folder(id_)
        given, uploads = await receive_form(
            request, form, folder, most_bytes=most_bytes(form), durable=True
        )
        _check_together(operation, given.model_fields_set)
        for upload in uploads:
            if upload["field"] == "archive":
                succeeded(await services.queries.ask("check_archive", folder, archive=upload))
        call = form.call(operation.words, given, uploads, with_files=True)
        call["options"] += operation.fixed
        job = jobs.submit(id_, kind=operation.path, call=call, inputs=_inputs(given, uploads))
    location = {"Location": f"/api/jobs/{job.id}"}
    return Response(encode(jobs.describe(job)), 202, location, JSON)


def _check_together(operation: Operation, given: set[str]) -> None:
    # The command would take a lone file for a manifest, and open the paths that it lists.
    files = given & {"hull", "wake", "archive"}
    if operation.path == "add" and files not in ({"hull", "wake"}, {"archive"}):
        field = "archive" if "archive" in files else "wake" if "hull" in files else "hull"
        raise Refusal(422, "Send both a hull and its wake, or an archive alone.", field)
    if {"pressure", "pressure_file"} <= given:
        raise Refusal(422, "Give pressure or pressure_file, not both.", "pressure")


def _inputs(given: BaseModel, uploads: list[Upload]) -> dict[str, Any]:
    values = {key: value for key, value in given if key in given.model_fields_set}
    return values | {upload["field"]: upload["name"] for upload in uploads}
