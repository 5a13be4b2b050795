"""notewright info."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any

from msgspec.structs import asdict

from notewright.batch.options import JOBS
from notewright.batch.summary import Summarise, Summary
from notewright.cli.cluster import run_on_inputs
from notewright.cli.command import Command, Inputs
from notewright.cli.listing import clock, print_csv, print_json, print_table
from notewright.cli.options import INPUT_FORMAT, JSON
from notewright.cli.terminal import Terminal
from notewright.options import Option, Options
from notewright.pipeline.options import CHOOSING, READING, OptionGroup

CSV = Option("csv", False, "Print CSV on standard output, for a spreadsheet.", excludes="json")
_LONGEST = {"title": 50, "composer": 30, "rhythm": 20}  # characters in the table


def info(options: Options, terminal: Terminal, inputs: Inputs) -> None:
    """List each piece's title, composer, rhythm, key, meter, voices, notes and time.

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
        elif options[CSV]:
            print_csv(["file", "format", "number", *Summary.__struct_fields__], records())
        elif found := list(records()):
            _print_pieces(found)


def _print_pieces(records: list[dict[str, Any]]) -> None:
    columns = ["number", "title", "key", "meter", "voices", "notes", "time"]
    columns[2:2] = [name for name in ("composer", "rhythm") if any(r[name] for r in records)]
    if len({record["file"] for record in records}) > 1:
        columns.insert(0, "file")
    rows = [columns]
    for record in records:
        shown = record | {"time": clock(record["seconds"])}
        for name, most in _LONGEST.items():
            if len(shown[name] or "") > most:
                shown[name] = shown[name][: most - 3] + "..."
        rows.append(["-" if shown[name] in (None, "") else str(shown[name]) for name in columns])
    print_table(rows, right=map(columns.index, ["number", "voices", "notes", "time"]))


COMMAND = Command(
    info,
    groups=(
        OptionGroup("Output", (JSON, CSV)),
        CHOOSING,
        INPUT_FORMAT,
        *READING,
        OptionGroup("Large runs", (JOBS,)),
    ),
    examples=(
        "notewright info tunebook.abc",
        "notewright info tunebook.abc --where rhythm=jig --where key=G",
        "notewright info tunes/ --csv",
    ),
)
