"""Guesses the code page of text that is not Unicode. Nothing in such a file names it."""

import re

# Accented Latin letters also decode as Shift-JIS, but only to lone kanji or half-width kana.
_JAPANESE = re.compile("[°±×\u0391-\u03c9\u2212\u3000-\u30ff\uff01-\uff5e]|[\u4e00-\u9fff]{2}")
# Full-width kana and signs have first bytes that the other code pages hardly use.
_SURELY_JAPANESE = re.compile("[\u3041-\u30ff]{2}|\\A[\x00-\x7f°±×\u0391-\u03c9\u2212]*\\Z")
_SURELY_WESTERN = re.compile("[\x00-\x7f°±²³µ×\xa0]*")
# In GBK and EUC-KR a common character is two high bytes; in Shift-JIS, most start lower.
_PAIRS = re.compile(rb"(?:[\x00-\x7f]++|[\xa1-\xfe]{2})*+")
_WORD_OR_SIGN = re.compile(rb"[\xa1-\xfe]{4}|(?<![\xa1-\xfe])[\xa1\xa3\xa5\xa6][\xa1-\xfe]")
_HANGUL = re.compile("[\uac00-\ud7a3]|°|θ")
_NOT_KOREAN = re.compile("[\u3131-\u318e\u4e00-\u9fff\uf900-\ufaff\u2500-\u257f]")


def decode_legacy(data: bytes) -> tuple[str, str | None]:
    """The text, and the name of the code page if another might be the right one."""
    if _PAIRS.fullmatch(data) and _WORD_OR_SIGN.search(data):
        korean = _attempt(data, "euc_kr")
        if _HANGUL.search(korean) and not _NOT_KOREAN.search(korean):
            return korean, "EUC-KR (Korean)"
        if chinese := _attempt(data, "gbk"):
            return chinese, "GBK (Chinese)"
    western = data.decode("cp1252", errors="replace")
    if _SURELY_WESTERN.fullmatch(western):
        return western, None
    if _JAPANESE.search(text := _attempt(data, "cp932")):
        return text, None if _SURELY_JAPANESE.search(text) else "Shift-JIS (Japanese)"
    return western, "Windows-1252 (Western European)"


def _attempt(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return ""
