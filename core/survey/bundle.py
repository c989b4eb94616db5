"""A whole survey as one zip: its files as they came, its log of edits, and its kept results. Never its links.

A bundle comes back through an ordinary delivery, and its files are found by their hashes. So it may be unpacked,
renamed or zipped again on the way.
"""

import gzip
import hashlib
import json
import re
import zipfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import PurePosixPath
from typing import IO, Any

from core.errors import FormatError, SondageError
from core.formats.compression import decompressed
from core.formats.exports import safe_file_name
from core.formats.sources import MOST_ZIP_BYTES, MOST_ZIP_ENTRIES
from core.survey.edits import Edit, Kind
from core.survey.files import Files
from core.survey.runs import result_name, runs_of
from core.survey.store import Store
from core.survey.view import Survey, replay

FORMAT_VERSION = 1
MANIFEST = "sondage-bundle.json"


def write_bundle(store: Store, survey: Survey, target: IO[bytes]) -> None:
    """Up to the survey's revision, with nothing of later ones."""
    files, results = store.files(survey.listing.id), {}
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number, (sha256, name) in enumerate(_delivered(survey.log).items(), 1):
            try:
                data = files.data(sha256)
            except FormatError as error:
                raise SondageError(f"{name} cannot be put in the bundle: {error}.") from None
            path = PurePosixPath(name)
            archive.writestr(f"files/{number:04} {safe_file_name(path.stem)}.{safe_file_name(path.suffix)}", data)
        for name in _result_names(survey.log):
            if (kept := files.kept_as(name)) is not None:
                # Wrapped, because an .npz is a zip, and a delivery would unpack it.
                data = gzip.compress(kept, 1, mtime=0)
                archive.writestr(f"results/{name}.gz", data)
                results[name] = hashlib.sha256(data).hexdigest()
        manifest = {
            "sondage_bundle": FORMAT_VERSION,
            "name": survey.listing.name,
            "synthetic_earth": survey.listing.synthetic_earth,
            "results": results,
            "edits": [asdict(each) for each in survey.log],
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
        entries = archive.infolist()
    if len(entries) > MOST_ZIP_ENTRIES or sum(each.file_size for each in entries) > MOST_ZIP_BYTES:
        raise SondageError("This survey is larger than a bundle that can be read back. Copy the data folder instead.")


def is_manifest(name: str) -> bool:
    return PurePosixPath(name).name.lower() == MANIFEST


def parts_of_bundles(names: Collection[str]) -> set[str]:
    """Of these file names: the manifests, and what lies in the folders beside them."""
    roots = [name[: -len(MANIFEST)] for name in names if is_manifest(name)]
    folders = tuple(root + folder for root in roots for folder in ("files/", "results/"))
    return {name for name in names if is_manifest(name) or name.startswith(folders)}


def survey_with_history(store: Store, manifest: bytes) -> str | None:
    """The id of a survey that already has all of the bundle's edits, and perhaps later ones."""
    with suppress(ValueError, LookupError, TypeError):
        log = [Edit(**each) for each in json.loads(manifest)["edits"]]
        alike = (
            each.id for each in store.listings() if log and not each.deleted and store.log(each.id, len(log)) == log
        )
        return next(alike, None)
    return None


def import_bundle(store: Store, empty: Survey, name: str, sha256: str) -> Collection[str]:
    """Give an empty survey the history in a staged manifest, all or nothing. Returns the hashes that it used."""
    files = store.files(empty.listing.id)
    try:
        manifest = json.loads(files.data(sha256))
        if manifest["sondage_bundle"] > FORMAT_VERSION:
            raise SondageError(
                f"it was written by a newer Sondage (bundle format {manifest['sondage_bundle']}; this one reads up "
                f"to {FORMAT_VERSION}). Upgrade Sondage"
            )
        log = [Edit(**each) for each in manifest["edits"]]
        _check_whole(files, log, manifest["results"])
        listing = replace(empty.listing, name=str(manifest["name"]), synthetic_earth=str(manifest["synthetic_earth"]))
        _read_through(replay(listing, log, files))
        for kept_name, packed in manifest["results"].items():
            files.keep_as(kept_name, decompressed(files.data(packed)))
        files.sync()
        store.adopt(listing, log)
    except SondageError as error:
        raise SondageError(f"{name} was not imported: {str(error).rstrip('.')}.") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise SondageError(f"{name} was not imported: its history is damaged. Export the bundle again.") from None
    return {sha256, *_delivered(log), *manifest["results"].values()}


def _check_whole(files: Files, log: list[Edit], results: Mapping[str, str]) -> None:
    is_numbered = all(
        (each.revision, type(each.time), type(each.summary)) == (number, float, str) and 0 <= each.time < 1e11
        for number, each in enumerate(log, 1)
    )
    if not (log and is_numbered and all(re.fullmatch(r"run-[0-9a-f]+\.npz", each) for each in results)):
        raise ValueError("not a log")
    wanted = _delivered(log) | {packed: name for name, packed in results.items()}
    if lacking := [name for sha256, name in wanted.items() if not files.holds(sha256)]:
        more = f" and {len(lacking) - 1} more" * (len(lacking) > 1)
        raise SondageError(f"{lacking[0]}{more} should be with it, but is missing, damaged or changed")


def _read_through(survey: Survey) -> tuple[Any, ...]:
    """What every page needs, so that a bad edit shows now and not later."""
    return survey.active, survey.soundings, survey.courses, runs_of(survey)


def _delivered(log: list[Edit]) -> dict[str, str]:
    """The first name of each file ever delivered, by hash. Skipped and undone ones can still come into use."""
    names: dict[str, str] = {}
    for entry in (entry for edit in log if edit.kind == Kind.FILES for entry in edit.body["files"]):
        if entry["sha256"]:
            names.setdefault(entry["sha256"], entry["name"])
    return names


def _result_names(log: list[Edit]) -> Iterator[str]:
    """Of removed runs too, since removing can be undone."""
    for edit in (each for each in log if each.kind == Kind.RUNS):
        yield from (result_name(run_id) for run_id, run in edit.body["entries"].items() if run)
