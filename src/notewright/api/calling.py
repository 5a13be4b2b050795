"""What a public function takes, and how its losses and failures reach the caller."""

import os
import warnings
from collections.abc import Callable
from typing import TypeVar, cast

from msgspec.structs import replace

from notewright.errors import NotewrightWarning, diagnose, wrong_call
from notewright.model.diagnostics import Diagnostic, NotewrightError, Report, WriteError
from notewright.model.score import Score, Track

Made = TypeVar("Made")


class _OurTracks(tuple[Track, ...]):
    """Tracks that need no checking. A script that changes any gets a plain tuple."""

    __slots__ = ()


def vouched_for(score: Score) -> Score:
    """Mark a score that we made ourselves."""
    return replace(score, tracks=_OurTracks(score.tracks))


def checked_score(score: Score) -> Score:
    """The score with floats, lists, key numbers and note names made into what its fields hold."""
    from notewright.api.hand_built import conformed

    if not isinstance(score, Score):
        raise wrong_call(f"expected one Score, not {type(score).__name__}")
    return vouched_for(conformed(score, with_tracks=type(score.tracks) is not _OurTracks))


def check_path(path: object, role: str) -> None:
    name = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(name, str):
        raise wrong_call(f"{role} is a file's name or a Path, not {type(path).__name__}")
    if "\0" in name:
        raise wrong_call(f"{role} has a zero byte in its name")


def attempt(make: Callable[[Report], Made]) -> tuple[Made, tuple[Diagnostic, ...]]:
    """Make something, and warn the public function's caller of each loss."""
    report = Report()
    try:
        made = make(report)
    except NotewrightError:
        raise
    except Exception as error:
        raise WriteError(*diagnose(error, report)) from error
    for diagnostic in report.diagnostics:
        warnings.warn(NotewrightWarning(diagnostic), stacklevel=3)
    if isinstance(made, Score):
        made = cast(Made, vouched_for(made))
    return made, tuple(report.diagnostics)
