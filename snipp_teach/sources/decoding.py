"""From a file's bytes to its text."""

from __future__ import annotations

import codecs
import re

from ..validation import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# A rare sign, four non-ASCII characters in a row, or what UTF-8 looks like in Windows-1252.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7fÀ-ÿŒœŠš€£¥°²³µ·ªº«»¡¿§©®±½¼¾\xa0‘’“”„–—…™]|"
    r"[^\0-\x7f]{4}|[ÂÃ][^\0-\x7f]"
)
_JAPANESE_WORD = re.compile(r"[^\0-\x7f]{2,}|(?<![A-Za-z])[^\0-\x7f](?![A-Za-z])")


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text in `encoding`, or in the one encoding that the bytes point to."""
    encoding = encoding or _declared(data) or _unmarked(data)
    try:
        text = data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        raise InputError(
            f"line {_line_at(data, error.start)} is not {encoding} text; "
            "save the file as UTF-8, or set the option encoding."
        ) from None
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"encoding is {encoding!r:.60}; use a name such as 'utf-8', 'cp1252' or 'cp932'."
        ) from None
    if "\0" in text:
        raise InputError("this is not a text file; save it as CSV or xlsx.")
    return text.removesuffix("\x1a")  # the end-of-file mark of DOS


def _declared(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)


def _unmarked(data: bytes) -> str:
    if b"\0" in data:  # in UTF-16, one byte of every ASCII character is zero
        even, odd = data[0::2].count(0), data[1::2].count(0)
        if max(even, odd) > len(data) / 4 > min(even, odd) * 4:
            return "utf-16-be" if even > odd else "utf-16-le"
        return "latin-1"  # accepts any bytes, and `decode` then refuses the zeros
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        western, japanese = _reads_as_western(data), _reads_as_japanese(data)
        if western != japanese:
            return "cp1252" if western else "cp932"
        raise InputError(
            f"line {_line_at(data, error.start)} is not UTF-8, and its encoding is unclear; set "
            "the option encoding, such as cp1252 (Western) or cp932 (Shift-JIS), or save as UTF-8."
        ) from None
    return "utf-8"


def _reads_as_western(data: bytes) -> bool:
    return not _NOT_WESTERN.search(data.decode("cp1252", errors="replace"))


def _reads_as_japanese(data: bytes) -> bool:
    try:
        words = "".join(_JAPANESE_WORD.findall(data.decode("cp932")))
    except UnicodeDecodeError:
        return False
    # Kana, signs and the common kanji have first bytes below 0x99.
    common = sum(character.encode("cp932")[0] < 0x99 for character in words)
    return common > len(words) / 4


def _line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1
