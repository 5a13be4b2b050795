"""The options that say how to take the inputs."""

from notewright.options import Option

TUNE: Option[int | None] = Option(
    "tune", None, "Take only the tune with this number.", kind=int, metavar="X"
)
