"""Share links. A link's id says which it is; its token, stored only as a hash, proves that it was given."""

import hashlib
import secrets
import time
from dataclasses import dataclass

from core.survey.store import Store


@dataclass(frozen=True)
class Link:
    id: str
    survey_id: str
    can_edit: bool
    pinned: int | None
    """The one revision that it shows, or None to follow the latest."""
    created: float


def create_link(store: Store, survey_id: str, can_edit: bool, pinned: int | None) -> tuple[str, str]:
    """The new link's id and token. A pinned link cannot edit."""
    link_id, token = secrets.token_hex(6), secrets.token_urlsafe(24)
    row = link_id, survey_id, _digest(token), can_edit and pinned is None, pinned, time.time()
    with store.database.connect() as connection:
        connection.execute("INSERT INTO links VALUES (?, ?, ?, ?, ?, ?, NULL)", row)
    return link_id, token


def revoke_link(store: Store, survey_id: str, link_id: str) -> None:
    with store.database.connect() as connection:
        connection.execute(
            "UPDATE links SET revoked = ? WHERE survey = ? AND id = ?", (time.time(), survey_id, link_id)
        )


def live_link(store: Store, link_id: str) -> Link | None:
    return next(iter(_live(store, "id = ?", link_id)), None)


def live_links(store: Store, survey_id: str) -> list[Link]:
    return _live(store, "survey = ?", survey_id)


def token_opens(store: Store, link_id: str, token: str) -> bool:
    return bool(_live(store, "id = ? AND token_sha256 = ?", link_id, _digest(token)))


def _live(store: Store, condition: str, *values: str) -> list[Link]:
    query = f"SELECT id, survey, can_edit, pinned, created FROM links WHERE revoked IS NULL AND {condition} ORDER BY 5"
    with store.database.connect() as connection:
        rows = connection.execute(query, values).fetchall()
    return [Link(key, survey, bool(can_edit), pinned, created) for key, survey, can_edit, pinned, created in rows]


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
