"""Our marks as music21's articulations, expressions and directions."""

from collections.abc import Callable

from music21 import articulations, base, dynamics, expressions, note, repeat
from music21.musicxml import xmlObjects

from notewright.formats.musicxml import signs
from notewright.model.marks import FERMATAS, Mark, Marks, OtherMark, is_dynamic
from notewright.model.notation import Jump
from notewright.page import Dynamic

JUMP_CLASSES: dict[Mark, type[repeat.RepeatExpression]] = {
    Mark.SEGNO: repeat.Segno,
    Mark.CODA: repeat.Coda,
    Mark.TO_CODA: repeat.Coda,
    Mark.FINE: repeat.Fine,
    Mark.DA_CAPO: repeat.DaCapo,
    Mark.DA_CAPO_AL_FINE: repeat.DaCapoAlFine,
    Mark.DA_CAPO_AL_CODA: repeat.DaCapoAlCoda,
    Mark.DAL_SEGNO: repeat.DalSegno,
    Mark.DAL_SEGNO_AL_FINE: repeat.DalSegnoAlFine,
    Mark.DAL_SEGNO_AL_CODA: repeat.DalSegnoAlCoda,
}


class Snap(articulations.TechnicalIndication):
    """music21 exports its own snap pizzicato as a plain one, with no sign."""


CLASS_OF_TAG: dict[str, Callable[[], base.Music21Object]] = {
    **xmlObjects.ARTICULATION_MARKS,
    **xmlObjects.TECHNICAL_MARKS,
    **xmlObjects.ORNAMENT_MARKS,
    "snap-pizzicato": Snap,
}
# These are drawn by `details`.
_NAMED = {signs.NO_ARPEGGIO, *signs.GROUP_OF_OTHER_TAG}
_ARROWS: dict[Mark | OtherMark, str] = {Mark.ARPEGGIO_UP: "up", Mark.ARPEGGIO_DOWN: "down"}


def jump(ours: Jump) -> repeat.RepeatExpression:
    made = JUMP_CLASSES[ours.mark]()
    made.editorial.mark = ours.mark  # music21 has one class for the coda and the jump to it
    made.style.hideObjectOnPrint = not ours.visible
    return made


def dynamic(ours: Dynamic) -> dynamics.Dynamic:
    made = dynamics.Dynamic(ours.name)
    made.placement = "above" if ours.above else "below"
    return made


def fermata(mark: Mark | OtherMark) -> expressions.Fermata:
    sign = expressions.Fermata()
    sign.type = "inverted" if mark is Mark.INVERTED_FERMATA else "upright"
    return sign


def decorate(target: note.GeneralNote, marks: Marks) -> None:
    for mark in dict.fromkeys(Mark.TRILL if mark is Mark.TRILL_START else mark for mark in marks):
        for sign in _signs(mark):
            attach(target, sign)
    arrows = [_ARROWS[mark] for mark in marks if mark in _ARROWS]
    if (arrows or Mark.ARPEGGIO in marks) and not target.isRest:
        attach(target, expressions.ArpeggioMark(*arrows[:1]))


def attach(target: note.GeneralNote, sign: base.Music21Object) -> None:
    if isinstance(sign, articulations.Articulation):
        target.articulations.append(sign)
    elif isinstance(sign, expressions.Expression):
        target.expressions.append(sign)


def _signs(mark: Mark | OtherMark) -> list[base.Music21Object]:
    if isinstance(mark, OtherMark):
        return [_by_name(mark.name)] if is_undrawn(mark) else []
    if mark in signs.STAND_INS:
        return [*_signs(signs.STAND_INS[mark]), _by_name(mark.value)]
    if mark in signs.TAGS:
        return [CLASS_OF_TAG[signs.TAGS[mark]]()]
    return [fermata(mark)] if mark in FERMATAS else []


def is_undrawn(mark: OtherMark) -> bool:
    """Whether the file holds only its name."""
    return mark.name not in _NAMED and not is_dynamic(mark)


def _by_name(name: str) -> articulations.Articulation:
    sign = articulations.Articulation()
    sign.displayText = name
    return sign
