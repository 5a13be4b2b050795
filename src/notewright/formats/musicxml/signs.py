"""MusicXML's names for our marks, bar lines and groups of staves."""

from notewright.model.marks import Mark
from notewright.model.notation import BarStyle
from notewright.model.score import Joining

# Tags within <notations>.
TAGS = {
    Mark.STACCATO: "staccato",
    Mark.WEDGE: "staccatissimo",
    Mark.TENUTO: "tenuto",
    Mark.ACCENT: "accent",
    Mark.MARCATO: "strong-accent",
    Mark.BREATH: "breath-mark",
    Mark.CAESURA: "caesura",
    Mark.TRILL: "trill-mark",
    Mark.LOWER_MORDENT: "mordent",
    Mark.UPPER_MORDENT: "inverted-mordent",
    Mark.TURN: "turn",
    Mark.INVERTED_TURN: "inverted-turn",
    Mark.ARPEGGIO: "arpeggiate",
    Mark.SLIDE: "scoop",
    Mark.UP_BOW: "up-bow",
    Mark.DOWN_BOW: "down-bow",
    Mark.OPEN: "open-string",
    Mark.THUMB: "thumb-position",
    Mark.SNAP: "snap-pizzicato",
    Mark.PLUS: "stopped",
}

# A mark that MusicXML lacks is shown as its nearest, with its own name beside it unprinted.
STAND_INS = {
    Mark.ROLL: Mark.TURN,
    Mark.SLASHED_TURN: Mark.TURN,
    Mark.SLASHED_INVERTED_TURN: Mark.INVERTED_TURN,
    Mark.SHORT_PHRASE: Mark.BREATH,
    Mark.MEDIUM_PHRASE: Mark.BREATH,
    Mark.LONG_PHRASE: Mark.BREATH,
}

FINGERS = {str(finger): Mark(str(finger)) for finger in range(6)}
DYNAMICS = {
    name: Mark(name)
    for name in ("pppp", "ppp", "pp", "p", "mp", "mf", "f", "ff", "fff", "ffff", "sfz")
}

# The attribute of <sound> that makes a player act on each sign, and its value.
JUMPS = {
    Mark.SEGNO: ("segno", "segno"),
    Mark.CODA: ("coda", "coda"),
    Mark.TO_CODA: ("tocoda", "coda"),
    Mark.FINE: ("fine", "yes"),
    Mark.DA_CAPO: ("dacapo", "yes"),
    Mark.DA_CAPO_AL_FINE: ("dacapo", "yes"),
    Mark.DA_CAPO_AL_CODA: ("dacapo", "yes"),
    Mark.DAL_SEGNO: ("dalsegno", "segno"),
    Mark.DAL_SEGNO_AL_FINE: ("dalsegno", "segno"),
    Mark.DAL_SEGNO_AL_CODA: ("dalsegno", "segno"),
}

BAR_STYLES = {
    BarStyle.SINGLE: "regular",
    BarStyle.DOUBLE: "light-light",
    BarStyle.FINAL: "light-heavy",
    BarStyle.OPENING: "heavy-light",
    BarStyle.DOTTED: "dotted",
    BarStyle.INVISIBLE: "none",
}

GROUP_SYMBOLS = {Joining.BRACE: "brace", Joining.BRACKET: "bracket", Joining.NONE: "none"}
