"""What players add to written music: accents, and an accompaniment."""

from collections import Counter, defaultdict

from msgspec.structs import replace

from notewright.model import Note, Pitch
from notewright.model.beats import Beats

TRIADS = [(root, root + third, root + 7) for root in range(12) for third in (4, 3)]


def accented(example, random):
    """A third of players give no accents. The rest stress strong places, each in their own way."""
    stress = 0 if random.random() < 1 / 3 else random.uniform(3, 16)
    unevenness = random.choice([0, 4, 6, 8])
    meter = example.meter
    shares = {meter.bar_length: 1}  # of the stress, on every multiple of each length
    if meter.bar_length == 4 or meter.numerator in (6, 12):
        shares[meter.bar_length / 2] = random.uniform(0.3, 0.8)
    shares.setdefault(meter.beat, random.uniform(0, 0.6 if meter.is_compound else 0.3))

    def velocity(note):
        place = note.time - example.first_line
        share = next((share for step, share in shares.items() if not place % step), 0)
        return 70 + stress * share + random.gauss(0, unevenness)

    return [[replace(note, velocity=velocity(note)) for note in part] for part in example.parts]


def accompanied(example, random):
    """The tune over the triads that suit it, in one of the usual figures."""
    meter, [melody, *_] = example.meter, example.parts
    halves = meter.bar_length == 4 and random.random() < 0.5
    span = meter.bar_length / (2 if halves else 1)  # of one chord
    figure = random.choice(["held", "oom-pah", "repeated", "broken", "broken"])
    count = Beats(4, max(meter.denominator, 4))
    step = {"held": span, "broken": count / random.choice([1, 2, 2])}.get(figure, count)
    heard = defaultdict(Counter)
    for note in melody:
        heard[(note.time - example.first_line) // span][note.pitch.number % 12] += note.length
    notes = []
    for number, lengths in sorted(heard.items()):
        triad = max(TRIADS, key=lambda keys: sum(lengths[key % 12] for key in keys))
        bass, chord = 36 + triad[0], [48 + key for key in triad]
        for index in range(span // step if number >= 0 else 0):
            if figure == "broken":
                keys = [[bass, *chord, *chord[1::-1]][index % 6]]
            elif figure == "oom-pah":
                keys = chord if index % (2 if meter.numerator % 3 else 3) else [bass]
            else:
                keys = chord if index else [bass, *chord]
            time = example.first_line + number * span + index * step
            notes += [Note(time, step, Pitch(key)) for key in keys]
    together = [sorted([*melody, *notes], key=lambda note: note.time)]
    return example._replace(parts=random.choice([[melody, notes], together]))
