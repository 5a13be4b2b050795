"""Choose base notes, and spell pitches as degrees of the major scale on them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from notewright.formats.mish.defaults import MAJOR_SCALE
from notewright.formats.shorthand.voices import TypedVoice, spelled
from notewright.model.key import Key
from notewright.model.pitch import LETTERS, Pitch

_MIDDLE_C = 60


def scales_of(voices: Sequence[TypedVoice]) -> dict[Key, Key]:
    """For each key, the major key with its signature, unless another needs far fewer signs."""
    classes: dict[Key, Counter[int]] = defaultdict(Counter)
    for voice in (voice for voice in voices if not voice.is_drums):
        for strike in voice.strikes:
            classes[voice.key_at(strike.time)].update(p.number % 12 for p in strike.pitches)
    return {key: Key.from_fifths(_fifths(key, counts)) for key, counts in classes.items()}


def _fifths(key: Key, classes: Counter[int]) -> int:
    def within(fifths: int) -> int:
        return sum(classes[(7 * fifths + semitones) % 12] for semitones in MAJOR_SCALE)

    best = max(sorted(range(-5, 7), key=abs), key=within)
    return best if within(best) - within(key.fifths) > 1 + classes.total() / 8 else key.fifths


def chords_of(voice: TypedVoice, scales: dict[Key, Key]) -> Iterator[tuple[int | None, str]]:
    """Each strike's base note and notes. Drums have no base note, and go by their numbers."""
    if voice.is_drums:
        for strike in voice.strikes:
            yield None, "".join(f"[{pitch.number + 1}]" for pitch in strike.pitches)
        return
    for key, strikes in groupby(voice.strikes, key=lambda strike: voice.key_at(strike.time)):
        scale, chords = scales[key], [strike.pitches for strike in strikes]
        if scale.fifths != key.fifths:
            chords = [tuple(Pitch(pitch.number) for pitch in chord) for chord in chords]
        base = _base_note(Counter(pitch for chord in chords for pitch in chord), scale)
        for chord in chords:
            yield base, "".join([_degree(pitch, scale, base) for pitch in chord])


def _base_note(pitches: Counter[Pitch], scale: Key) -> int:
    """The tonic in the octave that needs the fewest octave marks."""

    def cost(base: int) -> tuple[int, int]:
        signs = sum(len(_degree(pitch, scale, base)) * count for pitch, count in pitches.items())
        return signs, abs(base - _MIDDLE_C)

    return min(range(7 * scale.fifths % 12, 128, 12), key=cost)


@lru_cache(maxsize=4096)
def _degree(pitch: Pitch, scale: Key, base: int) -> str:
    assert scale.tonic
    name = spelled(pitch, scale).name
    step = (LETTERS.index(name.letter) - LETTERS.index(scale.tonic.letter)) % 7
    alter = name.alter - scale.alter(name.letter)
    octave = (pitch.number - alter - MAJOR_SCALE[step] - base) // 12
    return "'" * octave + "," * -octave + "+" * alter + "-" * -alter + str(step + 1)
