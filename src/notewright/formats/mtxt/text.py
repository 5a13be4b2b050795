"""Escapes, which let any text or bytes stand as a meta line's value."""

import re

_SHORT = {"n": "\n", "r": "\r", "t": "\t", "0": "\0", "\\": "\\"}
_ESCAPES = {character: "\\" + letter for letter, character in _SHORT.items()}
_ESCAPE = re.compile(r"\\(?:x([0-9A-Fa-f]{2})|(.))", re.DOTALL)
_EDGE_BLANK = re.compile(r"^ | $")
# Blanks that other readers would squeeze out, and slashes that would begin a comment.
_SECOND_OF_A_PAIR = re.compile(r"(?<= ) |(?<=/)(?<!:/)/")
_FIRST_SURROGATE = 0xDC00  # plus a byte's value, in Python's `surrogateescape`


def escape(text: str, encoding: str) -> str:
    if not text.isprintable() or "\\" in text:
        text = "".join(
            # A wide blank is common in Japanese lyrics, and only the edges would lose it.
            each if each == "\u3000" and 0 < place < len(text) - 1 else _character(each, encoding)
            for place, each in enumerate(text)
        )
    return _SECOND_OF_A_PAIR.sub(r"\\\g<0>", _EDGE_BLANK.sub(r"\\x20", text))


def _character(character: str, encoding: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character.isprintable():
        return character
    try:
        data = character.encode(encoding, "surrogateescape")
    except UnicodeError:
        data = character.encode("utf-8", "replace")
    return "".join(f"\\x{byte:02X}" for byte in data)


def unescape(text: str, encoding: str) -> str:
    if "\\" not in text:
        return text
    text = _ESCAPE.sub(_meaning, text)
    try:  # escaped bytes may make up characters
        data = text.encode(encoding, "surrogateescape")
        joined = data.decode(encoding, "surrogateescape")
        return joined if joined.encode(encoding, "surrogateescape") == data else text
    except UnicodeError:
        return text


def _meaning(escaped: re.Match[str]) -> str:
    if escaped[1] is None:
        return _SHORT.get(escaped[2], escaped[2])
    byte = int(escaped[1], 16)
    return chr(byte if byte < 0x80 else _FIRST_SURROGATE + byte)
