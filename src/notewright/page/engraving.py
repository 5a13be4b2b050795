"""From a written score to its page."""

from math import prod

from msgspec.structs import replace

from notewright.model import limits
from notewright.model.diagnostics import Report
from notewright.model.events import Event
from notewright.model.notation import Chord, Jump, Remark, Rest
from notewright.model.score import Info, Layout, Score
from notewright.page.bars import bars_of
from notewright.page.graces import with_grace_values
from notewright.page.instructions import report_lost_instructions, report_unprinted
from notewright.page.measures import PartEngraver
from notewright.page.page import Page, PageRules, Part
from notewright.page.playing_out import played_out
from notewright.page.rhythm import by_bar, in_values
from notewright.page.signs import is_verse
from notewright.page.simplifying import without_silent_notes, without_ties_between_voices
from notewright.page.sounding_pitch import at_sounding_pitch
from notewright.page.staves import StaffEvents, arrange
from notewright.page.unfolding import unfold

__all__ = ["engrave", "report_unprinted", "with_note_values"]

_PAGE_SIZE = limits.Limit("page size", 200_000, "bars, counted in every voice")
_TUPLET_DEPTH = limits.Limit("tuplet nesting", 6, "levels on a page")
_TUPLET_SIZE = limits.Limit("tuplet size", 10_000, "notes in nested tuplets, multiplied")


def engrave(score: Score, rules: PageRules, report: Report) -> Page:
    events = [event for track in score.tracks for event in track.events]
    for tuplets in {e.tuplets for e in events if type(e) is Chord or type(e) is Rest}:
        _TUPLET_DEPTH.check(len(tuplets), report)
        _TUPLET_SIZE.check(prod(max(t.notes, t.in_time_of) for t in tuplets), report)
    verses = [Info(e.kind, e.text) for e in events if type(e) is Remark and is_verse(e)]
    if not rules.instructions:
        report_lost_instructions(score, rules, report)
    if not rules.repeat_signs:
        score = played_out(score, rules, report)
    if not rules.transposing_parts:
        score = at_sounding_pitch(score)
    if not rules.silent_notes:
        score = without_silent_notes(score, rules, report)
    if not rules.ties_between_voices:
        score = without_ties_between_voices(score)
    score, route_signs = unfold(with_grace_values(score), rules, report)
    bars = bars_of(score.tracks, route_signs, rules, report)
    if len(score.tracks) > limits.SHEET_VOICES.most:
        limits.WIDE_PAGE_SIZE.check(len(bars) * len(score.tracks), report)
    parts, groups = arrange(score, [sign for sign in route_signs if type(sign) is Jump], rules)
    _PAGE_SIZE.check(len(bars) * sum(len(staff.voices) for part in parts for staff in part), report)
    engraver = PartEngraver(bars, score.layout is Layout.FREE, rules, report)
    return Page(
        tuple(_part(staves, engraver) for staves in parts),
        tuple(bars),
        tuple(groups),
        (*score.info, *verses),
        score.part_order if rules.playing_order else (),
    )


def _part(staves: list[StaffEvents], engraver: PartEngraver) -> Part:
    sound = staves[0].sound
    return Part(
        engraver.staves(staves),
        next((staff.name for staff in staves if staff.name), ""),
        next((staff.short_name for staff in staves if staff.short_name), ""),
        sound.is_drums,
        sound.channel,
        sound.programs,
        sound.transpositions,
    )


def with_note_values(score: Score, report: Report) -> Score:
    """The score with the page's values, tuplets and beams, for a writer that reads no page."""
    if score.layout is not Layout.FREE:
        return score
    bars = bars_of(score.tracks, [], PageRules(), report)
    tracks = []
    for track in score.tracks:
        notes = [e for e in track.events if type(e) is Chord or type(e) is Rest]
        numbers = sorted({note.layer for note in notes})
        layers = [by_bar([note for note in notes if note.layer == n], bars) for n in numbers]
        signs = [e for e in track.events if type(e) not in (Chord, Rest)]
        signs = sorted(signs, key=lambda sign: sign.time)[::-1]
        events: list[Event] = []
        for index, bar in enumerate(bars):
            for layer in (layer for layer in layers if index in layer):
                for note in in_values(layer[index], bar, is_free=True):
                    while signs and signs[-1].time <= note.time:
                        events.append(signs.pop())
                    events.append(note)
        tracks.append(replace(track, events=(*events, *reversed(signs))))
    return replace(score, tracks=tuple(tracks), layout=Layout.PRINTED)
