"""Play ABC into bare timed notes, and read the ABC that transcription makes of those."""

import warnings
from random import Random

from msgspec.structs import replace

import notewright as nw
from notewright.model import KeyChange, MeterChange, Note, Score, Tempo, Track
from notewright.model.beats import Beats
from notewright.model.events import by_time
from notewright.transcription.transcribe import transcribe

# Tunes that were made up for these tests.
JIG = "A|dAF DFA|BGE EFG|AFD FAd|cBA efe|dAF DFA|BGE EFG|Adf gec|d3 d2"
REEL = "G2BG dGBG|A2cA eAcA|G2BG dGBd|egfa g2fe|dBGB dedB|cAFA cdcA|BGAF GEDF|G2B2 G4"
WALTZ = "D2|G4 B2|d4 B2|c3 B A2|B4 G2|E4 c2|D4 B2|A3 G F2|G4"


def timed(body, meter="4/4", key="C", *, says=(MeterChange, KeyChange), header="", **playing):
    """The tune played at one velocity. Of meter, key and tempo, it keeps what it `says`."""
    written = nw.loads(f"X:1\nM:{meter}\nL:1/8\n{header}K:{key}\n{body}\n", "abc")
    with warnings.catch_warnings(action="ignore"):
        played = nw.loads(nw.dumps(written, "midi", **playing), "midi")
    dropped = {MeterChange, KeyChange, Tempo} - set(says)
    return changed(played, lambda note: replace(note, velocity=80), dropped)


def score_of(*events):
    return Score((Track(tuple(sorted(events, key=by_time))),))


def changed(score, change, dropped=()):
    """With each note changed, and without the events of some classes."""
    tracks = (
        [change(e) if type(e) is Note else e for e in track.events if type(e) not in dropped]
        for track in score.tracks
    )
    return Score(tuple(Track(tuple(sorted(events, key=by_time))) for events in tracks))


def by_a_person(score, seed=0, bpm=120, drift=0.0):
    """Played about 15 ms off, at this tempo, into a file that counts 120."""
    random = Random(seed)

    def at(time):
        return float(time) * 120 / bpm * (1 + drift * float(time))

    def play(note):
        start = max(at(note.time) + random.gauss(0, 0.03), 0)
        length = (at(note.time + note.length) - at(note.time)) * random.uniform(0.88, 1)
        time, length = (Beats(round(480 * each), 480) for each in (start, length))
        return replace(note, time=time, length=length)

    return changed(score, play)


def abc(score, **options):
    with warnings.catch_warnings(action="ignore"):
        return nw.dumps(score, "abc", **options)


def field(score, letter, **options):
    lines = abc(score, **options).splitlines()
    return next((line[2:] for line in lines if line.startswith(f"{letter}:")), None)


def music(score, **options):
    """All that follows the header, without blanks."""
    body = abc(score, **options).partition("\nK:")[2].partition("\n")[2]
    return "".join(body.split())


def report_of(score, **options):
    report = nw.Report()
    nw.engrave(score, None, report, **options)
    return report


def sounds(score):
    return sorted((n.time, n.sounding_length, n.pitch.number) for n in score.events(Note))


def replayed(score):
    """The sounds of the page that the score becomes."""
    return sounds(nw.play(transcribe(score, nw.Options(), nw.Report())))
