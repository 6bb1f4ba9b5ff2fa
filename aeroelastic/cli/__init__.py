"""The ``aeroelastic`` command."""

import gc
import os
import sys
from typing import NoReturn

_THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "OMP_NUM_THREADS")


def main() -> NoReturn:
    """Run the command line, in a process that is set up for one short job."""
    # The matrices are small, and more BLAS threads only wait for each other. numpy reads these as it loads.
    if not any(name in os.environ for name in _THREAD_SETTINGS):
        os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))
    # Imports make many objects and no garbage: collect less often, and not at all on the way out.
    gc.set_threshold(100_000)
    try:
        from aeroelastic.cli.app import run

        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = 130
    gc.freeze()
    sys.exit(status)
