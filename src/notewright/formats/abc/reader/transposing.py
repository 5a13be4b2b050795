"""The properties that move a voice on the page, in sound, or both: transpose= and ABC 2.2's."""

import re
from bisect import bisect_right

from notewright.formats.abc.reader.pitches import pitch_named
from notewright.model.beats import Beats
from notewright.model.events import Event
from notewright.model.pitch import Pitch
from notewright.transforms.intervals import Interval, moved

PROPERTIES = ("score", "sound", "shift", "instrument")

_NOTE = r"[_^=]{0,2}[A-Ga-g][,']{0,4}"
_NOTES = rf"({_NOTE})(?:/?({_NOTE}))?(?:;(?:abc@)?(concert|written))?"
_C = Pitch.spelled("C", 0, 5)  # an instrument's key is the note that its written c sounds as
_UNISON = Interval(0, 0)


class Transposing:
    """Each property holds until it is given again, and they add up."""

    def __init__(self) -> None:
        self._on_page: dict[str, Interval] = {}
        self._in_sound: dict[str, int] = {}
        self._times: list[Beats] = []
        self._intervals = [_UNISON]  # on the page, before and from each of the times

    @property
    def semitones(self) -> int:
        """From what is printed to what sounds."""
        return sum(self._in_sound.values()) - self._intervals[-1].semitones

    def transpose(self, semitones: int) -> None:
        self._in_sound["sound"] = semitones

    def set(self, name: str, value: str, time: Beats) -> bool:
        """False if the value is not one that the property takes."""
        if not (found := re.fullmatch(_NOTES, value)):
            return False
        first, second = pitch_named(found[1]), pitch_named(found[2] or "")
        if not first or (not second and name in ("sound", "shift")):
            return False
        second = second or (_C if name == "score" or found[3] == "concert" else first)
        interval = Interval(second.number - first.number, second.name.fifths - first.name.fifths)
        if name != "score":
            from_c = second.number - _C.number
            self._in_sound[name] = from_c if name == "instrument" else interval.semitones
        if name != "sound":
            self._on_page[name] = interval
            all_of = self._on_page.values()
            self._times.append(time)
            self._intervals.append(
                Interval(sum(i.semitones for i in all_of), sum(i.fifths for i in all_of))
            )
        return True

    def as_printed(self, events: list[Event]) -> list[Event]:
        if not self._times:
            return events
        return [moved(e, self._intervals[bisect_right(self._times, e.time)]) for e in events]
