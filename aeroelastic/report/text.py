"""Users' text, made safe to show."""

import re

# Control characters, those that reverse the direction of writing, and the halves of a character that was cut in two.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """``text`` on one line, with each character that a terminal would obey spelt out, as in ``\\x1b``."""
    return _UNPRINTABLE.sub(lambda match: " " if match[0] in "\t\n\r" else ascii(match[0])[1:-1], text)
