"""The music in music21's corpus that transcription's numbers are fitted to.

Only even-numbered pieces of each collection are used, so that the others can judge the result.
"""

import warnings
from contextlib import suppress
from importlib.util import find_spec
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

import notewright as nw
from notewright.model import BarLine, Key, KeyChange, Meter, MeterChange, Note
from notewright.model.beats import Beats
from notewright.model.events import by_time

CORPUS = Path(find_spec("music21").origin).parent / "corpus"
# From each collection, one piece in so many.
TUNES = {"oneills1850": 2, "ryansMammoth": 2, "airdsAirs": 2, "essenFolksong": 16}
SCORES = {"bach": 4, "beethoven": 2, "haydn": 2, "mozart": 2, "schumann_clara": 2}
PASSAGE = 16  # bars: a long score gives several examples
MOST_PASSAGES = 8


class Example(NamedTuple):
    parts: list[list[Note]]  # as played, with no ornaments
    meter: Meter
    first_line: Beats | None  # None if the bars are irregular
    key: Key | None  # None if it changes


def examples():
    warnings.simplefilter("ignore")
    for collection, every in TUNES.items():
        for text in islice(_tunes(CORPUS / collection), 0, None, every):
            with suppress(nw.NotewrightError):
                yield from _whole(nw.loads(text, "abc"))
    for collection, every in SCORES.items():
        for path in sorted((CORPUS / collection).rglob("*.mxl"))[::every]:
            with suppress(nw.NotewrightError):
                for example in _whole(nw.read(path), repeats=collection == "bach"):
                    yield from [example] if collection == "bach" else _passages(example)


def _tunes(folder):
    for book in sorted(folder.glob("*.abc")):
        text = "\n" + book.read_text("utf-8", errors="replace")
        yield from (f"X:{tune}" for tune in text.split("\nX:")[1:])


def _whole(score, repeats=True):
    """The piece, if it has one meter."""
    played = nw.play(score, plain=True, repeats=repeats)
    tracks = ([e for e in track.events if isinstance(e, Note)] for track in played.tracks)
    parts = [sorted(notes, key=by_time) for notes in tracks if notes]
    meters = {change.meter for change in score.events(MeterChange)}
    keys = {change.key for change in score.events(KeyChange)}
    if parts and len(meters) == 1 and (meter := meters.pop()):
        key = keys.pop() if len(keys) == 1 else None
        yield Example(parts, meter, _first_line(score, played, meter), key)


def _first_line(score, played, meter):
    """Each short bar must be made whole by the next, and the repeats must keep to the bars."""
    bar = meter.bar_length
    lines = sorted({0, *(e.time for e in score.tracks[0].events if isinstance(e, BarLine))})
    whole = [start for start, end in pairwise(lines) if end - start == bar]
    if len(whole) < 4 or len({start % bar for start in whole}) > 1:
        return None
    added = _end(played) - _end(nw.play(score, plain=True, repeats=False))
    return None if added % bar else whole[0] % bar


def _end(played):
    return max(note.time + note.length for note in played.events(Note))


def _passages(example):
    """The whole piece shows its key, and passages of it show the meter."""
    yield example._replace(first_line=None)
    length = PASSAGE * example.meter.bar_length
    for start in (number * length for number in range(MOST_PASSAGES)):
        within = ([n for n in part if 0 <= n.time - start < length] for part in example.parts)
        parts = [[replace(n, time=n.time - start) for n in part] for part in within if part]
        if parts:
            yield example._replace(parts=parts, key=None)
