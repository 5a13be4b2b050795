"""Our marks as music21's articulations, expressions, directions and spanners."""

from collections.abc import Callable

from music21 import articulations, base, dynamics, expressions, note, repeat, spanner
from music21.musicxml import xmlObjects

from notewright.formats.musicxml import signs
from notewright.model.marks import FERMATAS, Mark, Marks, OtherMark, is_dynamic, name_of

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


_CLASS_OF_TAG: dict[str, Callable[[], base.Music21Object]] = {
    **xmlObjects.ARTICULATION_MARKS,
    **xmlObjects.TECHNICAL_MARKS,
    **xmlObjects.ORNAMENT_MARKS,
    "arpeggiate": expressions.ArpeggioMark,
    "snap-pizzicato": Snap,
}
# Signs that are complete without text, so that an OtherMark of that name can be one.
_NAMED = {"spiccato", "detached-legato", "plop", "doit", "falloff", "stress", "unstress"} | {
    *("harmonic", "double-tongue", "triple-tongue", "heel", "toe", "shake", "schleifer"),
}
_STARTS: dict[Mark | OtherMark, tuple[Callable[[], spanner.Spanner], Mark]] = {
    Mark.SLUR_START: (spanner.Slur, Mark.SLUR_END),
    Mark.DOTTED_SLUR_START: (spanner.Slur, Mark.SLUR_END),
    Mark.CRESCENDO_START: (dynamics.Crescendo, Mark.CRESCENDO_END),
    Mark.DIMINUENDO_START: (dynamics.Diminuendo, Mark.DIMINUENDO_END),
    Mark.TRILL_START: (expressions.TrillExtension, Mark.TRILL_END),
    Mark.PEDAL_DOWN: (expressions.PedalMark, Mark.PEDAL_UP),
}
_ENDS = {end for _, end in _STARTS.values()}


def jump(mark: Mark) -> repeat.RepeatExpression:
    made = JUMP_CLASSES[mark]()
    made.editorial.mark = mark  # music21 has one class for the coda and the jump to it
    return made


def dynamic(mark: Mark | OtherMark) -> dynamics.Dynamic:
    made = dynamics.Dynamic(name_of(mark))
    made.placement = "below"
    return made


def fermata(mark: Mark | OtherMark) -> expressions.Fermata:
    sign = expressions.Fermata()
    sign.type = "inverted" if mark is Mark.INVERTED_FERMATA else "upright"
    return sign


def decorate(target: note.GeneralNote, marks: Marks) -> None:
    for mark in dict.fromkeys(marks):
        for sign in _signs(mark):
            if isinstance(sign, articulations.Articulation):
                target.articulations.append(sign)
            elif isinstance(sign, expressions.Expression):
                target.expressions.append(sign)


def _signs(mark: Mark | OtherMark) -> list[base.Music21Object]:
    if isinstance(mark, OtherMark):
        if is_dynamic(mark):
            return []
        return [_CLASS_OF_TAG[mark.name]() if mark.name in _NAMED else _by_name(mark.name)]
    if mark in signs.STAND_INS:
        return [*_signs(signs.STAND_INS[mark]), _by_name(mark.value)]
    if mark in signs.TAGS:
        return [_CLASS_OF_TAG[signs.TAGS[mark]]()]
    if mark in FERMATAS:
        return [fermata(mark)]
    if mark in signs.FINGERS:
        return [articulations.Fingering(int(mark))]
    return [expressions.Trill()] if mark is Mark.TRILL_START else []


def is_undrawn(mark: OtherMark) -> bool:
    """Whether the file holds only its name."""
    return mark.name not in _NAMED and not is_dynamic(mark)


def _by_name(name: str) -> articulations.Articulation:
    sign = articulations.Articulation()
    sign.displayText = name
    return sign


class Spanners:
    """Joins the starts and ends of one voice's slurs, hairpins, long trills and pedal marks."""

    def __init__(self) -> None:
        self.finished: list[spanner.Spanner] = []
        self._open: dict[Mark, list[tuple[Mark | OtherMark, note.GeneralNote]]] = {
            end: [] for end in _ENDS
        }
        self._last: note.GeneralNote | None = None

    def follow(self, target: note.GeneralNote, marks: Marks) -> None:
        """Ends close what began on an earlier note, or else a hairpin that begins on this one."""
        unused = []
        for mark in marks:
            if isinstance(mark, Mark) and self._open.get(mark):
                self._close(mark, self._last if mark is Mark.PEDAL_UP else target)
            else:
                unused.append(mark)
        for mark in marks:
            if mark in _STARTS:
                end = _STARTS[mark][1]
                if end is not Mark.SLUR_END and self._open[end]:
                    if self._open[end][-1][1] is target:
                        continue
                    self._close(end, self._last)
                self._open[end].append((mark, target))
        for end in (Mark.CRESCENDO_END, Mark.DIMINUENDO_END):
            if end in unused and self._open[end]:
                self._close(end, target)
        self._last = target

    def finish(self) -> list[spanner.Spanner]:
        """A slur that never ends is no slur. The others run to the last note."""
        for end, begun in self._open.items():
            if begun and end is not Mark.SLUR_END:
                self._close(end, self._last)
        return self.finished

    def _close(self, end: Mark, last: note.GeneralNote | None) -> None:
        start, first = self._open[end].pop()
        made = _STARTS[start][0]()
        made.addSpannedElements([first, last or first])
        if start is Mark.DOTTED_SLUR_START:
            made.style.lineType = "dotted"  # type: ignore[attr-defined]
        if isinstance(made, expressions.PedalMark):
            made.placement = "below"
        self.finished.append(made)
