"""The options that say how to take the inputs."""

from notewright.files.decoding import check_encoding
from notewright.options import Option

TUNE: Option[int | None] = Option(
    "tune", None, "Take only the tune with this number.", kind=int, metavar="X"
)
ENCODING: Option[str | None] = Option(
    "encoding",
    None,
    "The encoding of text inputs, such as cp1251.",
    kind=str,
    check=check_encoding,
    metavar="NAME",
)
