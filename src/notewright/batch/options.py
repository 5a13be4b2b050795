"""The options of a run over many pieces."""

from notewright.options import Option

JOBS: Option[int | None] = Option(
    "jobs",
    None,
    "Use at most this many processes. The default is all cores.",
    kind=int,
    least=1,
    most=4096,
    flags=("--jobs", "-j"),
)
SKIP_EXISTING = Option("skip_existing", False, "Leave outputs that exist, to resume a run.")
