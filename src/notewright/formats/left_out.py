"""One warning for all that a reader or a writer has had to leave out."""

from notewright.model.diagnostics import Report

_MOST_NAMED = 40  # kinds of things


def warn_left_out(code: str, first_bars: dict[str, str], report: Report) -> None:
    """Each kind is named with the first bar that has it, if it stands in one."""
    names = [f"{name} (bar {bar})" if bar else name for name, bar in sorted(first_bars.items())]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = [f"and {len(names) - _MOST_NAMED} more"]
    if names:
        report.warn(code, f"left out: {', '.join(names)}")
