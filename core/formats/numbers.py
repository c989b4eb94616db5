"""Numbers and angles as instruments, Fortran and people write them."""

import math
import re

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.text import with_latin_digits

MISSING_WORDS = frozenset({"", "-", "--", "na", "n/a", "#n/a", "nan", "none", "null", "dummy", "?"})

_NUMBER = r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eEdD][+-]?\d{1,3}?(?=\d\.|\D|$))?"
_TOUCHING = re.compile(rf"{_NUMBER}|\*+|[+-]?(?:nan|inf(?:inity)?)", re.IGNORECASE)
_NOT_A_VALUE = re.compile(r"\*+|[+-]?1\.#[A-Z]+\d*(?:e[+-]\d+)?|-?nan\(\w*\)", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_ANGLE = re.compile(
    r"([NSEW])?\s*([+-])?\s*([\d.]+(?:E[+-]\d+)?)"
    r"(?:[:°º\s]+([\d.]+)(?:[:'′’\s]+([\d.]+))?)?[°º'′’\"″”\s]*([NSEW])?"
)


def parse_number(token: str) -> float | None:
    """The value of one token, NaN if it says "missing" or is infinite, None if it is no number."""
    try:
        value = float(token)
    except ValueError:
        token = with_latin_digits(token.strip().lower())
        if token in MISSING_WORDS or _NOT_A_VALUE.fullmatch(token):
            return math.nan
        if not re.fullmatch(_NUMBER, token):
            return None
        value = float(token.replace("d", "e"))
    if "_" in token:
        return None
    return value if math.isfinite(value) else math.nan


def header_number(text: str | None) -> float:
    """The number that a header value starts with; NaN if there is none."""
    found = re.match(_NUMBER, _DECIMAL_COMMA.sub(".", with_latin_digits(text or "").strip()))
    value = parse_number(found[0]) if found else None
    return math.nan if value is None else value


def parse_run(text: str, where: str) -> FloatArray:
    """Free-format numbers, which may touch, use D exponents or decimal commas, or be stars. NaN if missing."""
    if "," in text:
        words = [word.rstrip(",;") for word in text.split()]
        decimal = "." not in text and len(words) > 1 and all(word.count(",") <= 1 for word in words)
        text = (_DECIMAL_COMMA.sub(".", text) if decimal else text).replace(",", " ")
    tokens = text.replace(";", " ").split()
    try:
        values = np.fromiter(map(float, tokens), float, len(tokens))
    except ValueError:
        values = np.array([value for token in tokens for value in _split_touching(token, where)])
    values[np.isinf(values)] = np.nan
    return values


def parse_degrees(text: str | None) -> float:
    """Decimal degrees from "-12.5", "-0:07:28", "12 30 00 S" or "12°30'W"; NaN if it is no angle."""
    found = _ANGLE.fullmatch(with_latin_digits(text or "").strip()[:60].upper().replace(",", "."))
    if not found:
        return math.nan
    before, sign, *parts, after = found.groups()
    degrees, minutes, seconds = (parse_number(part or "0") for part in parts)
    if degrees is None or minutes is None or seconds is None or max(minutes, seconds) > 60:
        return math.nan
    negative = sign == "-" or (before or after) in ("S", "W")
    return (-1 if negative else 1) * (degrees + minutes / 60 + seconds / 3600)


def _split_touching(token: str, where: str) -> list[float]:
    if (value := parse_number(token)) is not None:
        return [value]
    parts = _TOUCHING.findall(token)
    values = [value for part in parts if (value := parse_number(part)) is not None]
    if "".join(parts) != token or len(values) != len(parts):
        raise FormatError(f"{where} holds {token[:24]!r}, which is not a number")
    return values


def check_last_number(text: str) -> None:
    """Refuse a text of evenly written numbers that stops in the middle of its last one."""
    *before, last = text[-400:].split()[-7:] or [""]
    evidence = before[-2:] if before and "e" in before[-1].lower() else before
    digits = {len(word.partition(".")[2]) for word in evidence}
    if not text[-1].isspace() and len(before) == 6 and len(digits) == 1 and len(last.partition(".")[2]) < digits.pop():
        raise FormatError("it is cut short in the middle of its last number")
