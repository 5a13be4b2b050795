# Written by `make hints` from the options' declarations. Do not edit.
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from fractions import Fraction
from os import PathLike
from typing import Any

import mido
import music21
import numpy as np

from notewright import Diagnostic, Report, Result, Score
from notewright.api.open_files import PathOrFile
from notewright.page import Page, PageRules

def convert(source: str | PathLike[str] | Iterable[str | PathLike[str]],
    output: str | PathLike[str] = '.', *, to: str | None = None, format: str | None = None,
    executor: Executor | None = None, name: str | None = None, medley: bool = False,
    tune: int | str | Iterable[int] | None = None, where: str | Iterable[str] | Mapping[str,
    str] | None = None, encoding: str | None = None, propagate_accidentals: str | None = None,
    bare_tempo: str | None = None, bars: int | str | Iterable[int] | None = None,
    cut_bars: int | str | Iterable[int] | None = None, transpose: int | str = 0,
    to_key: str | None = None, for_instrument: str | None = None, tempo: float | None = None,
    tempo_scale: float | Fraction = 1, quantize: int | None = None, swing: float | Fraction = 0,
    humanize: float | Fraction = 0, seed: int = 0, offset: float | Fraction = 0,
    include_channels: Iterable[int] | None = None, exclude_channels: Iterable[int] | None = None,
    on_channels: Iterable[int] | None = None, count_in: int = 0, click: bool = False,
    accompaniment: bool = True, ornaments: bool = True, repeats: bool = True,
    instrument: int | str | None = None, times: int = 1, plain: bool = False,
    soundfont: str | PathLike[str] | None = None, meter: str | None = None, key: str | None = None,
    pickup: float | None = None, literal: bool = False, sort: bool = False,
    apply_directives: bool = False, extract_directives: bool = False, merge_notes: bool = False,
    group_channels: bool = False, indent: bool = False, skip_existing: bool = False,
    jobs: int | None = None, **keywords: Any) -> list[Result]: ...
def dumps(score: Score | Iterable[Score], format: str, *,
    bars: int | str | Iterable[int] | None = None,
    cut_bars: int | str | Iterable[int] | None = None, transpose: int | str = 0,
    to_key: str | None = None, for_instrument: str | None = None, tempo: float | None = None,
    tempo_scale: float | Fraction = 1, quantize: int | None = None, swing: float | Fraction = 0,
    humanize: float | Fraction = 0, seed: int = 0, offset: float | Fraction = 0,
    include_channels: Iterable[int] | None = None, exclude_channels: Iterable[int] | None = None,
    on_channels: Iterable[int] | None = None, count_in: int = 0, click: bool = False,
    accompaniment: bool = True, ornaments: bool = True, repeats: bool = True,
    instrument: int | str | None = None, times: int = 1, plain: bool = False,
    soundfont: str | PathLike[str] | None = None, meter: str | None = None, key: str | None = None,
    pickup: float | None = None, literal: bool = False, sort: bool = False,
    apply_directives: bool = False, extract_directives: bool = False, merge_notes: bool = False,
    group_channels: bool = False, indent: bool = False, **keywords: Any) -> str | bytes: ...
def engrave(score: Score, rules: PageRules | None = None, report: Report | None = None, *,
    bars: int | str | Iterable[int] | None = None,
    cut_bars: int | str | Iterable[int] | None = None, transpose: int | str = 0,
    to_key: str | None = None, for_instrument: str | None = None, tempo: float | None = None,
    tempo_scale: float | Fraction = 1, quantize: int | None = None, swing: float | Fraction = 0,
    humanize: float | Fraction = 0, seed: int = 0, offset: float | Fraction = 0,
    include_channels: Iterable[int] | None = None, exclude_channels: Iterable[int] | None = None,
    on_channels: Iterable[int] | None = None, count_in: int = 0, click: bool = False,
    meter: str | None = None, key: str | None = None, pickup: float | None = None,
    literal: bool = False, **keywords: Any) -> Page: ...
