"""notewright info."""

from collections.abc import Generator
from contextlib import closing
from typing import Any

from msgspec import to_builtins

from notewright.batch.converting import deliver_to_standard_output
from notewright.batch.options import JOBS
from notewright.batch.summary import Summarise, Summary
from notewright.batch.tasks import Task
from notewright.cli.cluster import run_on_inputs
from notewright.cli.command import Command, Inputs
from notewright.cli.listing import clock, print_csv, print_json, print_table, shortened
from notewright.cli.options import INPUT_FORMAT, JSON
from notewright.cli.terminal import Terminal
from notewright.options import Option, Options
from notewright.pipeline.options import CHOOSING, READING, OptionGroup

CSV = Option("csv", False, "Print CSV on standard output, for a spreadsheet.", excludes="json")
TRACKS = Option("tracks", False, "List what each track plays on each channel, and the markers.")
_LONGEST = {"title": 50, "composer": 30, "rhythm": 20}  # characters in the table


def info(options: Options, terminal: Terminal, inputs: Inputs) -> None:
    """List each piece's title, composer, rhythm, key, meter, voices, notes and time.

    Notes and time count the repeats, but no ornaments or accompaniment.
    """
    terminal.quiet = True
    if options[TRACKS]:
        _with_tracks(options, terminal, inputs)
        return
    with closing(_records(Summarise(options), inputs, terminal)) as records:
        if options[JSON]:
            print_json(records)
        elif options[CSV]:
            print_csv(["file", "format", "number", *Summary.__struct_fields__], records)
        elif found := list(records):
            _print_pieces(found)


def _with_tracks(options: Options, terminal: Terminal, inputs: list[str]) -> None:
    from notewright.batch.track_summary import SummariseTracks
    from notewright.cli.track_listing import print_tracks, print_tracks_as_csv

    with closing(_records(SummariseTracks(options), inputs, terminal)) as records:
        if options[JSON]:
            print_json(records)
        elif options[CSV]:
            print_tracks_as_csv(records)
        else:
            for count, record in enumerate(records):
                deliver_to_standard_output("\n\n" if count else "")
                _print_pieces([record], names_files=True)
                print_tracks(record)


def _records(
    task: Task[Any], inputs: list[str], terminal: Terminal
) -> Generator[dict[str, Any], None, None]:
    with closing(run_on_inputs(task, inputs, terminal)) as done:
        for piece, outcome in done:
            terminal.show(outcome.diagnostics)
            if outcome.product:
                where = {"file": piece.file, "format": piece.format, "number": piece.number}
                yield where | to_builtins(outcome.product)


def _print_pieces(records: list[dict[str, Any]], *, names_files: bool = False) -> None:
    columns = ["number", "title", "key", "meter", "voices", "notes", "time"]
    columns[2:2] = [name for name in ("composer", "rhythm") if any(r[name] for r in records)]
    if names_files or len({record["file"] for record in records}) > 1:
        columns.insert(0, "file")
    rows = [columns]
    for record in records:
        shown = record | {"time": clock(record["seconds"])}
        for name, most in _LONGEST.items():
            shown[name] = shortened(shown[name] or "", most)
        rows.append(["-" if shown[name] in (None, "") else str(shown[name]) for name in columns])
    print_table(rows, right=map(columns.index, ["number", "voices", "notes", "time"]))


COMMAND = Command(
    info,
    groups=(
        OptionGroup("Output", (TRACKS, JSON, CSV)),
        CHOOSING,
        INPUT_FORMAT,
        *READING,
        OptionGroup("Large runs", (JOBS,)),
    ),
    examples=(
        "notewright info tunebook.abc",
        "notewright info tunebook.abc --where rhythm=jig --where key=G",
        "notewright info tunes/ --csv",
        "notewright info song.mid --tracks",
    ),
)
