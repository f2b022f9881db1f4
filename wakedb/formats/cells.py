"""What one cell of a table says: a number, or a heading with its unit."""

import re
import unicodedata
from typing import NamedTuple

_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"))
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\u00ad]")
_DECIMAL = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+))?", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"-?[0-9]{1,20},[0-9]+")
# Fortran drops the letter when the exponent has three digits.
_BARE_EXPONENT = re.compile(r"([+-]?\d*\.\d+)([+-]\d{3})")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_BRACKETED = re.compile(r"(.*?)[(\[{]([^()\[\]{}]*)[)\]}]")
_UNIT_SUFFIX = re.compile(
    r"(.+?)(?:[_ ,/]+|(?=[°%]))(?:in )?"
    r"(m/s|m_s|mps|mm/s|cm/s|ft/s|km/h|mm|cm|m|ft|deg\.?|degrees?|°|rad|radians?|%|pct|percent|kn)"
)


class Heading(NamedTuple):
    name: str  # Lower case, without spaces, underscores or unit.
    unit: str  # Lower case; empty if none is given.


def clean(text: str) -> str:
    """Trimmed, with plain digits, spaces and minus signs in place of typographic ones."""
    if not text.isascii():
        text = text.replace("º", "°")
        text = _INVISIBLE.sub("", unicodedata.normalize("NFKC", text).translate(_MINUS_SIGNS))
    return text.strip()


def parse_number(text: str) -> float | None:
    """The finite number in the text, or None. A lone comma is a decimal comma.

    Whether 1,234 is a thousand depends on the rest of the file: `Table.number` checks that.
    """
    if "," in text and _DECIMAL_COMMA.fullmatch(text):
        return float(text.replace(",", "."))
    try:
        value = float(text)
    except ValueError:
        return _parse_unusual(clean(text))
    return value if value - value == 0 and "_" not in text else None


def _parse_unusual(text: str) -> float | None:
    text = text.removeprefix("'")  # A spreadsheet's mark for a number stored as text.
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped[1] in "' " or text.count(",") + text.count(".") > 1):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    match = _DECIMAL.fullmatch(text) or _BARE_EXPONENT.fullmatch(text)
    if not match:
        return None
    value = float(f"{match[1]}e{match[2] or 0}")
    return value if value - value == 0 else None


def parse_heading(text: str) -> Heading:
    """Split "Radius [mm]", "radius_mm" or "RADIUS (mm)" into ("radius", "mm")."""
    name, unit = " ".join(clean(text[:200]).casefold().split()), ""
    match = _BRACKETED.fullmatch(name) or _UNIT_SUFFIX.fullmatch(name)
    if match:
        name, unit = match[1], match[2]
    return Heading(re.sub(r"[\s_]", "", name), unit.strip())
