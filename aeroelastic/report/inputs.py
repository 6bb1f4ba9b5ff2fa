"""Every input of a case, as a reviewer would check it: what was written, what it means, and the defaults."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from aeroelastic.case.case import Case
from aeroelastic.case.table import Table

_LONGEST_LIST = 60


class Input(NamedTuple):
    key: str
    value: str
    origin: str
    """"given" or "default"."""


class InputFile(NamedTuple):
    name: str
    size: int
    sha256: str


def case_inputs(case: Case, with_flight: bool = False) -> dict[str, list[Input]]:
    """For each section, the keys as they were written or overridden, and then the defaults of the others."""
    tables = {**case.spec.tables, "aero": case.spec.aero}
    if with_flight:
        tables["flight"] = case.spec.flight
    sections = {}
    for name in dict.fromkeys([*case.data, *tables]):
        if isinstance(section := case.data.get(name, {}), Mapping):
            rows = [Input(key, value, "given") for key, value in _flattened(section)]
            sections[name] = rows + list(_defaults(tables.get(name)))
    return {name: rows for name, rows in sections.items() if rows}


def input_files(case: Case) -> list[InputFile]:
    """The name, without its folder, and the checksum of each file that the case reads."""
    files = []
    for path in dict.fromkeys(each.resolve() for each in case.input_files):
        if path.is_file():
            files.append(InputFile(path.name, path.stat().st_size, _checksum(path)))
    return files


def _checksum(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return "unreadable"


def _flattened(table: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{above}{key}.")
        elif isinstance(value, list) and value and all(isinstance(each, Mapping) for each in value):
            yield from ((f"{above}{key}.{index}", _written(each)) for index, each in enumerate(value))
        else:
            yield f"{above}{key}", _written(value)


def _defaults(table: Table | None) -> Iterator[Input]:
    if table is None:
        return
    for name in type(table).model_fields:
        value = getattr(table, name)
        if name not in table.model_fields_set and value not in (None, ()) and not isinstance(value, Table):
            yield Input(name, _written(value), "default")


def _written(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_written(each)}" for key, each in value.items())
    if isinstance(value, list | tuple):
        more = f", and {len(value) - _LONGEST_LIST} more" if len(value) > _LONGEST_LIST else ""
        return f"[{', '.join(map(_written, value[:_LONGEST_LIST]))}{more}]"
    return json.dumps(value) if isinstance(value, bool) else str(value)
