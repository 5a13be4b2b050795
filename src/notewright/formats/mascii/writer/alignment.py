"""Set the rows of a bar under each other, so that what sounds together stands together."""

from collections import defaultdict
from collections.abc import Sequence

from notewright.model.beats import Beats

PlacedWords = list[tuple[Beats, str]]  # one row's part of a bar: each word after its place

_WIDEST_ALIGNED = 400  # characters


def aligned(rows: Sequence[PlacedWords]) -> list[str]:
    """The texts are equally long, unless they are far too long for that to help."""
    plain = [" ".join(word for _, word in row) for row in rows]
    if len(rows) == 1 or max(map(len, plain)) > _WIDEST_ALIGNED:
        return plain
    by_place = defaultdict(list)
    for index, row in enumerate(rows):
        for place, word in row:
            by_place[place].append((index, word))
    texts, column = [""] * len(rows), 0
    for place in sorted(by_place):
        words = by_place[place]
        column = max(column, *(len(texts[index]) + bool(texts[index]) for index, _ in words))
        for index, word in words:
            texts[index] = texts[index].ljust(column) + word
        column += 1
    width = max(map(len, texts))
    return [text.ljust(width) for text in texts] if width <= _WIDEST_ALIGNED else plain
