"""Write ABC 2.1."""

import re
from collections.abc import Sequence
from itertools import count

from msgspec.structs import replace

from notewright.formats.abc.writer.tune import tune_lines
from notewright.model.diagnostics import Report
from notewright.model.score import Layout, Score
from notewright.options import Options
from notewright.page import PageRules

_VERSION = "%abc-2.1\n"
_RULES = PageRules(playing_order=True, signs_within_notes=False, code_prefix="abc")
_NUMBER = re.compile(r"X:([0-9]+)")


def write(score: Score, options: Options, report: Report) -> str:
    if score.layout is not Layout.TYPED:
        score = _from_page(score, report)
    return _VERSION + "".join(f"{line}\n" for line in tune_lines(score, report))


def _from_page(score: Score, report: Report) -> Score:
    """Only what was typed as ABC has all its choices made. For all else the page makes them."""
    from notewright.formats.abc.writer.reading_order import voices_of
    from notewright.page.engraving import engrave

    page = engrave(score, _RULES, report)
    tracks, staves = voices_of(page)
    return replace(score, tracks=tuple(tracks), staves=staves, info=page.info)


def join(tunes: Sequence[str]) -> str:
    """One tunebook. A tune keeps its number unless an earlier one has it."""
    bodies = [tune.removeprefix(_VERSION).partition("\n") for tune in tunes]
    numbers = [int(found[1]) if (found := _NUMBER.match(line)) else 1 for line, _, _ in bodies]
    wanted, taken = set(numbers), set()
    spare = (number for number in count(1) if number not in wanted)
    book = [_VERSION]
    for number, (_, _, body) in zip(numbers, bodies, strict=True):
        book.append(f"X:{next(spare) if number in taken else number}\n{body}")
        taken.add(number)
    return "\n".join(book)
