"""From a user's file to text, whatever program saved it."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path
from typing import NamedTuple

from wakedb.errors import InputError
from wakedb.formats._code_pages import decode_legacy

__all__ = ["MAX_BYTES", "Decoded", "decode", "decode_text", "read_bytes", "read_text"]

MAX_BYTES = 64_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_KINDS = (
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"GIF8", "a GIF image"),
    (b"II*\x00", "a TIFF image"),
    (b"MM\x00*", "a TIFF image"),
    (b"%PDF", "a PDF document"),
    (b"PK\x03\x04", "a zip archive or an Office document"),
    (b"\xd0\xcf\x11\xe0", "an old (.xls) or password-protected Office document"),
    (b"#!TDV", "a binary Tecplot file"),
    (b"#!SZPLT", "a binary Tecplot file"),
    (b"PAR1", "a Parquet file"),
    (b"\x93NUMPY", "a NumPy array file"),
    (b"\x89HDF", "an HDF5 file"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


class Decoded(NamedTuple):
    text: str
    notes: tuple[str, ...]  # Which encoding was assumed, if the file leaves that in doubt.


def read_bytes(path: Path | str, *, max_bytes: int = MAX_BYTES) -> bytes:
    """The file's content, unpacked if it is gzipped. The limit holds before and after that."""
    try:
        with Path(path).open("rb") as stream:
            data = stream.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and folder.") from None
    except OSError as error:
        if Path(path).is_dir():
            raise InputError(f"{path}: this is a folder. Name a file in it.") from None
        raise InputError(f"{path}: cannot read it ({error.strerror}). Check access.") from None
    if data.startswith(b"\x1f\x8b") and len(data) <= max_bytes:
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(max_bytes + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError(
                f"{path}: the gzip data are damaged or cut short. Copy the file again."
            ) from None
    if len(data) > max_bytes:
        raise InputError(
            f"{path}: the content is over the limit of {max_bytes / 1e6:g} MB. "
            "Export only the part that is needed."
        )
    return data


def read_text(path: Path | str, *, max_bytes: int = MAX_BYTES) -> str:
    """The file as text with "\\n" line ends. An empty or binary file is an InputError."""
    return decode_text(read_bytes(path, max_bytes=max_bytes), name=str(path))


def decode_text(data: bytes, *, name: str) -> str:
    """The text alone. Where names in it are kept or shown, use `decode` and pass on its notes."""
    return decode(data, name=name).text


def decode(data: bytes, *, name: str) -> Decoded:
    """Decode Unicode, Shift-JIS, GBK, EUC-KR or Windows-1252. `name` is for messages."""
    for signature, kind in _BINARY_KINDS:
        if data.startswith(signature):
            raise InputError(f"{name}: this is {kind}, not text. Export the numbers as text.")
    text, guess = _decode(data, name)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if _CONTROL.search(text):
        is_stl = len(data) == 84 + 50 * int.from_bytes(data[80:84], "little")
        kind = "a binary STL surface" if is_stl else "binary or damaged data"
        raise InputError(f"{name}: this is {kind}, not text. Check that it is the right file.")
    if not text.strip():
        raise InputError(f"{name}: the file is empty. Save or copy it again.")
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    return Decoded(text, (_assumption(text, guess, name),) if guess else ())


def _decode(data: bytes, name: str) -> tuple[str, str | None]:
    """The text, and the name of the encoding if it is only a guess."""
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding), None
        except UnicodeDecodeError:
            raise InputError(
                f"{name}: the {encoding.upper()} text is damaged or cut short. Save it again."
            ) from None
    try:
        return data.decode("utf-8"), None
    except UnicodeDecodeError:
        if data.startswith(codecs.BOM_UTF8):
            return data.decode("utf-8", errors="replace"), "UTF-8"
    return decode_legacy(data)


def _assumption(text: str, encoding: str, name: str) -> str:
    found = re.search("\ufffd", text) or re.search(r"[^\x00-\x7f°±²³µ×]", text)
    at = found.start() if found else 0
    before = re.split(r"[\n,;\t]", text[max(at - 15, 0) : at])[-1]
    words = before + re.split(r"[\n,;\t]", text[at : at + 25])[0]
    line = text.count("\n", 0, at) + 1
    return (
        f"{name}: the encoding is in doubt, and {encoding} was assumed, so line {line} reads "
        f"{words.strip()!r}. If that is garbled, save the file as UTF-8."
    )


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte of mostly ASCII text.
    even, odd = data[0:4096:2], data[1:4096:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.05 * len(low):
            return encoding
    return None
