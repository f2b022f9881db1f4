"""What the service refuses, and how it says so."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Limits:
    """`GET /api/health` states these."""

    upload_bytes: int = 25_000_000
    hull_upload_bytes: int = 300_000_000
    json_bytes: int = 1_000_000
    unpacked_bytes: int = 2_000_000_000
    unpacked_files: int = 50_000
    queued_jobs: int = 16
    running_jobs: int = 2
    kept_jobs: int = 200
    waiting_queries: int = 200
    query_seconds: float = 120.0


LIMITS = Limits()


class Refusal(Exception):
    """A request that cannot be met. `field` names the input at fault, if one is."""

    def __init__(self, status: int, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.status, self.field = status, field
