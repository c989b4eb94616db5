"""The user's choices of TEM gates. Each gate is an entry of its own, so that two people's choices both stand."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from core.tem.sounding import Sounding


def gate_entries(key: str, sounding: Sounding, use: Mapping[int, bool | None]) -> dict[str, Any]:
    """Entries that use or mask gates, by their index; None hands a gate back to the rules."""
    count = len(sounding.voltage)
    return {f"{key}:{gate}": None if choice is None else {"use": choice, "of": count} for gate, choice in use.items()}


def with_gate_choices(soundings: dict[str, Sounding], choices: Mapping[str, Any]) -> dict[str, Sounding]:
    """Choices lapse if the sounding is delivered again with another number of gates."""
    chosen = dict(soundings)
    for entry, choice in sorted(choices.items()):
        key, _, gate = entry.rpartition(":")
        if (sounding := chosen.get(key)) and choice["of"] == len(sounding.voltage):
            if choice["use"]:
                chosen[key] = replace(sounding, used_by_hand=(*sounding.used_by_hand, int(gate)))
            else:
                chosen[key] = replace(sounding, masked_by_hand=(*sounding.masked_by_hand, int(gate)))
    return chosen
