"""The transforms in their order, before and after playback.

Transposing comes first, so that ornaments and chords are played in the new key. Channels come
next, so that what is left out has no say in the timing. Then the grid is made even, swung and
loosened, as each of those would undo the next, and only then moved.
"""

from msgspec.structs import replace

from notewright.model import limits
from notewright.model.beats import ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.events import Note
from notewright.model.notation import BarLine
from notewright.model.score import Score, Stage
from notewright.pipeline.options import Changes, Recipe
from notewright.playback.channels import share_out
from notewright.playback.conductor import pace
from notewright.playback.play import play
from notewright.transforms.channels import keep_channels, keep_tracks
from notewright.transforms.humanize import humanize
from notewright.transforms.offset import offset
from notewright.transforms.quantize import quantize
from notewright.transforms.swing import swing
from notewright.transforms.tempo import scale_tempo
from notewright.transforms.transpose import chords_in_words, transpose


def changed_and_played(score: Score, recipe: Recipe, report: Report) -> Score:
    changes = recipe.changes
    played = play(transpose(score, changes.transpose), recipe.playback, report)
    return scale_tempo(timed(played, changes, downbeat(score), report), changes.tempo_scale, pace)


def changed_for_page(score: Score, recipe: Recipe, report: Report) -> Score:
    changes, playback = recipe.changes, recipe.playback
    unused: dict[str, object] = {
        "humanize": changes.humanize,
        "no-ornaments": not playback.ornaments,
        "no-repeats": not playback.repeats,
        "instrument": playback.instrument is not None,
        "times": playback.times != 1,
    }
    score = transposed(score, changes.transpose, report)
    if score.stage is Stage.WRITTEN:
        unused |= {"quantize": changes.quantize, "swing": changes.swing, "offset": changes.offset}
        score = _voices_kept(score, changes, playback.is_accompanied, report)
    else:
        score = timed(score, replace(changes, humanize=ZERO), downbeat(score), report)
    if names := [f"--{name}" for name, given in unused.items() if given]:
        message = f"the page is left as it is by {', '.join(names)}; MIDI and MTXT would change"
        report.warn("option-unused", message)
    return scale_tempo(score, changes.tempo_scale, pace)


def transposed(score: Score, semitones: int, report: Report) -> Score:
    if semitones % 12 and (text := next(chords_in_words(score), None)):
        message = f"chord names within other text, such as {text[:40]!r}, are not transposed"
        report.warn("transpose-text", message)
    return transpose(score, semitones)


def timed(score: Score, changes: Changes, downbeat: Beats, report: Report) -> Score:
    """The transforms that need sounding notes."""
    if changes.chooses_channels:
        had_notes = any(score.events(Note))
        score = keep_channels(score, changes.keeps_channel)
        if had_notes and not any(score.events(Note)):
            report.warn("no-channels", "no note is on the channels chosen; they count from 0")
    if changes.quantize:
        score = quantize(score, changes.quantize, downbeat)
    if changes.swing:
        score = swing(score, changes.swing, changes.quantize, downbeat)
    if changes.humanize:
        score = humanize(score, changes.humanize, changes.seed)
    if changes.offset:
        score = offset(score, changes.offset)
        ends = (track.events[-1].time for track in score.tracks if track.events)
        limits.LENGTH.check(max(ends, default=ZERO), report)
    return score


def downbeat(score: Score) -> Beats:
    """Where the first bar line is. After a pickup, the beats are counted from there."""
    return next((line.time for line in score.events(BarLine) if line.time), ZERO)


def _voices_kept(score: Score, changes: Changes, is_accompanied: bool, report: Report) -> Score:
    """A voice stays on the page if it would play on a channel that is kept."""
    if not changes.chooses_channels:
        return score
    channels = share_out([list(voice.events) for voice in score.tracks], is_accompanied)
    pairs = zip(score.tracks, channels, strict=True)
    kept = [voice for voice, own in pairs if changes.keeps_channel(own.melody)]
    if not kept:
        raise report.failure("no-channels", "no voice is on the channels chosen; they count from 0")
    return keep_tracks(score, kept)
