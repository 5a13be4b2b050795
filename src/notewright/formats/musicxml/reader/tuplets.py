"""A note's tuplets, from its <time-modification> and the brackets that are open in its voice."""

from math import prod
from xml.etree.ElementTree import Element

from notewright.formats.musicxml.reader.numbers import take_number, whole_number
from notewright.formats.musicxml.reader.unread import (
    take,
    take_all,
    take_attribute,
    take_attributes,
    take_text,
    take_whole,
)
from notewright.model.beats import Fraction
from notewright.model.notation import Tuplet

Ratio = tuple[int, int]  # so many notes in the time of so many

_MOST_NOTES = 1_000_000


def take_ratio(note: Element) -> Ratio | None:
    tag = take(note, "time-modification")
    if tag is None:
        return None
    take_text(tag, "normal-type")  # the page works out what a tuplet counts
    take_all(tag, "normal-dot")
    notes = take_number(tag, "actual-notes", 1, 0, _MOST_NOTES)
    in_time_of = take_number(tag, "normal-notes", 1, 0, _MOST_NOTES)
    return (notes, in_time_of) if notes and in_time_of else None


class TupletReader:
    def __init__(self) -> None:
        self._open: dict[str, dict[str, Tuplet]] = {}  # by voice and number, from the outermost

    def read(
        self, voice: str, ratio: Ratio | None, brackets: list[tuple[Element, bool]]
    ) -> tuple[Tuplet, ...]:
        """`brackets` are the note's <tuplet> elements, each with whether it is printed."""
        opened = self._open.setdefault(voice, {})
        firsts, lasts = set(), set()
        for tag, is_printed in brackets:
            number = take_attribute(tag, "number", "1")
            is_printed &= take_attribute(tag, "show-number") != "none"
            take_attributes(tag, "bracket", "show-type")
            if take_attribute(tag, "type") != "start":
                lasts.add(number)
            elif ratio:
                opened.pop(number, None)
                opened[number] = Tuplet(*_own_ratio(tag, ratio, opened), visible=is_printed)
                firsts.add(number)
        if not ratio or ratio[0] == ratio[1]:
            opened.clear()
            return ()
        tuplets = tuple(
            Tuplet(each.notes, each.in_time_of, number in firsts, number in lasts, each.visible)
            for number, each in opened.items()
            if each.notes != each.in_time_of
        )
        for number in lasts:
            opened.pop(number, None)
        if _product(tuplets) == Fraction(*ratio):
            return tuplets
        return (Tuplet(*ratio, bool(firsts), bool(lasts)),)


def _own_ratio(tag: Element, ratio: Ratio, outer: dict[str, Tuplet]) -> Ratio:
    """The numbers that the bracket prints, if they agree with the ratio of all its tuplets."""
    left = Fraction(*ratio) / _product(tuple(outer.values()))
    counts = [tag.findtext(f"tuplet-{side}/tuplet-number") for side in ("actual", "normal")]
    notes, in_time_of = (whole_number(count or "0", 0, _MOST_NOTES) for count in counts)
    if notes and in_time_of and (left / Fraction(notes, in_time_of) == 1 or not outer):
        take_whole(tag)
        return notes, in_time_of
    if notes and (notes / left).denominator == 1:
        take_whole(tag)
        return notes, int(notes / left)
    return (left.numerator, left.denominator) if outer else ratio


def _product(tuplets: tuple[Tuplet, ...]) -> Fraction:
    return Fraction(prod(t.notes for t in tuplets), prod(t.in_time_of for t in tuplets))
