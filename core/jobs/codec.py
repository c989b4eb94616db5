"""Arrays, dataclasses and plain values as .npz bytes, without pickle."""

import dataclasses
import hashlib
import importlib
import io
import json
from typing import Any

import numpy as np


def encode(value: object) -> bytes:
    arrays: list[np.ndarray] = []
    tree = json.dumps(_flatten(value, arrays)).encode()
    buffer = io.BytesIO()
    np.savez(buffer, np.frombuffer(tree, dtype=np.uint8), *arrays, allow_pickle=False)
    return buffer.getvalue()


def decode(data: bytes) -> Any:
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        tree, *arrays = (archive[f"arr_{index}"] for index in range(len(archive.files)))
    return _rebuild(json.loads(tree.tobytes()), arrays)


def fingerprint(value: object) -> str:
    """A hash of the content."""
    arrays: list[np.ndarray] = []
    digest = hashlib.sha256(json.dumps(_flatten(value, arrays)).encode())
    for array in arrays:
        digest.update(f"{array.dtype}{array.shape}".encode())
        digest.update(array.tobytes())
    return digest.hexdigest()


def _flatten(value: object, arrays: list[np.ndarray]) -> object:
    if isinstance(value, np.ndarray):
        arrays.append(value)
        return {"array": len(arrays) - 1}
    if isinstance(value, bytes):
        return {"bytes": _flatten(np.frombuffer(value, dtype=np.uint8), arrays)}
    if dataclasses.is_dataclass(value):
        fields = {each.name: _flatten(getattr(value, each.name), arrays) for each in dataclasses.fields(value)}
        return {"module": type(value).__module__, "class": type(value).__name__, "fields": fields}
    if isinstance(value, dict):
        return {"dict": {key: _flatten(each, arrays) for key, each in value.items()}}
    if isinstance(value, tuple | list):
        return {"tuple" if isinstance(value, tuple) else "list": [_flatten(each, arrays) for each in value]}
    return value.item() if isinstance(value, np.generic) else value


def _rebuild(tree: Any, arrays: list[np.ndarray]) -> Any:
    if not isinstance(tree, dict):
        return tree
    if "array" in tree:
        return arrays[tree["array"]]
    if "bytes" in tree:
        return _rebuild(tree["bytes"], arrays).tobytes()
    if "dict" in tree:
        return {key: _rebuild(each, arrays) for key, each in tree["dict"].items()}
    if "tuple" in tree:
        return tuple(_rebuild(each, arrays) for each in tree["tuple"])
    if "list" in tree:
        return [_rebuild(each, arrays) for each in tree["list"]]
    kind = getattr(importlib.import_module(tree["module"]), tree["class"]) if tree["module"][:5] == "core." else None
    if not (isinstance(kind, type) and dataclasses.is_dataclass(kind)):
        raise ValueError(f"{tree['module']}.{tree['class']} is not one of our dataclasses")
    return kind(**{name: _rebuild(each, arrays) for name, each in tree["fields"].items()})