def from_mido(midi_file: mido.MidiFile, *, tune: int | str | Iterable[int] | None = None,
    where: str | Iterable[str] | Mapping[str, str] | None = None, encoding: str | None = None,
    propagate_accidentals: str | None = None, bare_tempo: str | None = None,
    **keywords: Any) -> Score: ...
def from_music21(stream: music21.stream.Stream[Any]) -> Score: ...
def listen(score: Score, port: str | mido.ports.BaseOutput | None = None, *,
    bars: int | str | Iterable[int] | None = None,
    cut_bars: int | str | Iterable[int] | None = None, transpose: int | str = 0,
    to_key: str | None = None, for_instrument: str | None = None, tempo: float | None = None,
    tempo_scale: float | Fraction = 1, quantize: int | None = None, swing: float | Fraction = 0,
    humanize: float | Fraction = 0, seed: int = 0, offset: float | Fraction = 0,
    include_channels: Iterable[int] | None = None, exclude_channels: Iterable[int] | None = None,
    on_channels: Iterable[int] | None = None, count_in: int = 0, click: bool = False,
    accompaniment: bool = True, ornaments: bool = True, repeats: bool = True,
    instrument: int | str | None = None, times: int = 1, plain: bool = False,
    soundfont: str | PathLike[str] | None = None, meter: str | None = None,
    pickup: float | None = None, **keywords: Any) -> None: ...
def loads(content: str | bytes, format: str | None = None, *,
    tune: int | str | Iterable[int] | None = None, where: str | Iterable[str] | Mapping[str,
    str] | None = None, encoding: str | None = None, propagate_accidentals: str | None = None,
    bare_tempo: str | None = None, **keywords: Any) -> Score: ...
def note_array(score: Score, *, bars: int | str | Iterable[int] | None = None,
    cut_bars: int | str | Iterable[int] | None = None, transpose: int | str = 0,
    to_key: str | None = None, for_instrument: str | None = None, tempo: float | None = None,
    tempo_scale: float | Fraction = 1, quantize: int | None = None, swing: float | Fraction = 0,
    humanize: float | Fraction = 0, seed: int = 0, offset: float | Fraction = 0,
    include_channels: Iterable[int] | None = None, exclude_channels: Iterable[int] | None = None,
    on_channels: Iterable[int] | None = None, count_in: int = 0, click: bool = False,
    accompaniment: bool = True, ornaments: bool = True, repeats: bool = True,
    instrument: int | str | None = None, times: int = 1, plain: bool = False,
    **keywords: Any) -> np.ndarray: ...
def piano_roll(score: Score, steps_per_beat: int = 4, *,
    bars: int | str | Iterable[int] | None = None,
    cut_bars: int | str | Iterable[int] | None = None, transpose: int | str = 0,
    to_key: str | None = None, for_instrument: str | None = None, tempo: float | None = None,
    tempo_scale: float | Fraction = 1, quantize: int | None = None, swing: float | Fraction = 0,
    humanize: float | Fraction = 0, seed: int = 0, offset: float | Fraction = 0,
    include_channels: Iterable[int] | None = None, exclude_channels: Iterable[int] | None = None,
    on_channels: Iterable[int] | None = None, count_in: int = 0, click: bool = False,
    accompaniment: bool = True, ornaments: bool = True, repeats: bool = True,
    instrument: int | str | None = None, times: int = 1, plain: bool = False,
    **keywords: Any) -> np.ndarray: ...
def play(score: Score, *, accompaniment: bool = True, ornaments: bool = True, repeats: bool = True,
    instrument: int | str | None = None, times: int = 1, plain: bool = False,
    **keywords: Any) -> Score: ...
def read(path: PathOrFile, format: str | None = None, *,
    tune: int | str | Iterable[int] | None = None, where: str | Iterable[str] | Mapping[str,
    str] | None = None, encoding: str | None = None, propagate_accidentals: str | None = None,
    bare_tempo: str | None = None, **keywords: Any) -> Score: ...
