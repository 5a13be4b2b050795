"""The options that only the command line has, and that several commands share."""

from notewright.options import Option
from notewright.pipeline.options import OptionGroup


def word_option(name: str, metavar: str, help: str, *flags: str) -> Option[str | None]:
    return Option(name, None, help, kind=str, metavar=metavar, flags=flags)


FROM = word_option(
    "from", "FORMAT", "The inputs' format. Otherwise the extension tells, or else the content."
)
TO = word_option(
    "to",
    "FORMAT",
    "The format to write. Otherwise the output's extension tells, or else it is MIDI.",
)
STRICT = Option("strict", False, "Exit with status 1 on a warning too.")
QUIET = Option("quiet", False, "Show errors only.")
JSON = Option("json", False, "Print a JSON array on standard output.")

INPUT_FORMAT = OptionGroup("Formats", (FROM,))
MESSAGES = OptionGroup("Messages", (STRICT, QUIET))
