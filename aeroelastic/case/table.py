"""The base of every table in a case file."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, ClassVar, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from aeroelastic.errors import InputError


class Table(BaseModel):
    """An immutable table that refuses unknown keys. The key reference is made from its fields' descriptions.

    A validator refuses a value with `ValueError`, or with `InputError` whose key is relative to the table.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    other_names: ClassVar[Mapping[str, str]] = {}
    """Names that people try, in lower case without separators, and the mend for each."""

    @classmethod
    def read(cls, data: object, key: str = "") -> Self:
        """The table that ``data`` describes. `InputError` names the first fault, under the dotted ``key``."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            from aeroelastic.case.messages import first_fault

            raise first_fault(error, data, key) from None

    @classmethod
    def known_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @classmethod
    def mend_for(cls, key: str) -> str:
        """What to offer for a key that the table does not have."""
        return cls.other_names.get(_plain(key).replace("_", "")) or suggestion(key, cls.known_keys())

    @model_validator(mode="before")
    @classmethod
    def _check_words(cls, data: Any) -> Any:
        """Refuse an unknown key, and take a choice in any letter case."""
        if isinstance(data, Mapping) and cls.model_config.get("extra") == "forbid":
            known = cls.known_keys()
            for key in data:
                if key not in known:
                    raise UnknownKeyError(f"unknown key: {cls.mend_for(str(key))}", str(key))
            for key, choices in _choices(cls).items():
                if isinstance(word := data.get(key), str) and (choice := choices.get(_plain(word), word)) != word:
                    data = {**data, key: choice}
        return data

    def given(self, *keys: str) -> list[str]:
        """Those of ``keys`` that the user wrote."""
        return [key for key in keys if key in self.model_fields_set and getattr(self, key) is not None]


class UnknownKeyError(InputError):
    """A key that its table does not have."""


@cache
def _choices(table: type[Table]) -> dict[str, dict[str, str]]:
    """For each key that takes one of a few words, those words by their plain spelling."""
    found = {}
    for name, field in table.model_fields.items():
        forms = (field.annotation, *get_args(field.annotation))
        if words := [word for form in forms if get_origin(form) is Literal for word in get_args(form)]:
            found[name] = {_plain(word): word for word in words if isinstance(word, str)}
    return found


def _plain(word: str) -> str:
    return word.strip().lower().replace("-", "_").replace(" ", "_")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The mend for a word that is not among the ``known``: the nearest of them, or else all."""
    from difflib import get_close_matches

    choices = list(known)
    plain = _plain(word[:60])
    nearest = get_close_matches(plain, choices, n=1, cutoff=0.7)
    nearest = nearest or [choice for choice in choices if len(plain) > 2 and plain in choice][:3]
    return f"did you mean {' or '.join(nearest)}?" if nearest else f"choose from {', '.join(choices)}"
