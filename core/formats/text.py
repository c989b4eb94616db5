"""The one decoder: bytes to text with newline line ends, whatever wrote them."""

import codecs
import re
import unicodedata

from core.errors import UnknownFormatError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_CODE_PAGES = ["cp1251", "cp1252", "cp1253", "cp1256", "cp932", "gb18030", "euc_kr"]
_PLAIN = {"\ufeff": "", "\u200e": "", "\u200f": "", "\x1a": "", "\x00": "", "\xa0": " ", "\u2212": "-"}
_EASTERN_DIGITS = re.compile("[\u0660-\u066c\u06f0-\u06f9]")


def decode(data: bytes) -> tuple[str, str | None]:
    """The text, and the name of its code page where that had to be guessed."""
    text, guessed = _decoded(data)
    sample = text[:8192].rstrip("\x00")
    if len(_CONTROL.findall(sample)) > 0.02 * len(sample) or not sample:
        raise UnknownFormatError("it is a binary file, of no kind that Sondage reads")
    for odd, plain in _PLAIN.items():
        text = text.replace(odd, plain)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return (text if text.isascii() else unicodedata.normalize("NFC", text)), guessed


def with_latin_digits(text: str) -> str:
    """Persian, Arabic and full-width digits and number marks in their ASCII forms."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-")
    marks = {"\u066a": "%", "\u066b": ".", "\u066c": ""}
    return _EASTERN_DIGITS.sub(lambda m: marks[m[0]] if m[0] in marks else str(int(m[0])), text)


def _decoded(data: bytes) -> tuple[str, str | None]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace"), None
    even, odd = data[0:2048:2], data[1:2048:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.05 * len(low):
            return data.decode(encoding, errors="replace"), None
    try:
        return data.decode("utf-8"), None
    except UnicodeDecodeError:
        encoding = _code_page(data)
        return data.decode(encoding, errors="replace"), encoding


def _code_page(data: bytes) -> str:
    """UTF-8 with a stray byte, else Western unless whole words are foreign: a detector needs more than accents."""
    as_utf8 = data[:1_000_000].decode("utf-8", errors="replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return "utf-8"
    words = re.findall(rb"[\x80-\xff][\x40-\xff]?[\x80-\xff]{2,}", data[:1_000_000])
    if not words or b"\x00" in data[:8192]:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(dict.fromkeys(words)), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