def read_all(path: PathOrFile, format: str | None = None, *,
    tune: int | str | Iterable[int] | None = None, where: str | Iterable[str] | Mapping[str,
    str] | None = None, encoding: str | None = None, propagate_accidentals: str | None = None,
    bare_tempo: str | None = None, **keywords: Any) -> Iterator[Score]: ...
def to_mido(score: Score, *, bars: int | str | Iterable[int] | None = None,
    cut_bars: int | str | Iterable[int] | None = None, transpose: int | str = 0,
    to_key: str | None = None, for_instrument: str | None = None, tempo: float | None = None,
    tempo_scale: float | Fraction = 1, quantize: int | None = None, swing: float | Fraction = 0,
    humanize: float | Fraction = 0, seed: int = 0, offset: float | Fraction = 0,
    include_channels: Iterable[int] | None = None, exclude_channels: Iterable[int] | None = None,
    on_channels: Iterable[int] | None = None, count_in: int = 0, click: bool = False,
    accompaniment: bool = True, ornaments: bool = True, repeats: bool = True,
    instrument: int | str | None = None, times: int = 1, plain: bool = False,
    soundfont: str | PathLike[str] | None = None, meter: str | None = None, key: str | None = None,
    pickup: float | None = None, literal: bool = False, sort: bool = False,
    apply_directives: bool = False, extract_directives: bool = False, merge_notes: bool = False,
    group_channels: bool = False, indent: bool = False, **keywords: Any) -> mido.MidiFile: ...
def to_music21(score: Score, *, bars: int | str | Iterable[int] | None = None,
    cut_bars: int | str | Iterable[int] | None = None, transpose: int | str = 0,
    to_key: str | None = None, for_instrument: str | None = None, tempo: float | None = None,
    tempo_scale: float | Fraction = 1, quantize: int | None = None, swing: float | Fraction = 0,
    humanize: float | Fraction = 0, seed: int = 0, offset: float | Fraction = 0,
    include_channels: Iterable[int] | None = None, exclude_channels: Iterable[int] | None = None,
    on_channels: Iterable[int] | None = None, count_in: int = 0, click: bool = False,
    accompaniment: bool = True, ornaments: bool = True, repeats: bool = True,
    instrument: int | str | None = None, times: int = 1, plain: bool = False,
    soundfont: str | PathLike[str] | None = None, meter: str | None = None, key: str | None = None,
    pickup: float | None = None, literal: bool = False, sort: bool = False,
    apply_directives: bool = False, extract_directives: bool = False, merge_notes: bool = False,
    group_channels: bool = False, indent: bool = False,
    **keywords: Any) -> music21.stream.Score: ...
def write(score: Score | Iterable[Score], path: PathOrFile, format: str | None = None, *,
    bars: int | str | Iterable[int] | None = None,
    cut_bars: int | str | Iterable[int] | None = None, transpose: int | str = 0,
    to_key: str | None = None, for_instrument: str | None = None, tempo: float | None = None,
    tempo_scale: float | Fraction = 1, quantize: int | None = None, swing: float | Fraction = 0,
    humanize: float | Fraction = 0, seed: int = 0, offset: float | Fraction = 0,
    include_channels: Iterable[int] | None = None, exclude_channels: Iterable[int] | None = None,
    on_channels: Iterable[int] | None = None, count_in: int = 0, click: bool = False,
    accompaniment: bool = True, ornaments: bool = True, repeats: bool = True,
    instrument: int | str | None = None, times: int = 1, plain: bool = False,
    soundfont: str | PathLike[str] | None = None, meter: str | None = None, key: str | None = None,
    pickup: float | None = None, literal: bool = False, sort: bool = False,
    apply_directives: bool = False, extract_directives: bool = False, merge_notes: bool = False,
    group_channels: bool = False, indent: bool = False, **keywords: Any) -> tuple[Diagnostic,
    ...]: ...
