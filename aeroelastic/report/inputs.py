"""Every input of a case, as a reviewer would check it: what was written, what it means, and the defaults."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from aeroelastic.case.case import Case
from aeroelastic.case.spec import SECTIONS, STRUCTURES, table_class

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
    names = ["planform", "structure", "aero", *case.data, *(["flight"] if with_flight else [])]
    sections = {}
    for name in dict.fromkeys(names):
        if isinstance(section := case.data.get(name, {}), Mapping):
            defaults = _defaults(name, section) | ({"damping_ratio": 0.01 * with_flight} if name == "structure" else {})
            sections[name] = [Input(key, value, "given") for key, value in _flattened(section)]
            sections[name] += [
                Input(key, _written(each), "default") for key, each in defaults.items() if key not in section
            ]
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


def _defaults(name: str, section: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults that are plain values. The others mean that a feature is absent."""
    home = STRUCTURES[section.get("kind", "plate")] if name == "structure" else SECTIONS.get(name)
    fields = table_class(home).model_fields if home else {}
    return {key: field.default for key, field in fields.items() if isinstance(field.default, str | int | float)}


def _written(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} = {_written(each)}" for key, each in value.items())
    if isinstance(value, list | tuple):
        more = f", and {len(value) - _LONGEST_LIST} more" if len(value) > _LONGEST_LIST else ""
        return f"[{', '.join(map(_written, value[:_LONGEST_LIST]))}{more}]"
    return json.dumps(value) if isinstance(value, bool) else str(value)
