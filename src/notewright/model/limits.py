"""Bounds far above real music, which keep a small file from taking all time and memory."""

from msgspec import Struct

from notewright.model.beats import Fraction
from notewright.model.diagnostics import LimitError, Place, Report


class Limit(Struct, frozen=True):
    name: str
    most: int
    unit: str

    def check(self, amount: float | Fraction, report: Report, place: Place | None = None) -> None:
        """Refuse an amount past the limit. Call this before building that many of anything."""
        if amount > self.most:
            message = f"past the limit on {self.name}: at most {self.most:,} {self.unit}"
            raise report.failure(f"limit-{self.name.replace(' ', '-')}", message, place, LimitError)


FILE_SIZE = Limit("file size", 64 * 2**20, "bytes")
NESTING = Limit("nesting", 32, "levels")
TRACKS = Limit("tracks", 1024, "tracks or voices")
LENGTH = Limit("length", 1_000_000, "quarter notes")
EVENTS = Limit("events", 1_000_000, "events in a piece, with repeats, parts and ramps played out")
PARTS = Limit("parts", 10_000, "parts in the playing order")
BARS = Limit("bars", 20_000, "bars on a page")
AUDIO_LENGTH = Limit("audio length", 180, "minutes in a piece")
# Far more than any orchestra. Past this many voices a small file can hold hours of work, most of
# it on rests or silence, and a sheet takes time with the square of its staves.
SHEET_VOICES = Limit("voices on a sheet", 256, "voices")
WIDE_PAGE_SIZE = Limit("page size", 20_000, "bars, counted in every voice, with over 256 voices")
AUDIO_PORTS = Limit("audio ports", 16, "MIDI ports, of 16 channels each")
DIGITS = Limit("number size", 40, "digits")
