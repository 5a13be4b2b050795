"""The symbols that both versions have."""

from msgspec import Struct


class Symbol(Struct, frozen=True):
    offset: int  # in the word or header that it was parsed from


class Rest(Symbol, frozen=True):
    pass


class Bar(Symbol, frozen=True):
    pass


class Open(Symbol, frozen=True):
    bracket: str


class Close(Symbol, frozen=True):
    bracket: str
