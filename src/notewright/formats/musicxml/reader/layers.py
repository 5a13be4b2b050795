"""Share a staff's voices among layers, within which our ties and slurs run."""

from collections import Counter, defaultdict
from itertools import count

from msgspec.structs import replace

from notewright.formats.musicxml.reader.frames import Frame
from notewright.formats.musicxml.reader.parsed_part import ParsedBar, ParsedNote, ParsedPart
from notewright.model import limits
from notewright.model.beats import ZERO, Beats
from notewright.model.diagnostics import Report
from notewright.model.notation import Chord, Rest

_LAYERS = limits.Limit("voices on a staff", 64, "voices")


class Layering:
    def __init__(self, part: ParsedPart, staff: int, report: Report) -> None:
        self._part, self._staff, self._report = part, staff, report
        self._usual = _rank_voices(part, staff)
        _LAYERS.check(len(self._usual), report)
        self._ties: dict[tuple[Beats, int], list[int]] = {}  # their layers, by end and key

    def of_bar(self, bar: ParsedBar, frame: Frame) -> dict[int, list[ParsedNote]]:
        """The bar's entries by layer, from layer 0. Notes that overlap in one voice move on."""
        entries = [entry for entry in bar.entries if entry.staff == self._staff]
        entries.sort(key=lambda entry: entry.event.time)
        layer_of = self._following_ties(entries, frame)
        layers: dict[int, list[ParsedNote]] = {0: []}
        ends: dict[int, Beats] = defaultdict(lambda: ZERO)
        for entry in entries:
            event, layer = entry.event, layer_of[entry.voice]
            if entry.fills_bar and isinstance(event, Rest):
                whole = int(frame.length == bar.meter_length)
                entry.event = event = replace(event, time=ZERO, length=frame.length, bars=whole)
            while ends[layer] > event.time:
                layer = max(layer, len(self._usual) - 1, *layer_of.values()) + 1
                _LAYERS.check(layer, self._report)
            layers.setdefault(layer, []).append(entry)
            ends[layer] = event.time + (ZERO if entry.is_grace else event.length)
            if isinstance(event, Chord) and not entry.is_grace:
                self._tie(event, entry.tied_back, layer, frame)
        return dict(sorted(layers.items()))

    def _following_ties(self, entries: list[ParsedNote], frame: Frame) -> dict[str, int]:
        """Layers by voice. Some programs number the voices anew in each bar, even under a tie."""
        layer_of: dict[str, int] = {}
        for entry in entries:
            tied_from = [
                layer
                for key in entry.tied_back
                for layer in self._ties.get((frame.start + entry.event.time, key), ())
                if layer not in layer_of.values()
            ]
            if tied_from:
                usual = self._usual[entry.voice]
                layer_of.setdefault(entry.voice, usual if usual in tied_from else tied_from[0])
        for entry in entries:
            if entry.voice not in layer_of:
                free = (n for n in count(self._usual[entry.voice]) if n not in layer_of.values())
                layer_of[entry.voice] = next(free)
        return layer_of

    def _tie(self, chord: Chord, tied_back: list[int], layer: int, frame: Frame) -> None:
        start = frame.start + chord.time
        if any(layer not in self._ties.get((start, key), [layer]) for key in tied_back):
            self._part.skipped.add("ties from one voice to another")
        for head in chord.heads:
            if head.tied:
                end = start + (head.length or chord.length)
                self._ties.setdefault((end, head.pitch.number), []).append(layer)


def _rank_voices(part: ParsedPart, staff: int) -> dict[str, int]:
    """Layers by voice. One that only visits from another staff comes after the staff's own."""
    notes = Counter((entry.voice, entry.staff) for bar in part.bars for entry in bar.entries)
    home = {voice: on for (voice, on), _ in reversed(notes.most_common())}
    voices = sorted(
        (voice for voice, on in notes if on == staff),
        key=lambda voice: (home[voice] != staff, len(voice), voice),
    )
    return {voice: layer for layer, voice in enumerate(voices)}
