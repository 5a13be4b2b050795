"""Keys, meters, clefs and chord symbols as ours."""

from xml.etree.ElementTree import Element

from music21 import clef, key

from notewright.formats.musicxml import chord_kinds
from notewright.formats.musicxml.document import text_of
from notewright.model.beats import Beats
from notewright.model.harmony import CHORD_TONES, QUALITY_OF_TONES, ChordSymbol
from notewright.model.key import Key, KeyAccidental, Mode
from notewright.model.meter import Meter, MeterSign
from notewright.model.notation import Clef, ClefSign
from notewright.model.pitch import SEMITONES, NoteName

_MODES = {mode.value: mode for mode in Mode}
_METER_SIGNS = {sign.value: sign for sign in MeterSign}
_CLEF_SIGNS = {sign.value: sign for sign in ClefSign}


def whole_number(text: str, least: int, most: int) -> int:
    try:
        if least <= (number := float(text)) <= most and number.is_integer():
            return int(number)
    except ValueError:
        pass
    raise ValueError(f"'{text[:40]}' is not a whole number from {least} to {most}")


def key_of(found: key.KeySignature, tag: Element) -> Key:
    if found.sharps is not None:
        mode = text_of(tag, "mode").lower()
        if mode == "none" and not found.sharps:
            return Key()
        return Key.from_fifths(found.sharps, _MODES.get(mode, Mode.MAJOR))
    signs = (
        KeyAccidental(
            sign.step, int(sign.alter), sign.implicitOctave, 100 * (sign.alter - int(sign.alter))
        )
        for sign in found.alteredPitches
    )
    return Key(accidentals=tuple(signs), explicit=True)


def meter_of(tag: Element) -> Meter | None:
    """Read here, as music21 refuses meters such as 4/3 and is slow to build long ones."""
    counts = [
        (whole_number(count, 1, 9999), whole_number(text_of(unit), 1, 9999))
        for counts, unit in zip(tag.findall("beats"), tag.findall("beat-type"), strict=False)
        for count in text_of(counts).split("+")
    ]
    if not counts:
        return None
    unit = max(own_unit for _, own_unit in counts)
    groups = tuple(count * unit // own_unit for count, own_unit in counts)
    sign = _METER_SIGNS.get(tag.get("symbol", ""))
    return Meter(sum(groups), unit, groups if len(groups) > 1 else (), sign)


def clef_of(found: clef.Clef, time: Beats) -> Clef | None:
    """None for tablature and the like."""
    sign = _CLEF_SIGNS.get(found.sign or "")
    return Clef(time, sign, found.line or 2, found.octaveChange or 0) if sign else None


def chord_symbol_of(tag: Element, time: Beats) -> ChordSymbol | None:
    """None for a Roman numeral."""
    kind = tag.find("kind")
    root, bass = _note_name(tag, "root"), _note_name(tag, "bass")
    name, printed = ("major", "") if kind is None else (text_of(kind), kind.get("text", ""))
    if name == "none":
        return ChordSymbol(time, None)
    if root is None:
        return None
    if name not in chord_kinds.QUALITY_OF_KIND:
        return ChordSymbol(time, root, printed or ("" if name == "other" else name), bass)
    changes = [
        chord_kinds.DegreeChange(
            text_of(degree, "degree-type"),
            whole_number(text_of(degree, "degree-value"), 0, 99),
            whole_number(text_of(degree, "degree-alter") or "0", -3, 3),
        )
        for degree in tag.iterfind("degree")
    ]
    tones = chord_kinds.tones_of(name, changes)
    if printed and CHORD_TONES.get(printed) == tones:
        return ChordSymbol(time, root, printed, bass)
    if tones in QUALITY_OF_TONES:
        return ChordSymbol(time, root, QUALITY_OF_TONES[tones], bass)
    quality = printed or chord_kinds.QUALITY_OF_KIND[name]
    if tag.find("degree[@print-object='no']") is None:
        quality += "".join(map(str, changes))
    return ChordSymbol(time, root, quality, bass, tones)


def _note_name(tag: Element, role: str) -> NoteName | None:
    step = text_of(tag, f"{role}/{role}-step").upper()
    alter = whole_number(text_of(tag, f"{role}/{role}-alter") or "0", -3, 3)
    return NoteName(step, alter) if step in SEMITONES else None
