"""Write a score of sounding notes as MTXT."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from notewright.formats.mtxt.metas import type_name
from notewright.formats.mtxt.pitches import DRUM_KEYS, pitch_name
from notewright.formats.mtxt.text import escape
from notewright.formats.mtxt.writer.layout import (
    LineFormatter,
    arranged,
    opening_directives,
    sets_channel,
)
from notewright.formats.mtxt.writer.lines import Lines, OutputLine
from notewright.formats.mtxt.writer.route_planner import RoutePlanner, route_text
from notewright.model import limits
from notewright.model.diagnostics import Report, WriteError
from notewright.model.events import MeterChange, Note
from notewright.model.score import Info, InfoKind, Score
from notewright.model.sequencing import HeadComment, Sequencing
from notewright.options import Options
from notewright.sequencer.releases import unpaired
from notewright.sequencer.timeline import Timeline, timeline_of

_HeadLine = tuple[str, str]  # what a comment on it would be about, and its text


def write(score: Score, options: Options, report: Report) -> str:
    layout = score.sequencing or Sequencing()
    timeline = _timeline(score, options, report)
    planner = RoutePlanner(timeline)
    channels = {track: planner.channel_in(track) for track in range(1, len(score.tracks))}
    maker = Lines(planner, layout, sets_channel(len(planner.uses), options), report)
    for track, event in timeline:
        maker.add(track, event)
    lines = arranged(maker.finished(), options)
    aliases = _aliases(layout, lines)
    directives = opening_directives(lines, options)
    facts = sorted(score.info, key=lambda fact: fact != Info(InfoKind.TITLE, score.title))
    head = [
        [("mtxt", "mtxt 1.0")],
        [_meta(type_name(i.kind), escape(i.text, layout.encoding)) for i in facts if i.text],
        list(_settings(layout)),
        list(_tracks(score, maker, channels)),
        [(f"alias {key}", f"alias {name} {notes}") for key, (name, notes) in aliases.items()],
        [(f"{name}=", f"{name}={value}") for name, value in directives.items()],
    ]
    if layout.encoding != "utf-8":  # it says what the escaped bytes of later lines mean
        head[0].append(_meta("midi_encoding", layout.encoding))
    meters = [event for _, event in timeline if type(event) is MeterChange]
    notes = {key: notes for key, (_, notes) in aliases.items()}
    paragraphs = [
        *_with_comments(head, layout.comments),
        LineFormatter(directives, notes, options).format(lines, meters, maker.ruler),
        [f"//{comment}" for comment in maker.comments],
    ]
    return "\n\n".join("\n".join(paragraph) for paragraph in paragraphs if paragraph) + "\n"


def _timeline(score: Score, options: Options, report: Report) -> Timeline:
    tracks = score.tracks
    if not options.merge_notes:
        tracks = tuple(replace(track, events=tuple(unpaired(track.events))) for track in tracks)
    timeline = timeline_of(tracks)
    if timeline and timeline[0][1].time < 0:
        raise report.failure("mtxt-time", "an event lies before beat 0", kind=WriteError)
    ends = (e.time + e.sounding_length if type(e) is Note else e.time for _, e in timeline)
    limits.LENGTH.check(max(ends, default=0), report)
    return timeline


def _meta(kind: str, value: object, scope: str = "global") -> _HeadLine:
    return f"meta {kind}", f"meta {scope} {kind} {value}"


def _settings(layout: Sequencing) -> Iterator[_HeadLine]:
    if layout.file_type != 1:
        yield _meta("midi_type", layout.file_type)
    if code := layout.timecode:
        yield _meta("midi_timecode", f"{code.frames_per_second} {code.ticks_per_frame}")
    if layout.ticks_per_beat:
        yield _meta("midi_resolution", layout.ticks_per_beat)


def _tracks(score: Score, maker: Lines, channels: dict[int, int | None]) -> Iterator[_HeadLine]:
    """Each track's routes and name. `channels` has the one that speaks for each track, if any."""
    routes = maker.planner.opening
    named = maker.tracks_named | {
        number
        for number, track in enumerate(score.tracks)
        if track.name and channels.get(number) is None
    }
    implied = named == {0} and _routes_are_implied(score, maker.planner)
    if not implied:
        if max(named | {route.track for route in routes}) + 1 < len(score.tracks):
            yield _meta("midi_tracks", len(score.tracks))
        for route in routes:
            yield _meta("midi_track", route_text(route), f"ch={route.channel}")
    for number, track in enumerate(score.tracks):
        name = escape(track.name, maker.encoding)
        if name and (channel := channels.get(number)) is not None:
            yield _meta("name", name, f"ch={channel}")
        elif name:
            yield _meta("midi_track_name", f"{number} {name}")


def _routes_are_implied(score: Score, planner: RoutePlanner) -> bool:
    """Whether a reader would lay the tracks out just so without being told."""
    if score.sequencing and score.sequencing.file_type != 1:
        return len(score.tracks) <= 1
    tracks = [route.track for route in planner.opening]
    return not planner.shared and tracks == list(range(1, len(score.tracks)))


def _aliases(layout: Sequencing, lines: list[OutputLine]) -> dict[str, tuple[str, str]]:
    """The name and the notes of each alias as it is first used, by its name in lower case."""
    used = {line.alias.lower(): (line.alias, ",".join(line.notes)) for line in reversed(lines)}
    used.pop("", None)
    aliases = {
        alias.name.lower(): (alias.name, ",".join(map(pitch_name, alias.pitches)))
        for alias in layout.aliases
    }
    for key in sorted(used, key=lambda key: (DRUM_KEYS.get(key, 0), key)):
        aliases[key] = used[key]
    return aliases


def _with_comments(
    head: list[list[_HeadLine]], comments: tuple[HeadComment, ...]
) -> list[list[str]]:
    """Comments go by the first line that they are about, or else above the directives."""
    paragraphs = []
    waiting: dict[str, list[HeadComment]] = defaultdict(list)
    for comment in comments:
        waiting[comment.about].append(comment)
    for paragraph in head:
        text = []
        for about, line in paragraph:
            own = waiting.pop(about, [])
            beside = next((comment for comment in own if comment.inline), None)
            text += [f"//{comment.text}" for comment in own if comment is not beside]
            text.append(f"{line} //{beside.text}" if beside else line)
        paragraphs.append(text)
    paragraphs[-1][:0] = [f"//{comment.text}" for left in waiting.values() for comment in left]
    return paragraphs
