"""Read MusicXML as a written score."""

from collections import Counter
from xml.etree.ElementTree import Element

from notewright.formats.format import Source
from notewright.formats.musicxml import container
from notewright.formats.musicxml.document import Document, parse
from notewright.formats.musicxml.reader import heading
from notewright.formats.musicxml.reader.frames import frames_of
from notewright.formats.musicxml.reader.parsed_part import ParsedPart
from notewright.formats.musicxml.reader.parser import read_bars
from notewright.formats.musicxml.reader.ties import without_loose_ties
from notewright.formats.musicxml.reader.tracks import staff_events
from notewright.model import limits
from notewright.model.beats import ZERO
from notewright.model.diagnostics import Report
from notewright.model.events import DRUM_CHANNEL, Event
from notewright.model.playing import Channel, Feature, Instrument, Switch
from notewright.model.score import Score, Stage, Track
from notewright.options import Options


def read(source: Source, options: Options, report: Report) -> Score:
    return _score(parse(source.content, report), report)


def read_compressed(source: Source, options: Options, report: Report) -> Score:
    return _score(container.unpack(source.data, report), report)


def _score(document: Document, report: Report) -> Score:
    parts = _parts(document, report)
    frames = frames_of(parts)
    staves = sum(part.staves for part in parts)
    limits.TRACKS.check(staves, report)
    limits.EVENTS.check(2 * staves * len(frames), report)  # a rest and a bar line at least
    limits.LENGTH.check(sum((frame.length for frame in frames), ZERO), report)
    claims = Counter(part.channel for part in parts)
    tracks: list[Track] = []
    track_ids: dict[str, list[str]] = {}
    for part in parts:
        for staff in range(1, part.staves + 1):
            sound = _sound(part, staff, has_own_channel=claims[part.channel] == 1)
            written = without_loose_ties(staff_events(part, staff, frames, report), part.skipped)
            names = (part.name, part.short_name) if staff == 1 else ("", "")
            tracks.append(Track((*sound, *written), *names, id=str(len(tracks) + 1)))
            track_ids.setdefault(part.id, []).append(tracks[-1].id)
    limits.EVENTS.check(sum(len(track.events) for track in tracks), report)
    if skipped := sorted({name for part in parts for name in part.skipped}):
        report.warn("musicxml-skipped", f"left out: {', '.join(skipped[:20])}")
    return Score(
        tuple(tracks),
        Stage.WRITTEN,
        heading.info_of(document.root),
        staves=heading.staves_of(document.root, track_ids),
        settings=(Switch(ZERO, Feature.TEMPO_FERMATAS, on=True),),
    )


def _parts(document: Document, report: Report) -> list[ParsedPart]:
    root = document.root
    measures = _measures_by_part(document, report)
    limits.TRACKS.check(len(measures), report)
    listed = {tag.get("id", ""): tag for tag in root.iterfind("part-list/score-part")}
    parts = [heading.part_of(identifier, listed.get(identifier)) for identifier, _ in measures]
    for part, (_, its_measures) in zip(parts, measures, strict=True):
        read_bars(part, its_measures, document, report)
    if not any(part.bars for part in parts):
        raise report.failure("musicxml-empty", "the score has no bars", document.places[root])
    return parts


def _measures_by_part(document: Document, report: Report) -> list[tuple[str, list[Element]]]:
    root = document.root
    if root.tag == "score-partwise":
        return [(part.get("id", ""), part.findall("measure")) for part in root.iterfind("part")]
    if root.tag != "score-timewise":
        message = f"this is not a MusicXML score: it begins with <{root.tag}>, not <score-partwise>"
        raise report.failure("musicxml-root", message, document.places[root])
    parts: dict[str, list[Element]] = {}
    for measure in root.iterfind("measure"):
        for part in measure.iterfind("part"):
            part.set("number", measure.get("number", ""))
            parts.setdefault(part.get("id", ""), []).append(part)
    return list(parts.items())


def _sound(part: ParsedPart, staff: int, *, has_own_channel: bool) -> list[Event]:
    """Parts that all name one channel get one each, so that their unisons sound."""
    events: list[Event] = []
    if staff in part.drum_staves or part.channel == DRUM_CHANNEL:
        events.append(Channel(ZERO, DRUM_CHANNEL))
    elif part.channel is not None and has_own_channel:
        events.append(Channel(ZERO, part.channel))
    if part.program is not None:
        events.append(Instrument(ZERO, part.program))
    return events
