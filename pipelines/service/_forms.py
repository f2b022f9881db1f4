"""A route's typed fields, made from the options of the command that it runs."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import typer
from fastapi import UploadFile
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, create_model

from pipelines.service._calls import Call, Upload

Text = Annotated[str, Field(max_length=2000, pattern=r"^[^\x00-\x08\x0b\x0c\x0e-\x1f\x7f]*$")]

_SCALARS: dict[object, Any] = {
    bool: bool,
    int: Annotated[int, Field(ge=-1_000_000, le=1_000_000)],
    float: Annotated[float, Field(ge=-1e12, le=1e12, allow_inf_nan=False)],
    Path: UploadFile,
}
# A command could take any other text for a path, so only these text options are offered.
_PLAIN_TEXTS = frozenset(
    (
        *("family", "entry", "exclude", "id", "name", "notes", "source", "ship_type", "type"),
        *("bow", "up", "columns", "sheet", "j", "j_range", "fix", "unknowns", "point", "speeds_kn"),
        "wake_point",
    )
)
_OF_THE_SERVICE = ("home", "out", "json")


@dataclass(frozen=True, kw_only=True)
class Option:
    """`parameter` is the command's own name for it. With no `flag` it is a positional argument."""

    parameter: str
    kind: Any
    help: str
    flag: str | None = None
    negative: str | None = None
    default: Any = None
    required: bool = False


class Form:
    """`options` are by field name, which is the flag's with underscores."""

    def __init__(
        self,
        name: str,
        command: Callable[..., None],
        *,
        left_out: Iterable[str] = (),
        changed: Mapping[str, Option] | None = None,
        extras: Mapping[str, Any] | None = None,
    ) -> None:
        options = _options(command)
        self.takes_home, self.writes_files = "home" in options, "out" in options
        dropped = {*_OF_THE_SERVICE, *left_out}
        usable = {key: each for key, each in options.items() if key not in dropped and each.kind}
        self.options = dict(changed or {}) | {
            key: each for key, each in usable.items() if key not in (changed or {})
        }
        fields: dict[str, Any] = {
            key: (each.kind, Field(... if each.required else each.default, description=each.help))
            for key, each in self.options.items()
        }
        config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)
        self.model = create_model(name, __config__=config, **fields, **(extras or {}))
        self.lists = {key for key, each in self.options.items() if _is_list(each.kind)}
        self.files = [key for key, each in self.options.items() if each.kind is UploadFile]

    def values(self, given: BaseModel) -> dict[str, Any]:
        """Everything but the files, defaults included, by the command's own names."""
        plain = (key for key in self.options if key not in self.files)
        return {self.options[key].parameter: getattr(given, key) for key in plain}

    def call(
        self, words: list[str], given: BaseModel, uploads: list[Upload], *, with_files: bool
    ) -> Call:
        options = [
            argument
            for key, option in self.options.items()
            if key in given.model_fields_set and key not in self.files
            for argument in _arguments(option, getattr(given, key))
        ]
        return Call(
            words=words,
            options=options,
            uploads=uploads,
            takes_home=self.takes_home,
            writes_files=self.writes_files and with_files,
            drawing=getattr(given, "drawing", False),
        )

    def field_named_in(self, message: str) -> str | None:
        """The option that a command's message names first."""
        words = (word.strip(".,:;()`'\"") for word in message.split())
        fields = (word[2:].replace("-", "_") for word in words if word.startswith("--"))
        return next((field for field in fields if field in self.options), None)


def _arguments(option: Option, value: Any) -> list[str]:
    if isinstance(value, bool):
        flag = option.flag if value else option.negative
        return [flag] if flag else []
    if option.flag is None:  # Only a whole number, never text, is offered as an argument.
        return [f"{value:d}"]
    # Joined to its flag, so that no value can pass for another option.
    return [f"{option.flag}={each}" for each in (value if isinstance(value, list) else [value])]


def _options(command: Callable[..., None]) -> dict[str, Option]:
    app = typer.Typer(add_completion=False)
    app.command()(command)
    signature = inspect.signature(command, eval_str=True).parameters
    options = {}
    for each in typer.main.get_command(app).params:
        parameter = signature[str(each.name)]
        flag = next((name for name in each.opts if name.startswith("--")), None)
        key = flag[2:].replace("-", "_") if flag else parameter.name
        is_plain = key in _PLAIN_TEXTS or parameter.name.startswith("limits_")
        kind = _kind(parameter.annotation, is_plain=is_plain and flag is not None)
        default = None if each.required else parameter.default
        words = getattr(each, "help", None) or ""
        options[key] = Option(
            parameter=parameter.name,
            kind=kind,
            help=words + " LOW:HIGH, :HIGH, LOW:, one value or any." * _is_range(parameter.name),
            flag=flag,
            negative=next(iter(each.secondary_opts), None),
            default=default.value if isinstance(default, Enum) else default,
            required=each.required,
        )
    return options


def _is_range(parameter: str) -> bool:
    return parameter.startswith("limits_") and parameter != "limits_ship_type"


def _is_list(kind: Any) -> bool:
    return get_origin(kind) is list


def _kind(annotation: Any, *, is_plain: bool) -> Any:
    """The field's type, or None for an option that the service does not offer."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin in (Annotated, Union, UnionType):
        return _kind(next(each for each in inner if each is not NoneType), is_plain=is_plain)
    if origin is list:
        return list[Text] if inner == (str,) and is_plain else None
    if isinstance(annotation, type) and issubclass(annotation, Enum):
        return choice(*(member.value for member in annotation))
    return Text if annotation is str and is_plain else _SCALARS.get(annotation)


def choice(*values: str) -> Any:
    """One of these, in any letter case."""
    spelt = {value.casefold(): value for value in values}
    tidy = BeforeValidator(lambda given: spelt.get(str(given).casefold(), given))
    return Annotated[Literal[values], tidy]
