"""A written score as it stands on paper. `notewright.engrave` makes one.

All that is decided here, so that a notation writer only has to spell it out.
"""

from notewright.page.lines import LineBar, VoiceLine, voice_lines
from notewright.page.page import (
    Bar,
    Beam,
    DrawnNote,
    Dynamic,
    Measure,
    Page,
    PageRules,
    Part,
    PartGroup,
    Spanner,
    SpannerKind,
    SpannerStart,
    SpannerStop,
    Staff,
    Tremolo,
    TupletBracket,
    Voice,
)

__all__ = [
    "Bar",
    "Beam",
    "DrawnNote",
    "Dynamic",
    "LineBar",
    "Measure",
    "Page",
    "PageRules",
    "Part",
    "PartGroup",
    "Spanner",
    "SpannerKind",
    "SpannerStart",
    "SpannerStop",
    "Staff",
    "Tremolo",
    "TupletBracket",
    "Voice",
    "VoiceLine",
    "voice_lines",
]
