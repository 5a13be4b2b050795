"""Make one finding of what holds each time that a bar is played, or for several parts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from notewright.comparison.finding import Finding
from notewright.comparison.note_findings import NotePlaces


def merged(findings: Iterable[Finding], places: Sequence[NotePlaces]) -> list[Finding]:
    """`places` has the old notes of each part."""
    once: dict[Finding, Finding] = {}
    for finding in findings:
        key = replace(finding, time=0, turns=frozenset())
        first = once.setdefault(key, finding)
        once[key] = replace(first, turns=first.turns | finding.turns)
    alike: dict[object, list[Finding]] = defaultdict(list)
    for each in once.values():
        place = None if each.notes else (each.bars, each.beat)
        alike[each.kind, each.message, place, bool(each.parts) if each.bars else each.parts].append(
            each
        )
    results: list[Finding] = []
    for group in alike.values():
        if group[0].notes:
            results += _over_the_same_passage(group, places)
        else:
            results.append(_joined(group))
    return results


def _over_the_same_passage(group: list[Finding], places: Sequence[NotePlaces]) -> Iterator[Finding]:
    """A part that rests for some of a passage goes with the others. One that plays on does not."""
    for overlapping in _overlapping(sorted(group, key=_bars)):
        first, last = _bars(_joined(overlapping))
        others: dict[object, list[Finding]] = defaultdict(list)
        for each in overlapping:
            is_whole = places[each.parts[0]].in_bars(first, last) <= each.notes
            others[is_whole or each.bars].append(each)
        yield from map(_joined, others.values())


def _overlapping(findings: list[Finding]) -> Iterator[list[Finding]]:
    first, reached = 0, _bars(findings[0])[1]
    for index, each in enumerate(findings):
        if _bars(each)[0] > reached + 1:
            yield findings[first:index]
            first = index
        reached = max(reached, _bars(each)[1])
    yield findings[first:]


def _bars(finding: Finding) -> tuple[int, int]:
    return finding.bars or (0, 0)


def _joined(group: list[Finding]) -> Finding:
    if len(group) == 1:
        return group[0]
    firsts, lasts = zip(*map(_bars, group), strict=True)
    return replace(
        group[0],
        time=min(each.time for each in group),
        bars=group[0].bars and (min(firsts), max(lasts)),
        beat=group[0].beat if len({(each.bars, each.beat) for each in group}) == 1 else None,
        parts=tuple(sorted({part for each in group for part in each.parts})),
        turns=frozenset(turn for each in group for turn in each.turns),
        notes=sum(each.notes for each in group),
    )
