"""The ``aeroelastic`` command."""

import gc
import sys
from typing import NoReturn

from aeroelastic.threads import limit_before_loading


def main() -> NoReturn:
    """Run the command line, in a process that is set up for one short job."""
    limit_before_loading()
    # Imports make many objects and no garbage: collect less often, and not at all on the way out.
    gc.set_threshold(100_000)
    try:
        from aeroelastic.cli.app import run

        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = 130
    gc.freeze()
    sys.exit(status)
