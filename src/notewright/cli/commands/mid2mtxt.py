"""mid2mtxt, the command that MTXT's description documents."""

from itertools import chain
from pathlib import Path
from typing import Annotated

from typer import Argument

from notewright.batch.converting import Destination
from notewright.cli.cluster import on_this_machine
from notewright.cli.command import Command
from notewright.cli.commands.convert import convert_and_sum_up
from notewright.cli.options import MESSAGES
from notewright.cli.programs import Version
from notewright.cli.terminal import Terminal
from notewright.files.inputs import find
from notewright.files.outputs import OutputNames
from notewright.files.pieces import Selection, pieces_of_all
from notewright.options import Options
from notewright.pipeline.options import CHOOSING, READING, WRITING


def mid2mtxt(
    options: Options,
    terminal: Terminal,
    input: Annotated[str, Argument(metavar="INPUT", help="A file, or - for standard input.")],
    output: Annotated[str, Argument(metavar="OUTPUT", help="A file, or - for standard output.")],
    version: Version = False,
) -> None:
    """Turn MIDI into MTXT, or MTXT into MIDI.

    The output's extension gives its format. Without one, MIDI becomes MTXT and all else MIDI.
    """
    found = find([input], None, Path(output))
    pieces = pieces_of_all(found, Selection.of(None, options))
    first = next(pieces)
    where = Destination.of(output, None, default="mtxt" if first.format == "midi" else "midi")
    parallelism = on_this_machine(None, terminal)
    convert_and_sum_up(
        chain([first], pieces), OutputNames(found), where, options, parallelism, terminal
    )


COMMAND = Command(
    mid2mtxt,
    groups=(*WRITING, CHOOSING, *READING, MESSAGES),
    examples=(
        "mid2mtxt song.mid song.mtxt",
        "mid2mtxt song.mtxt song.mid --transpose -2 --exclude-channels 9",
        "mid2mtxt song.mid - --quantize 16 --indent",
    ),
)
