"""The commands. In their help, a backspace keeps the next paragraph's lines as they are."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

from msgspec.structs import asdict
from typer import Argument, Option, Typer

from notewright.batch import converting
from notewright.batch.converting import Destination
from notewright.batch.running import Parallelism, run
from notewright.batch.tasks import Check
from notewright.cli import options as shared
from notewright.cli.cluster import on_this_machine, parallelism_at
from notewright.cli.listing import clock, print_json, print_table, reported, status_of
from notewright.cli.quick import QuickCommand, QuickGroup
from notewright.cli.terminal import Terminal, command, counted
from notewright.errors import wrong_call
from notewright.files.inputs import STANDARD_STREAM, find
from notewright.files.outputs import Names, printable
from notewright.files.pieces import Piece, Selection, pieces_of_all
from notewright.formats.table import all_formats, plug_in_faults
from notewright.pipeline.options import Recipe, recipe_of

_PLAIN: dict[str, Any] = {
    "rich_markup_mode": None,  # rich takes longer to import than a tune takes to convert
    "pretty_exceptions_enable": False,
    "context_settings": {"help_option_names": ["-h", "--help"], "max_content_width": 100},
}
notewright = Typer(cls=QuickGroup, no_args_is_help=True, **_PLAIN)
mid2mtxt = Typer(**_PLAIN)


def _examples(*lines: str) -> str:
    return "\b\nExamples:\n" + "\n".join(f"  {line}" for line in lines)


@notewright.callback(
    epilog=_examples(
        "notewright convert tunebook.abc -o midi/",
        "notewright convert song.mid -o song.musicxml",
        "notewright convert --help",
    )
)
def _program(version: shared.Version = False) -> None:
    """Convert between ABC, MTXT, mascii, Mish, MIDI and MusicXML."""


@notewright.command(
    cls=QuickCommand,
    epilog=_examples(
        "notewright convert tunebook.abc -o midi/",
        "notewright convert tunebook.abc --tune 2 --tempo-scale 0.75 -o slow.mid",
        "notewright convert tunebook.abc --transpose 2 -o clarinet.abc",
        "notewright convert song.mid --quantize 16 -o song.musicxml",
        "notewright convert tunes/ -o midi/ --plain --skip-existing --report run.jsonl",
    ),
)
@shared.with_music_options
def convert(
    inputs: shared.Inputs,
    output: Annotated[
        str,
        Option(
            "--output",
            "-o",
            metavar="OUTPUT",
            show_default=False,
            help="A file, - for standard output, or a folder: one that exists, or a name that "
            "ends in /. The default is the current folder.",
        ),
    ] = ".",
    format: shared.From = None,
    to: shared.To = None,
    tune: shared.Tune = None,
    encoding: shared.Encoding = None,
    strict: shared.Strict = False,
    quiet: shared.Quiet = False,
    jobs: shared.Jobs = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Do the work on this Dask cluster.")
    ] = None,
    report: Annotated[
        str | None, Option(metavar="FILE", help="Write a line of JSON for each piece.")
    ] = None,
    skip_existing: Annotated[
        bool, Option("--skip-existing", help="Leave outputs that exist, to resume a run.")
    ] = False,
    **music: Any,
) -> None:
    """Convert files, tunebooks and folders.

    In a folder, a file with one piece gives STEM.EXT, and a tunebook gives STEM-X.EXT for each
    tune. The exit status is 0 if all was converted, 1 if not, and 2 for a wrong call.
    """
    with command(quiet=quiet, strict=strict) as terminal:
        recipe = recipe_of(shared.choices_of(music))
        selection = Selection.of(format, tune, encoding)
        where = Destination.of(output, to, skip_existing)
        found = find(inputs, selection.format, where.path)
        terminal.expect(found)
        pieces = pieces_of_all(found, selection)
        with parallelism_at(scheduler, jobs, terminal) as parallelism:
            _convert(pieces, Names(found), where, recipe, parallelism, terminal, report)


@mid2mtxt.command(
    cls=QuickCommand,
    no_args_is_help=True,
    context_settings=_PLAIN["context_settings"],
    epilog=_examples(
        "mid2mtxt song.mid song.mtxt",
        "mid2mtxt song.mtxt song.mid --transpose -2 --exclude-channels 9",
        "mid2mtxt song.mid - --quantize 16 --indent",
    ),
)
@shared.with_music_options
def _mid2mtxt(
    input: Annotated[str, Argument(metavar="INPUT", help="A file, or - for standard input.")],
    output: Annotated[str, Argument(metavar="OUTPUT", help="A file, or - for standard output.")],
    tune: shared.Tune = None,
    encoding: shared.Encoding = None,
    strict: shared.Strict = False,
    quiet: shared.Quiet = False,
    version: shared.Version = False,
    **music: Any,
) -> None:
    """Turn MIDI into MTXT, or MTXT into MIDI.

    The output's extension gives its format. Without one, MIDI becomes MTXT and all else MIDI.
    """
    with command(quiet=quiet, strict=strict) as terminal:
        recipe = recipe_of(shared.choices_of(music))
        found = find([input], None, Path(output))
        pieces = pieces_of_all(found, Selection.of(None, tune, encoding))
        first = next(pieces)
        where = Destination.of(output, None, default="mtxt" if first.format == "midi" else "midi")
        parallelism = on_this_machine(None, terminal)
        _convert(chain([first], pieces), Names(found), where, recipe, parallelism, terminal)


def _convert(
    pieces: Iterator[Piece],
    names: Names,
    where: Destination,
    recipe: Recipe,
    parallelism: Parallelism,
    terminal: Terminal,
    report: str | None = None,
) -> None:
    if report is not None:
        _keep_for_report(report, names, where)
    counts: Counter[str] = Counter()
    last = None
    with closing(converting.convert(pieces, names, where, recipe, parallelism)) as results:
        for last in results if report is None else reported(results, report):
            terminal.show(last.diagnostics)
            counts[status_of(last)] += 1
    if counts.total() > 1 or counts["skipped"]:
        others = (
            f"{counts[status]:,} {status}" for status in ("skipped", "failed") if counts[status]
        )
        terminal.sum_up(f"{counted(counts['converted'], 'piece')} converted", *others)
    elif last and last.ok and where.is_folder and terminal.is_watched:
        terminal.sum_up(printable(f"wrote {last.path}"))


def _keep_for_report(report: str, names: Names, where: Destination) -> None:
    if report == STANDARD_STREAM:
        clashes = where.is_stream
    else:
        clashes = names.is_input(Path(report)) or Path(report).resolve() == where.path.resolve()
        names.reserve(Path(report))
    if clashes:
        raise wrong_call(f"the report {report} is also an input or the output; choose another")


@notewright.command(
    cls=QuickCommand,
    epilog=_examples("notewright check tunebook.abc", "notewright check tunes/ --strict --json"),
)
def check(
    inputs: shared.Inputs,
    format: shared.From = None,
    tune: shared.Tune = None,
    encoding: shared.Encoding = None,
    propagate_accidentals: shared.Accidentals = None,
    json: shared.Json = False,
    strict: shared.Strict = False,
    quiet: shared.Quiet = False,
    jobs: shared.Jobs = None,
) -> None:
    """Report the faults in files, and write nothing.

    The exit status is 1 if a piece cannot be read or played.
    """
    with command(quiet=quiet, strict=strict) as terminal:
        task = Check(recipe_of({"propagate_accidentals": propagate_accidentals}))
        pieces = _pieces(inputs, Selection.of(format, tune, encoding), terminal)
        with closing(run(task, pieces, on_this_machine(jobs, terminal))) as done:
            if json:
                said = (d for _, outcome in done for d in terminal.count(outcome.diagnostics))
                print_json(map(asdict, said))
                return
            checked = failed = 0
            for _, outcome in done:
                terminal.show(outcome.diagnostics)
                checked, failed = checked + 1, failed + (outcome.product is None)
        if checked > 1 or terminal.is_watched:
            failures = [f"{failed:,} failed"] if failed else []
            terminal.sum_up(f"{counted(checked, 'piece')} checked", *failures)


@notewright.command(
    cls=QuickCommand,
    epilog=_examples("notewright info tunebook.abc", "notewright info tunes/ --json"),
)
def info(
    inputs: shared.Inputs,
    format: shared.From = None,
    tune: shared.Tune = None,
    encoding: shared.Encoding = None,
    json: shared.Json = False,
    jobs: shared.Jobs = None,
) -> None:
    """List each piece's title, key, meter, voices, notes and time.

    Notes and time count the repeats, but no ornaments or accompaniment.
    """
    from notewright.batch.summary import Summarise

    with command(quiet=True) as terminal:
        pieces = _pieces(inputs, Selection.of(format, tune, encoding), terminal)

        def records() -> Iterator[dict[str, Any]]:
            for piece, outcome in done:
                terminal.show(outcome.diagnostics)
                if outcome.product:
                    where = {"file": piece.file, "format": piece.format, "number": piece.number}
                    yield where | asdict(outcome.product)

        with closing(
            run(Summarise(recipe_of({})), pieces, on_this_machine(jobs, terminal))
        ) as done:
            if json:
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


def _pieces(inputs: list[str], selection: Selection, terminal: Terminal) -> Iterator[Piece]:
    found = find(inputs, selection.format, None)
    terminal.expect(found)
    return pieces_of_all(found, selection)


@notewright.command(cls=QuickCommand, epilog=_examples("notewright formats"))
def formats() -> None:
    """List what can be read and written, plug-ins included."""
    with command() as terminal:
        rows = [["format", "read", "write", "extensions", "description"]]
        for format in all_formats():
            can = ["yes" if function else "-" for function in (format.read, format.write)]
            rows.append([format.name, *can, " ".join(format.extensions), format.description])
        print_table(rows)
        for fault in plug_in_faults():
            terminal.say(printable(f"notewright: warning: {fault}"))
