"""How ABC is read, where its programs and authors differ."""

from notewright.options import Option, declared_in

PROPAGATE_ACCIDENTALS: Option[str | None] = Option(
    "propagate_accidentals",
    None,
    "Which later notes of the bar an accidental reaches. The default is those in every octave.",
    kind=str,
    choices=("not", "octave", "pitch"),
)

READ_OPTIONS = declared_in(globals())
