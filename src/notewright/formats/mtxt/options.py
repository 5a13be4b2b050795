"""How MTXT is laid out."""

from notewright.options import Option

WRITE_OPTIONS = (
    Option("sort", False, "Put the events in time order."),
    Option("apply_directives", False, "Give each event all its values."),
    Option("extract_directives", False, "Draw shared values out.", excludes="apply_directives"),
    Option("merge_notes", False, "Turn on and off pairs into note lines."),
    Option("group_channels", False, "Write one channel after another."),
    Option("indent", False, "Pad the times, so that the commands line up."),
)
