"""What the letters and names of decorations stand for in a tune."""

from notewright.formats.abc.names import DECORATIONS, SHORTHANDS
from notewright.formats.abc.reader import symbols as s
from notewright.formats.abc.reader.signatures import FieldError
from notewright.formats.abc.reader.symbols import Symbol
from notewright.model.marks import Mark, OtherMark


class Vocabulary:
    """What a tune has defined for itself."""

    def __init__(self) -> None:
        self.shorthands: dict[str, Symbol] = {}
        self.qualities: set[str] = set()

    def define(self, letter: str, meaning: Symbol) -> None:
        if not isinstance(meaning, s.Decoration | s.Quoted):
            raise FieldError("expected a decoration such as !trill!")
        self.shorthands[letter] = meaning

    def meaning(self, symbol: Symbol) -> Mark | OtherMark | s.Quoted | None:
        """What a decoration or its shorthand stands for. None for one that is set to nothing."""
        if isinstance(symbol, s.Shorthand):
            if symbol.letter not in self.shorthands:
                return SHORTHANDS[symbol.letter]
            symbol = self.shorthands[symbol.letter]
        if isinstance(symbol, s.Quoted):
            return symbol
        assert isinstance(symbol, s.Decoration | s.BetweenPluses)
        name = symbol.name if isinstance(symbol, s.Decoration) else symbol.text
        return None if name in ("nil", "none") else DECORATIONS.get(name) or OtherMark(name)

    def is_undefined(self, symbol: Symbol) -> bool:
        return isinstance(symbol, s.Shorthand) and not (
            symbol.letter in SHORTHANDS or symbol.letter in self.shorthands
        )
