"""The transforms in their order, before and after playback.

Transposing comes first, so that ornaments and chords are played in the new key. Channels come
next, so that what is left out has no say in the timing. Then the grid is made even, swung and
loosened, as each of those would undo the next, and only then moved.
"""

from collections.abc import Callable
from typing import Any

from notewright.model import limits
from notewright.model.beats import ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.events import Note
from notewright.model.notation import BarLine
from notewright.model.score import Score, Stage
from notewright.options import Option, Options
from notewright.playback.channels import share_out
from notewright.playback.conductor import pace
from notewright.playback.options import INSTRUMENT, ORNAMENTS, REPEATS, TIMES, is_accompanied
from notewright.playback.play import play
from notewright.transforms.channels import keep_channels, keep_tracks
from notewright.transforms.humanize import humanize
from notewright.transforms.offset import offset
from notewright.transforms.options import (
    EXCLUDE_CHANNELS,
    HUMANIZE,
    INCLUDE_CHANNELS,
    OFFSET,
    QUANTIZE,
    SEED,
    SWING,
    TEMPO_SCALE,
    TRANSPOSE,
)
from notewright.transforms.quantize import quantize
from notewright.transforms.swing import swing
from notewright.transforms.tempo import scale_tempo
from notewright.transforms.transpose import chords_in_words, transpose


def changed_and_played(score: Score, options: Options, report: Report) -> Score:
    played = play(transpose(score, options[TRANSPOSE]), options, report)
    return scale_tempo(timed(played, options, downbeat(score), report), options[TEMPO_SCALE], pace)


def changed_for_page(score: Score, options: Options, report: Report) -> Score:
    unused: list[Option[Any]] = [HUMANIZE, ORNAMENTS, REPEATS, INSTRUMENT, TIMES]
    score = transposed(score, options[TRANSPOSE], report)
    if score.stage is Stage.WRITTEN:
        unused += [QUANTIZE, SWING, OFFSET]
        score = _voices_kept(score, options, report)
    else:
        score = timed(score, options.having(humanize=ZERO), downbeat(score), report)
    if flags := [option.flag for option in unused if options.is_set(option)]:
        message = f"the page is left as it is by {', '.join(flags)}; MIDI and MTXT would change"
        report.warn("option-unused", message)
    return scale_tempo(score, options[TEMPO_SCALE], pace)


def transposed(score: Score, semitones: int, report: Report) -> Score:
    if semitones % 12 and (text := next(chords_in_words(score), None)):
        message = f"chord names within other text, such as {text[:40]!r}, are not transposed"
        report.warn("transpose-text", message)
    return transpose(score, semitones)


def timed(score: Score, options: Options, downbeat: Beats, report: Report) -> Score:
    """The transforms that need sounding notes."""
    if is_kept := _channel_filter(options):
        had_notes = any(score.events(Note))
        score = keep_channels(score, is_kept)
        if had_notes and not any(score.events(Note)):
            report.warn("no-channels", "no note is on the channels chosen; they count from 0")
    if grid := options[QUANTIZE]:
        score = quantize(score, grid, downbeat)
    if options[SWING]:
        score = swing(score, options[SWING], grid, downbeat)
    if options[HUMANIZE]:
        score = humanize(score, options[HUMANIZE], options[SEED])
    if options[OFFSET]:
        score = offset(score, options[OFFSET])
        ends = (track.events[-1].time for track in score.tracks if track.events)
        limits.LENGTH.check(max(ends, default=ZERO), report)
    return score


def downbeat(score: Score) -> Beats:
    """Where the first bar line is. After a pickup, the beats are counted from there."""
    return next((line.time for line in score.events(BarLine) if line.time), ZERO)


def _channel_filter(options: Options) -> Callable[[int], bool] | None:
    """Whether a channel is kept, or None if all are."""
    included, excluded = options[INCLUDE_CHANNELS], options[EXCLUDE_CHANNELS] or ()
    if included is None and not excluded:
        return None
    return lambda channel: (included is None or channel in included) and channel not in excluded


def _voices_kept(score: Score, options: Options, report: Report) -> Score:
    """A voice stays on the page if it would play on a channel that is kept."""
    if not (is_kept := _channel_filter(options)):
        return score
    channels = share_out([list(voice.events) for voice in score.tracks], is_accompanied(options))
    kept = [voice for voice, own in zip(score.tracks, channels, strict=True) if is_kept(own.melody)]
    if not kept:
        raise report.failure("no-channels", "no voice is on the channels chosen; they count from 0")
    return keep_tracks(score, kept)
