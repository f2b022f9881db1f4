"""A spec from a TOML file, as people write and save it."""

import difflib
import re
import tomllib
import unicodedata
from collections.abc import Iterator
from dataclasses import MISSING, dataclass, fields
from pathlib import Path
from typing import Any

from pipelines.ship_design._spec import RULES, Rule, ShipSpec
from solvers.friction import KNOT
from wakedb.errors import InputError
from wakedb.formats.text import decode, read_bytes

_MAX_BYTES = 100_000
_NAMES = {(rule.section, rule.key): name for name, rule in RULES.items()}
_SECTIONS = ("ship", "propeller", "duct", "power", "require", "search")
_OTHER_WORDS = {"lbp": "lpp", "length": "lpp", "breadth": "beam", "block_coefficient": "cb"}
_UNITS: dict[str, dict[str, float]] = {
    "m": {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048},
    "kn": {"kn": 1, "kt": 1, "kts": 1, "knots": 1, "m/s": 1 / KNOT},
    "kW": {"kW": 1, "MW": 1000, "PS": 0.73549875},
    "kPa": {"kPa": 1, "Pa": 0.001},
    "deg": {"deg": 1, "°": 1, "degrees": 1},
    "m3": {"m3": 1, "m^3": 1},
    "t": {"t": 1, "tonnes": 1},
}
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s,.]\S*)?")


@dataclass(frozen=True, kw_only=True)
class SpecReading:
    spec: ShipSpec
    warnings: tuple[str, ...]


def read_spec(path: Path | str) -> SpecReading:
    """Keys may be in any letter case, and a number may be text with its unit: "22.5 MW"."""
    text, doubts = decode(read_bytes(path, max_bytes=_MAX_BYTES), name=str(path))
    try:
        spec = ShipSpec(**_values(_parsed(text)))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    # Only text can be garbled, and a comment's does no harm.
    garbled = doubts if not f"{spec.name}{spec.family}{spec.ship_type}".isascii() else ()
    return SpecReading(spec=spec, warnings=(*garbled, *_fractions(spec, path)))


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        found, lines = re.search(r"at line (\d+)", str(error)), text.rstrip().split("\n")
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line, reason = lines[number - 1].strip(), str(error).partition(" (at ")[0]
        raise InputError(
            f"line {number}, {line[:80]!r}, is not TOML ({reason:.80}). "
            f"{_remedy(lines[number - 1], reason)}"
        ) from None


def _remedy(line: str, reason: str) -> str:
    code = line.partition("#")[0]
    if "overwrite" in reason or "twice" in reason:
        return "It is given twice: keep one."
    if odd := re.search(r"[“”‘’−–\u00a0\u3000\uff01-\uff5e]", code):
        return f"Retype its {unicodedata.name(odd[0]).lower()} as a plain character."
    if re.search(r"\d,\d", code):
        return "Write numbers with a decimal point and no commas, as 15.5 or 22000."
    return 'Write key = value, with text and units in quotes: lpp = 320, or lpp = "320 m".'


def _values(document: dict[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    unknown = []
    for section, key, value in _items(document):
        if (name := _NAMES.get((section, key))) is None:
            unknown.append(_unknown(section, key))
        elif name in values:
            raise InputError(f"{RULES[name].place} is given twice. Keep one.")
        else:
            values[name] = _converted(RULES[name], value)
    if unknown:
        raise InputError(" ".join(unknown[:5]))
    needed = [field.name for field in fields(ShipSpec) if field.default is MISSING]
    if missing := [name for name in needed if name not in values]:
        raise InputError(
            f"[ship] lacks {', '.join(missing)}. Every spec gives {', '.join(needed)}."
        )
    return values


def _items(document: dict[str, Any]) -> Iterator[tuple[str, str, Any]]:
    for heading, table in document.items():
        section = _plain(heading)
        if isinstance(table, dict) and section in _SECTIONS:
            yield from ((section, _plain(key), value) for key, value in table.items())
        elif isinstance(table, dict):
            near = difflib.get_close_matches(section, _SECTIONS, 1) or _SECTIONS
            raise InputError(
                f"there is no section {heading[:40]!r}. Use {', '.join(f'[{s}]' for s in near)}."
            )
        elif section in _SECTIONS:
            raise InputError(f"{section} is a section. Write [{section}] on a line of its own.")
        else:
            yield "", section, table


def _plain(key: str) -> str:
    return re.sub(r"[-\s]+", "_", key.strip().casefold())


def _unknown(section: str, key: str) -> str:
    wrong = (
        f"[{section}] has no key {key[:40]!r}." if section else f"{key[:40]!r} is in no section."
    )
    if homes := [f"[{home}]" for home, known in _NAMES if known == key]:
        return f"{wrong} Put it under {' or '.join(homes)}."
    own = [known for home, known in _NAMES if home == section]
    key = _OTHER_WORDS.get(key, key)
    for keys in (own, [known for _, known in _NAMES]):
        longer = [known for known in keys if known.startswith(f"{key}_")]
        if near := longer or difflib.get_close_matches(key, keys, 1):
            places = [rule.place for rule in RULES.values() if rule.key in near]
            return f"{wrong} Did you mean {' or '.join(places)}?"
    return f"{wrong} Its keys are {', '.join(own)}." if own else f"{wrong} Remove it."


def _converted(rule: Rule, value: Any) -> Any:
    if rule.key == "fit" and isinstance(value, bool):
        return "always" if value else "never"
    if not isinstance(value, str) or rule.kind is bool:
        return value
    if rule.kind is str:
        return value.strip().casefold() if rule.choices else value.strip()
    if not (found := _QUANTITY.fullmatch(unicodedata.normalize("NFKC", value).strip())):
        commas = " Write it with a decimal point and no commas." if "," in value else ""
        raise InputError(f"{rule.refusal(value)}{commas}")
    units = _UNITS.get(rule.unit, {rule.unit: 1})
    factors = {"": 1.0} | {unit.casefold(): factor for unit, factor in units.items()}
    if (factor := factors.get((found[2] or "").casefold())) is None:
        remedy = f"Give it in {', '.join(units)}" if rule.unit else "It takes no unit"
        raise InputError(f"{rule.place} is {value[:40]!r}. {remedy}.")
    return float(f"{float(found[1]) * factor:.12g}")


def _fractions(spec: ShipSpec, path: Path | str) -> Iterator[str]:
    for name in ("min_saving_pct", "min_duct_saving_pct"):
        if 0 < (value := getattr(spec, name) or 0) < 0.2:
            yield (
                f"{path}: {RULES[name].place} is read as {value:g} per cent. "
                f"For {100 * value:g}%, give {100 * value:g}."
            )
