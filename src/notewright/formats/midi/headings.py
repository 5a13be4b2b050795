"""Titles, track names and other facts, which MIDI holds as text at the start of a track."""

from notewright.model.beats import ZERO
from notewright.model.events import Event, Lyric, Text, TextKind
from notewright.model.score import Info, InfoKind, Score

_TEXT_KINDS = {kind.value: kind for kind in TextKind} | {"trackname": TextKind.NAME}


def headings(score: Score, track: int) -> list[Event]:
    """The events that open a track. The first track's first name is the title."""
    name = score.tracks[track].name
    if track:
        return [Text(ZERO, name, TextKind.NAME)] if name else []
    facts = list(score.info)
    if score.title:
        facts.remove(Info(InfoKind.TITLE, score.title))
    names = [Text(ZERO, text, TextKind.NAME) for text in (score.title, name) if text]
    return [*names, *map(_as_event, facts)]


def _as_event(info: Info) -> Event:
    if info.kind in _TEXT_KINDS:
        return Text(ZERO, info.text, _TEXT_KINDS[info.kind])
    if info.kind == "lyric":
        return Lyric(ZERO, info.text)
    return Text(ZERO, f"{info.kind.capitalize()}: {info.text}")
