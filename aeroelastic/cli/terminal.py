"""Writing to terminals and pipes, whatever their encoding and whether or not anyone still reads them."""

import codecs
import os
import shutil
import sys
import unicodedata
from contextlib import suppress
from typing import TextIO

from aeroelastic.errors import InputError
from aeroelastic.report.text import printable

_WIDEST = 110
_SPELLINGS = {
    **dict.fromkeys("–—−", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”″", '"'),
    "²": "2",
    "³": "3",
    "·": "*",
    "×": "x",
    "°": " deg",
    "±": "+/-",
    "≥": ">=",
    "≤": "<=",
    "≈": "~",
    "→": "->",
    "√": "sqrt",
    "∞": "infinity",
    "ß": "ss",
    "µ": "u",
}


def prepare_streams() -> None:
    """Let standard output and error spell out what their encoding lacks."""
    codecs.register_error("aeroelastic.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="aeroelastic.spell")


def width() -> int:
    """The room for text: 80 columns, or more in a wider terminal."""
    return max(80, min(shutil.get_terminal_size().columns, _WIDEST))


def show(text: str) -> None:
    """Write to standard output."""
    try:
        _write(sys.stdout, text)
    except BrokenPipeError:
        pass
    except OSError as error:
        raise InputError(f"standard output cannot be written: {error.strerror}") from None


def tell(text: str) -> None:
    """Write a line to standard error."""
    with suppress(OSError):
        _write(sys.stderr, text + "\n")


def complain(message: object) -> None:
    """An error on one line, so that a search finds it and a command in it can be copied."""
    tell(f"error: {printable(str(message))}")


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        # Python flushes again on the way out, and would then print the failure.
        with suppress(OSError), open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
        raise


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_ascii, error.object[error.start : error.end])), error.end


def _ascii(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and "WITH" not in name:
        return name.split()[-1].lower()
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"
