"""Tell chord symbols from the other text that stands in quotes."""

from collections.abc import Container
from functools import lru_cache

import pyparsing as pp

from notewright.formats.abc.names import PLACEMENTS
from notewright.formats.abc.reader import field_grammar as grammar
from notewright.formats.abc.reader.signatures import note_name
from notewright.formats.abc.reader.voice_builder import VoiceBuilder
from notewright.formats.abc.text import unescape
from notewright.model.beats import Beats
from notewright.model.events import Event
from notewright.model.harmony import CHORD_TONES, ChordSymbol
from notewright.model.notation import Annotation
from notewright.model.pitch import NoteName

_Found = tuple[NoteName | None, str, NoteName | None, bool, str]


def quoted_events(
    text: str, time: Beats, voice: VoiceBuilder, own_qualities: Container[str]
) -> list[Event]:
    """`own_qualities` are the chord names that the tune defines."""
    if text[:1] in PLACEMENTS:
        return [Annotation(time, unescape(text[1:]), PLACEMENTS[text[0]])]
    chords = _chords(grammar.chord_symbol(), text)
    if not chords and own_qualities:
        chords = [c for c in _chords(grammar.chord_of_any_quality(), text) if c[1] in own_qualities]
    # A lone "f" asks for a bass note only among chord symbols. Otherwise it is forte.
    if not chords or (text == "f" and not voice.has_chord_symbols):
        return [Annotation(time, unescape(text))] if text.strip() else []
    voice.has_chord_symbols = True
    for _, quality, bass, _, extra in chords:
        if quality not in CHORD_TONES and quality not in own_qualities:
            message = f"the chord name {quality!r} is not known; the nearest simpler one is played"
            voice.cursor.warn_once("chord-name", message)
        if extra:
            message = f"the {extra} after the bass note {bass} is ignored; write # or b to alter it"
            voice.cursor.warn_once("chord-bass", message)
    return [
        ChordSymbol(time, root, quality, bass, (), optional)
        for root, quality, bass, optional, _ in chords
    ]


@lru_cache(maxsize=2048)
def _chords(rule: pp.ParserElement, text: str) -> list[_Found]:
    """The chords in a text, which semicolons may divide; none if any part is something else."""
    try:
        parts = [rule.parse_string(part, parse_all=True) for part in text.split(";")]
    except pp.ParseException:
        return []
    return [
        _chord(found[name], optional=name == "optional")
        for found in parts
        for name in ("main", "optional")
        if name in found
    ]


def _chord(found: pp.ParseResults, optional: bool) -> _Found:
    quality = (found.quality or "").replace("\u266f", "#").replace("\u266d", "b")
    root, bass = (note_name(text) if text else None for text in (found.root, found.bass))
    return root, quality, bass, optional, found.extra or ""
