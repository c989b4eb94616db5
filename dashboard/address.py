"""The URL, which holds the whole view: /survey/ID/PAGE?settings, or /shared/LINK/PAGE?settings."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from urllib.parse import parse_qsl, urlsplit


@dataclass(frozen=True)
class Query:
    """Settings from a URL. Anyone can type one, so what makes no sense falls back to a default."""

    values: Mapping[str, str] = field(default_factory=dict)

    def text(self, key: str) -> str:
        return self.values.get(key, "")

    def choice(self, key: str, allowed: Collection[str]) -> str:
        """The first allowed value is the default."""
        return self.text(key) if self.text(key) in allowed else next(iter(allowed))

    def choices(self, key: str, allowed: Collection[str], default: Collection[str]) -> list[str]:
        chosen = self.values[key].split(",") if key in self.values else default
        return [each for each in allowed if each in chosen]

    def numbers(self, key: str, count: int) -> list[float] | None:
        try:
            numbers = [float(each) for each in re.split(r"[,;\s]+", self.text(key).strip())]
        except ValueError:
            return None
        return numbers if len(numbers) == count and all(abs(each) < 1e15 for each in numbers) else None

    def number(self, key: str, default: float, low: float = -math.inf, high: float = math.inf) -> float:
        return min(max(float(self.typed(key) or default), low), high)

    def typed(self, key: str) -> str:
        """One number, which may have been typed with a decimal comma or a ° or % sign; empty if it is none."""
        text = self.text(key).replace("−", "-").strip().rstrip("°% ")
        # 1,000 could be one or a thousand.
        text = text if re.search(r"[1-9]\d*,\d{3}$", text) else text.replace(",", ".")
        return text if Query({key: text}).numbers(key, 1) else ""


@dataclass(frozen=True)
class Address:
    scope: str
    """"survey", "shared", or anything else for what is not a survey's page."""
    id: str
    page: str
    """Empty for the survey's front page."""
    query: Query

    @classmethod
    def parse(cls, url: str) -> "Address":
        parts = urlsplit("/" + url.lstrip("/"))
        scope, key, page = [*parts.path.strip("/").split("/"), "", ""][:3]
        return cls(scope, key, page, Query(dict(parse_qsl(parts.query, keep_blank_values=True))))

    @property
    def revision(self) -> int | None:
        text = self.query.text("rev")
        return int(text) if text.isdecimal() and len(text) < 10 else None


def survey_path(survey_id: str) -> str:
    return f"/survey/{survey_id}"
