"""The programs `notewright` and `mid2mtxt`."""

import gc
import signal
import sys
from typing import NoReturn


def main() -> None:
    _prepare()
    from notewright.cli.commands import notewright

    notewright(prog_name="notewright")


def mid2mtxt() -> None:
    _prepare()
    from notewright.cli.commands import mid2mtxt

    mid2mtxt(prog_name="mid2mtxt")


def _prepare() -> None:
    # Events come by the million and form no cycles, so the collector need seldom look.
    gc.set_threshold(100_000, 20, 20)
    signal.signal(signal.SIGTERM, _terminate)


def _terminate(number: int, _frame: object) -> NoReturn:
    """Leave by an exception, so that drafts are removed and workers are stopped."""
    sys.exit(128 + number)
