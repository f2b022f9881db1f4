"""From results and errors to what a client is sent."""

import json
import os
import re
import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic_core import to_json

from pipelines.service._limits import Refusal
from wakedb.errors import InputError, WakedbError

JSON = "application/json"


@dataclass(frozen=True)
class Answer:
    status: int
    body: bytes


def encode(value: object) -> bytes:
    """Strict JSON has no NaN, so an unknown number becomes null."""
    return to_json(value, inf_nan_mode="null", fallback=lambda array: array.tolist())


def error_answer(status: int, message: str, field: str | None = None) -> Answer:
    # ASCII, since the message may quote text that is not valid Unicode.
    return Answer(status, json.dumps({"error": message, "field": field}).encode())


def without_folder(value: Any, folder: Path) -> Any:
    """The user knows each file by its own name, not by where a request kept it."""
    if isinstance(value, str):
        if str(folder) not in value:
            return value
        below = r"(/in/[^/]+|/out|/unpacked)?/?".replace("/", re.escape(os.sep))
        return re.sub(re.escape(str(folder)) + below, "", value)
    if isinstance(value, Mapping):
        return {key: without_folder(item, folder) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [without_folder(item, folder) for item in value]
    return value


def failure(error: Exception, folder: Path) -> Answer:
    """Call it while handling the error: what was not foreseen is logged with its traceback."""
    status, message, field = 422, str(error), None
    if isinstance(error, Refusal):
        status, field = error.status, error.field
    elif isinstance(error, InputError):
        upload = re.match(re.escape(str(folder / "in")) + r"[\\/](\w+)", message)
        field = upload[1] if upload else None
    elif isinstance(error, WakedbError):
        status = 409
    elif isinstance(error, OSError):
        status, message = 503, f"The service cannot read or write its files: {error}"
    elif isinstance(error, ValueError | ArithmeticError):
        traceback.print_exc()
        message = f"The calculation failed on these inputs ({error}). Check them and their units."
    else:
        traceback.print_exc()
        status, message = 500, f"wakedb failed ({type(error).__name__}). Its log says where."
    return error_answer(status, without_folder(message, folder), field)
