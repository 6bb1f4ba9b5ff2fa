"""What the aerodynamic theories refuse, and what they warn of."""

from dataclasses import dataclass


class TheoryError(ValueError):
    """A theory was asked for something outside its range. The message names a theory that fits."""


class PlanformError(ValueError):
    """The dimensions or points describe no wing. The message names the one at fault."""


@dataclass(frozen=True)
class Notice:
    """A warning: a stable ``code`` for programs, and a ``message`` with the value, the limit and the mend."""

    code: str
    message: str
