"""Running a pyparsing grammar over one word at a time, and each distinct word once."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import pyparsing as pp
from msgspec import Struct

_LONGEST_CACHED = 80  # characters


class Unreadable(Struct, frozen=True):
    offset: int  # of the first character that the grammar does not take


def rule(name: str, pattern: str, build: Callable[[int, pp.ParseResults], Any]) -> pp.ParserElement:
    """A symbol that `build` makes from its offset in the word and the pattern's named groups."""
    return pp.Regex(pattern).set_name(name).set_parse_action(lambda _, at, found: build(at, found))


def word_parser(grammar: pp.ParserElement) -> Callable[[str], tuple[Any, ...] | Unreadable]:
    """A function from a word to the symbols that it is made of."""
    whole = (grammar + pp.StringEnd()).leave_whitespace().parse_with_tabs()

    def parse(word: str) -> tuple[Any, ...] | Unreadable:
        try:
            return tuple(whole.parse_string(word))
        except pp.ParseException as error:
            return Unreadable(min(error.loc, len(word) - 1))

    cached = lru_cache(maxsize=8192)(parse)
    return lambda word: cached(word) if len(word) <= _LONGEST_CACHED else parse(word)
