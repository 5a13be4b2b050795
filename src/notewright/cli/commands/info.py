"""notewright info."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any

from msgspec.structs import asdict

from notewright.batch.options import JOBS
from notewright.batch.summary import Summarise
from notewright.cli.cluster import run_on_inputs
from notewright.cli.command import Command, Inputs
from notewright.cli.listing import clock, print_json, print_table
from notewright.cli.options import INPUT_FORMAT, JSON
from notewright.cli.terminal import Terminal
from notewright.options import Options
from notewright.pipeline.options import CHOOSING, READING, OptionGroup


def info(options: Options, terminal: Terminal, inputs: Inputs) -> None:
    """List each piece's title, key, meter, voices, notes and time.

    Notes and time count the repeats, but no ornaments or accompaniment.
    """
    terminal.quiet = True

    def records() -> Iterator[dict[str, Any]]:
        for piece, outcome in done:
            terminal.show(outcome.diagnostics)
            if outcome.product:
                where = {"file": piece.file, "format": piece.format, "number": piece.number}
                yield where | asdict(outcome.product)

    with closing(run_on_inputs(Summarise(options), inputs, terminal)) as done:
        if options[JSON]:
            print_json(records())
        elif found := list(records()):
            _print_pieces(found)


def _print_pieces(records: list[dict[str, Any]]) -> None:
    columns = ["number", "title", "key", "meter", "voices", "notes", "time"]
    if len({record["file"] for record in records}) > 1:
        columns.insert(0, "file")
    rows = [columns]
    for record in records:
        title = record["title"] if len(record["title"]) <= 50 else record["title"][:47] + "..."
        shown = record | {"title": title, "time": clock(record["seconds"])}
        rows.append(["-" if shown[name] in (None, "") else str(shown[name]) for name in columns])
    print_table(rows, right=map(columns.index, ["number", "voices", "notes", "time"]))


COMMAND = Command(
    info,
    groups=(
        OptionGroup("Output", (JSON,)),
        CHOOSING,
        INPUT_FORMAT,
        *READING,
        OptionGroup("Large runs", (JOBS,)),
    ),
    examples=("notewright info tunebook.abc", "notewright info tunes/ --json"),
)
