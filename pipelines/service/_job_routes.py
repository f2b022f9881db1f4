"""The routes that follow, cancel and retry jobs."""

from typing import Any

from fastapi import FastAPI, Response

from pipelines.service import _schemas as schemas
from pipelines.service._calls import files_written
from pipelines.service._jobs import Jobs
from pipelines.service._limits import Refusal
from pipelines.service._routing import answers, download


def add_job_routes(app: FastAPI, jobs: Jobs) -> None:
    refused: dict[int | str, dict[str, Any]] = {"4XX": answers(schemas.Job)["4XX"]}
    shared: dict[str, Any] = {"tags": ["Jobs"], "responses": refused}

    @app.get("/api/jobs", summary="Every job, newest first", **shared)
    async def list_jobs() -> schemas.JobList:
        described = (jobs.describe(job, with_result=False) for job in jobs.newest_first())
        return schemas.JobList(jobs=[schemas.Job(**each) for each in described])

    @app.get("/api/jobs/{id}", summary="A job's progress, or its result", **shared)
    async def show_job(id: str) -> schemas.Job:
        return schemas.Job(**jobs.describe(jobs.find(id)))

    @app.get("/api/jobs/{id}/files/{name}", summary="A file that the job wrote", **shared)
    async def job_file(id: str, name: str) -> Response:
        folder = jobs.folder(jobs.find(id).id)
        if name not in files_written(folder):
            raise Refusal(404, f"The job has no file {name!r}. Its `files` lists them.")
        return download((folder / "out" / name).read_bytes(), name)

    @app.post("/api/jobs/{id}/cancel", summary="Stop a job and all its processes", **shared)
    async def cancel_job(id: str) -> schemas.Job:
        await jobs.cancel(job := jobs.find(id))
        return schemas.Job(**jobs.describe(job))

    @app.post("/api/jobs/{id}/retry", summary="Queue an unfinished job again", **shared)
    async def retry_job(id: str) -> schemas.Job:
        jobs.retry(job := jobs.find(id))
        return schemas.Job(**jobs.describe(job))

    @app.delete("/api/jobs/{id}", summary="Forget a job and its files", status_code=204, **shared)
    async def remove_job(id: str) -> None:
        jobs.remove(jobs.find(id))
