"""The one gate: every callback, upload, action and download gets its survey here."""

import hashlib
import hmac
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import IntEnum

from flask import current_app, request, session

from core.errors import SondageError
from core.jobs.restricted import GuestRunner
from core.jobs.runner import Runner
from core.survey.edits import Edit
from core.survey.links import live_link, token_opens
from core.survey.store import Store
from core.survey.view import Survey, open_survey
from dashboard.address import Address, Query
from dashboard.settings import ServerSettings

_MOST_LINKS_A_BROWSER = 100


class Right(IntEnum):
    VIEW = 1
    EDIT = 2
    MANAGE = 3
    """Share, rename and delete: only for those who can log in."""


class RefusedError(SondageError):
    """The visitor lacks the right asked for."""


@dataclass(frozen=True)
class Visit:
    """A survey at the revision that the visitor may see, and what they asked of it."""

    survey: Survey
    address: Address
    right: Right
    is_pinned: bool
    last_revision: int
    """The latest that the visitor may see."""
    store: Store
    runner: Runner
    settings: ServerSettings
    preview: Query = field(default_factory=Query)
    """Values of sliders that are still being dragged, and not saved."""

    @property
    def query(self) -> Query:
        return self.address.query

    @property
    def can_edit(self) -> bool:
        return self.right >= Right.EDIT and not self.is_pinned


@dataclass(frozen=True)
class _Grant:
    survey_id: str
    right: Right
    revision: int | None
    """To show; None for the latest."""
    pinned: int | None
    """The latest that the link allows."""


def href(path: str) -> str:
    """A path of the app as the browser must ask for it, which behind a proxy may be under a prefix."""
    return request.script_root + path


class Gate:
    def __init__(self, settings: ServerSettings, store: Store, runner: Runner) -> None:
        self.settings, self._store, self.runner = settings, store, runner

    def is_owner(self) -> bool:
        """Decided by how the server was started, never by a request's address: behind a proxy all are local."""
        return self.settings.password is None or hmac.compare_digest(session.get("owner", ""), self._owner_mark())

    def log_in(self, password: str) -> bool:
        correct = hmac.compare_digest(password.encode(errors="replace"), (self.settings.password or "").encode())
        if correct:
            session.permanent, session["owner"] = True, self._owner_mark()
        return correct

    def unlock(self, link_id: str, token: str) -> None:
        """Remember in this browser that it was given the link."""
        if not token_opens(self._store, link_id, token):
            raise RefusedError("This link is not valid, or was revoked. Ask for a new one.")
        others = [each for each in session.get("links", []) if each != link_id]
        session.permanent, session["links"] = True, [*others, link_id][-_MOST_LINKS_A_BROWSER:]

    def whole_store(self) -> Store:
        """For listing and creating surveys."""
        if not self.is_owner():
            raise RefusedError("Log in to see the surveys on this server.")
        return self._store

    def check_store(self) -> None:
        """Raises SondageError if it cannot be read."""
        self._store.listing("")

    def open(self, address: Address, needed: Right) -> Visit:
        grant = self._grant(address, needed)
        survey = open_survey(self._store, grant.survey_id, grant.revision)
        last = survey.listing.revision if grant.pinned is None else grant.pinned
        runner = self.runner if grant.right > Right.VIEW else GuestRunner(self.runner, address.id)
        return Visit(survey, address, grant.right, grant.revision is not None, last, self._store, runner, self.settings)

    @contextmanager
    def open_alone(self, address: Address, needed: Right) -> Iterator[Visit]:
        """Nobody else changes the survey meanwhile."""
        with self._store.turn_to_edit(self._grant(address, needed).survey_id):
            yield self.open(address, needed)

    def edits_after(self, address: Address, revision: int) -> list[Edit]:
        """Asked every few seconds by every open page, so the survey is not replayed for it."""
        grant = self._grant(address, Right.VIEW)
        return self._store.log(grant.survey_id, grant.pinned, after=revision)

    def _grant(self, address: Address, needed: Right) -> _Grant:
        """A link grants its own rights and no more, even to an owner, who so sees what a colleague will."""
        if address.scope == "shared":
            link = live_link(self._store, address.id)
            if link is None or link.id not in session.get("links", []):
                raise RefusedError("This link is incomplete, or was revoked. Ask for a new one.")
            survey_id, right, pinned = link.survey_id, Right.EDIT if link.can_edit else Right.VIEW, link.pinned
        else:
            self.whole_store()
            survey_id, right, pinned = address.id, Right.MANAGE, None
        revision = address.revision
        if pinned is not None:
            revision = pinned if revision is None else min(revision, pinned)
        listing = self._store.listing(survey_id)
        if listing is None or listing.deleted:
            raise RefusedError("There is no such survey here. It may have been deleted.")
        if right < needed:
            raise RefusedError("This link does not allow that.")
        if needed == Right.EDIT and revision is not None:
            raise RefusedError(f"This is revision {revision}, which cannot be changed. Go to the latest to edit.")
        return _Grant(survey_id, right, revision, pinned)

    def _owner_mark(self) -> str:
        """Tied to the password, so that changing it logs everyone out."""
        key = str(current_app.secret_key).encode()
        return hmac.new(key, (self.settings.password or "").encode(), hashlib.sha256).hexdigest()
