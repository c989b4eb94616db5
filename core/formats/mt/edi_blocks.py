"""The block structure of an EDI file (SEG MT/EMAP Data Interchange Standard)."""

import re
from dataclasses import dataclass

import numpy as np

from core.arrays import FloatArray
from core.errors import FormatError
from core.formats.numbers import parse_run

# Starting with a newline, not with ^, lets the search skip from line to line, which is ten times quicker.
_MARK = re.compile(r"\n[ \t]*>[ \t]*(=?[ \t]*[^\s/]*)(.*)")
_COMMENT = re.compile(r"\n[ \t]*(?:>[ \t]*!|!|#).*")
_OPTION = re.compile(r"(?<![\w.])([A-Za-z][\w.]*)[ \t]*=[ \t]*(\"[^\"\n]*\"|[^\s/]*)")
_HEADER_LINE = re.compile(r"^[ \t]*([A-Za-z][\w.]*)[ \t]*=(.*)$", re.MULTILINE)
_NEXT_KEYWORD = re.compile(
    r"(\"[^\"\n]*\")|(?<![ \t])[ \t]+"
    r"(?=(?:DATAID|SECTID|NFREQ|NCHAN|(?:REF)?(?:LAT|LONG?|ELEV)|UNITS|EMPTY|ACQ\w+|FILE\w+|[HER][XYZ])[ \t]*=)",
    re.IGNORECASE,
)
_COUNT = re.compile(r"//[ \t]*(\d*)")
_AFTER_INFO = ("=DEFINEMEAS", "=MTSECT", "=SPECTRASECT", "=EMAPSECT")
_USUAL_EMPTY = 1e32


@dataclass(frozen=True)
class Block:
    name: str
    """In capitals, without the ">"."""
    text: str
    """All that follows the name."""

    def options(self) -> dict[str, str]:
        """KEY=value pairs whose values hold no spaces unless quoted."""
        head = self.text.partition("//")[0]
        return {key.upper(): value.strip('"') for key, value in _OPTION.findall(head)}

    def header(self) -> dict[str, str]:
        """KEY=value pairs whose values run to the end of the line, as names and places do."""
        pairs = _HEADER_LINE.findall(_NEXT_KEYWORD.sub(lambda found: found[1] or "\n", self.text))
        return {key.upper(): _unquoted(value.strip()) for key, value in pairs}

    def values(self, empty: float, expected: int | None = None) -> FloatArray:
        """The block's numbers, checked against the count that it declares. NaN for EMPTY."""
        count = _COUNT.search(self.text)
        body = self.text[count.end() :] if count else self.text.partition("\n")[2]
        values = parse_run(body, f"block >{self.name}")
        declared = int(count[1]) if count and count[1] else expected
        for wanted in (declared, expected):
            if wanted is not None and len(values) < wanted:
                raise FormatError(f"block >{self.name} ends after {len(values)} of {wanted} values")
            if wanted is not None and len(values) > wanted:
                raise FormatError(f"block >{self.name} has {len(values)} values where {wanted} are expected")
        values[np.abs(values) >= 0.999 * _USUAL_EMPTY] = np.nan
        # An EMPTY of zero cannot be told from a true zero here; whole elements of zero are dropped later.
        if 0 < abs(empty) < 0.999 * _USUAL_EMPTY:
            values[np.abs(values - empty) <= 1e-6 * abs(empty)] = np.nan
        return values


def split_blocks(text: str) -> list[Block]:
    """Blocks in file order, without comments. Everything from >INFO to the next section is its free text."""
    pieces = _MARK.split(_COMMENT.sub("\n", "\n" + text))
    names = ["".join(name.upper().split()) for name in pieces[1::3]]
    blocks: list[Block] = []
    for index, (name, options, body) in enumerate(zip(names, pieces[2::3], pieces[3::3], strict=True)):
        in_info = bool(blocks) and blocks[-1].name == "INFO" and name not in _AFTER_INFO
        if in_info and any(later in _AFTER_INFO for later in names[index:]):
            blocks[-1] = Block("INFO", blocks[-1].text + body)
        else:
            blocks.append(Block(name, options + body))
    return blocks


def _unquoted(value: str) -> str:
    quoted = re.match(r"\"(.*)\"|'(.*)'$", value)
    return (quoted[1] or quoted[2] or "").strip() if quoted else value
