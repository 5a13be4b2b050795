"""The comment that heads each bar. It is written anew each time, so the reader drops it."""

import re

_BAR_COMMENT = re.compile(r" bar [0-9]+ at [0-9]+:[0-5][0-9]\.[0-9]")
# Seconds. Many bars start just between two tenths, where the microseconds to which MIDI rounds
# a tempo would otherwise decide.
_SLACK = 0.0013


def bar_comment(number: int, seconds: float) -> str:
    minutes, tenths = divmod(round((seconds + _SLACK) * 10), 600)
    return f" bar {number} at {minutes}:{tenths // 10:02}.{tenths % 10}"


def is_bar_comment(text: str) -> bool:
    return _BAR_COMMENT.fullmatch(text) is not None
