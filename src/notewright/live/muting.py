"""Keep the complaints of sound libraries off the terminal while devices are looked for."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

_STANDARD_ERROR = 2


@contextmanager
def without_library_messages() -> Iterator[None]:
    """ALSA and JACK write straight to standard error: some dozen lines, if there is no device."""
    with ExitStack() as stack:
        with suppress(OSError):  # there is no standard error
            kept = os.dup(_STANDARD_ERROR)
            stack.callback(os.close, kept)
            stack.callback(os.dup2, kept, _STANDARD_ERROR)
            nowhere = os.open(os.devnull, os.O_WRONLY)
            stack.callback(os.close, nowhere)
            os.dup2(nowhere, _STANDARD_ERROR)
        yield
