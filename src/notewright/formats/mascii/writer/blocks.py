"""Cut a piece into blocks of a few bars, each under the remarks that belong there."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from notewright.formats.mascii.writer.even_bars import EvenBars
from notewright.formats.shorthand.comments import comment_lines, remarks
from notewright.formats.shorthand.phrases import phrases, section_starts
from notewright.model.score import Score


def blocks(
    score: Score, bars: EvenBars, widths: Sequence[int], breaks: Iterable[int], comment: str
) -> Iterator[tuple[range, list[str]]]:
    """Each block's bars, and its comment lines. A remark starts a block, as the `breaks` do."""
    comments: dict[int, list[str]] = defaultdict(list)
    for remark in remarks(score):
        index = min(bars.index_from(remark.time), bars.count - 1)
        comments[index] += comment_lines(comment, remark.text)
    starts = {*breaks, *comments, *(section_starts(score, bars.starts) - {1})}
    for indexes in phrases(widths, starts, has_pickup=bars.start < 0):
        yield indexes, comments[indexes[0]]
