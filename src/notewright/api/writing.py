"""Write scores, play them, and hand them to other libraries."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Unpack, cast

from notewright.api.calling import Made, attempt
from notewright.batch import converting
from notewright.batch.converting import Destination
from notewright.errors import wrong_call
from notewright.files.inputs import AnyPath
from notewright.formats.choosing import writer_named
from notewright.formats.format import Options
from notewright.model.diagnostics import Diagnostic, NotewrightError, Report
from notewright.model.score import Score
from notewright.pipeline import stages
from notewright.pipeline.options import Choices, PlayChoices, Recipe, WriteChoices, recipe_of

if TYPE_CHECKING:
    import mido
    import music21


def write(
    score: Score, path: AnyPath, format: str | None = None, **choices: Unpack[WriteChoices]
) -> tuple[Diagnostic, ...]:
    """Write a file, whole or not at all. What it loses is warned of, and also returned."""
    where = Destination.of(path, format)
    if where.is_folder:
        raise wrong_call(f"{Path(path)} is a folder; give the name of the file to write")
    recipe = _writing(choices)
    content, losses = attempt(
        score, lambda report: stages.write(score, where.format, recipe, report)
    )
    converting.deliver(content, where)
    return losses


def dumps(score: Score, format: str, **choices: Unpack[WriteChoices]) -> str | bytes:
    """The file that `write` would write: text, or bytes for a binary format."""
    writer, recipe = writer_named(format), _writing(choices)
    return attempt(score, lambda report: stages.write(score, writer, recipe, report))[0]


def play(score: Score, **choices: Unpack[PlayChoices]) -> Score:
    """The notes as they sound, with repeats, ornaments and accompaniment played out."""
    recipe = recipe_of(cast(Choices, choices), PlayChoices.__optional_keys__)
    return attempt(score, lambda report: stages.as_played(score, recipe, report))[0]


def to_mido(score: Score, **choices: Unpack[WriteChoices]) -> "mido.MidiFile":
    """The piece, played, as mido's MIDI file."""
    from notewright.formats.midi.writer import to_mido

    return attempt(score, _handing(score, stages.as_played, to_mido, _writing(choices)))[0]


def to_music21(score: Score, **choices: Unpack[WriteChoices]) -> "music21.stream.Score":
    """The piece, as on the page, as music21's score."""
    from notewright.formats.musicxml.writer import to_music21

    return attempt(score, _handing(score, stages.as_written, to_music21, _writing(choices)))[0]


def _handing(
    score: Score,
    prepare: Callable[[Score, Recipe, Report], Score],
    hand_over: Callable[[Score, Options, Report], Made],
    recipe: Recipe,
) -> Callable[[Report], Made]:
    return lambda report: hand_over(prepare(score, recipe, report), recipe.options, report)


def sheet(score: Score) -> str | None:
    """The SVG that a notebook shows, or None if there can be none."""
    try:
        return str(stages.write(score, writer_named("svg"), recipe_of({}), Report()))
    except NotewrightError:
        return None


def _writing(choices: WriteChoices) -> Recipe:
    return recipe_of(cast(Choices, choices), WriteChoices.__optional_keys__)
