"""What users decide about a potential field: how it is prepared, and its named profiles."""

import json
from typing import Any

from core.errors import SondageError
from core.potential.fields import Line
from core.potential.preparation import Preparation
from core.survey.edits import Edit, Kind, set_entries
from core.survey.view import Survey

_LONGEST_NAME = 80


def preparation_of(survey: Survey, field: str) -> Preparation:
    return Preparation.from_json(_of_field(survey, Kind.FIELD_SETTINGS, field))


def set_preparation(survey: Survey, field: str, steps: Preparation, summary: str) -> Edit:
    """Only the steps that change are stored, so that two people who set different ones lose nothing."""
    before, after = preparation_of(survey, field).as_json(), steps.as_json()
    changed = {_key(field, name): after.get(name) for name in before | after if before.get(name) != after.get(name)}
    return set_entries(Kind.FIELD_SETTINGS, changed, summary)


def profiles_of(survey: Survey, field: str) -> dict[str, Line]:
    named = _of_field(survey, Kind.FIELD_PROFILES, field)
    return {name: (ends[0], ends[1], ends[2], ends[3]) for name, ends in named.items()}


def name_profile(survey: Survey, field: str, name: str, line: Line) -> Edit:
    """A line that has a name already is renamed."""
    name, named = " ".join(name.encode(errors="replace").decode().split())[:_LONGEST_NAME], profiles_of(survey, field)
    if not name:
        raise SondageError("Type a name for the profile first.")
    if named.get(name, line) != line:
        raise SondageError(f"Another profile is called {name}. Choose another name, or remove that one first.")
    old_names = {_key(field, old): None for old, ends in named.items() if ends == line}
    return set_entries(
        Kind.FIELD_PROFILES, {**old_names, _key(field, name): list(line)}, f"Profile {name} of {field} saved"
    )


def remove_profile(field: str, name: str) -> Edit:
    return set_entries(Kind.FIELD_PROFILES, {_key(field, name): None}, f"Profile {name} of {field} removed")


def _key(field: str, name: str) -> str:
    return json.dumps([field, name])


def _of_field(survey: Survey, kind: Kind, field: str) -> dict[str, Any]:
    entries = ((json.loads(key), value) for key, value in survey.entries(kind).items())
    return {name: value for (owner, name), value in entries if owner == field}
