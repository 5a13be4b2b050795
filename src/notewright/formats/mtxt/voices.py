"""Convert between lists of voices and General MIDI's programs."""

import re
from collections.abc import Sequence
from itertools import pairwise

from notewright.model.controls import Program
from notewright.model.events import is_drum_channel
from notewright.model.instruments import PROGRAM_NAMES, plain_name, program_named

# fmt: off
# MTXT's standard voice for each program.
_VOICES = (
    "piano_acoustic", "piano_acoustic", "piano_electric_grand", "piano_acoustic", "piano_electric",
    "piano_electric_tine", "harpsichord", "clavinet", "glockenspiel", "glockenspiel", "kalimba",
    "vibraphone", "marimba", "xylophone", "tubular_bells", "zither", "organ_tonewheel",
    "organ_percussive", "organ_rock", "organ_pipe", "organ_reed", "accordion", "harmonica",
    "accordion", "guitar_acoustic_nylon", "guitar_acoustic_steel", "guitar_electric_jazz",
    "guitar_electric_clean", "guitar_electric_muted", "guitar_electric_overdrive",
    "guitar_electric_overdrive", "guitar", "bass_acoustic", "bass_electric", "bass_pick",
    "bass_fretless", "bass_electric", "bass_electric", "bass_synth", "bass_synth", "violin",
    "viola", "cello", "contrabass", "strings", "strings", "harp", "timpani", "strings", "strings",
    "strings_synth", "strings_synth", "voice_solo", "voice_solo", "voice", "drums_orchestral",
    "trumpet", "trombone", "tuba", "trumpet", "french_horn", "brass", "brass_synth", "brass_synth",
    "sax_soprano", "sax_alto", "sax_tenor", "sax_baritone", "oboe", "english_horn", "bassoon",
    "clarinet", "piccolo", "flute", "recorder", "pan_flute", "flute", "flute", "whistle", "flute",
    "synth_lead_square", "synth_lead_saw", "synth_lead", "synth_lead", "synth_lead", "voice_solo",
    "synth_lead", "synth_lead", "synth_pad", "synth_pad_warm", "synth_pad", "synth_pad_choir",
    "synth_pad_glass", "synth_pad", "synth_pad", "synth_pad", "shaker", "synth_pad", "glockenspiel",
    "guitar", "guitar", "synth_pad", "synth_pad", "synth_pad", "sitar", "banjo", "sitar", "zither",
    "kalimba", "bagpipe", "violin", "oboe", "glockenspiel", "woodblock", "steelpan", "woodblock",
    "taiko", "melodic_tom", "drums_electronic", "cymbals", "silence", "silence", "silence",
    "silence", "silence", "silence", "silence", "silence",
)
# Voices that are not in the list above, or whose first place in it is a poor match.
_NEAREST = {
    "glockenspiel": 9, "kalimba": 108, "guitar": 24, "strings": 48, "flute": 73, "voice": 53,
    "woodblock": 115, "piano_upright": 0, "guitar_acoustic": 25, "guitar_electric": 27,
    "guitar_electric_distortion": 30, "bass_slap": 36, "drums": 118, "percussion": 118,
    "drum_kit": 118, "keyboard": 0, "woodwind": 73, "mallets": 12, "vocals": 53, "lead": 80,
    "flugelhorn": 56, "euphonium": 58,
}
# fmt: on
_PROGRAMS = {plain_name(voice): _VOICES.index(voice) for voice in _VOICES} | {
    plain_name(voice): program for voice, program in _NEAREST.items()
}
_KITS = re.compile(r"drum|kit|percussion")
_WORDS = re.compile(r"[^\W_]+")


def names_a_kit(name: str) -> bool:
    return _KITS.search(name.lower()) is not None


def program_for(names: Sequence[str], channel: int) -> int | None:
    """The program of the last known voice, or else of the last voice with a known word in it."""
    for name in reversed(names):
        if is_drum_channel(channel) and names_a_kit(name):
            return 0
        if name.isascii() and name.isdigit() and len(name) <= 3 and int(name) <= 127:
            return int(name)
        if (program := _known(name)) is not None:
            return program
    for name in reversed(names):
        words = _WORDS.findall(name)
        pairs = [a + b for pair in pairwise(words) for a, b in (pair, pair[::-1])]
        # A standard voice names its family first, as in sax_bass; plain English does so last.
        for guess in (*pairs, *(words if "_" in name else reversed(words))):
            if (program := _known(guess)) is not None:
                return program
    return None


def voices_of(event: Program) -> Sequence[str]:
    if event.names and (program_for(event.names, event.channel) or 0) == event.program:
        return event.names
    if is_drum_channel(event.channel):  # a program chooses a kit there
        return "drums", str(event.program)
    return _VOICES[event.program], PROGRAM_NAMES[event.program]


def _known(name: str) -> int | None:
    return _PROGRAMS.get(plain_name(name), program_named(name))
