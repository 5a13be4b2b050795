"""Choose a state for each step, where a change of state has a price (Viterbi's algorithm)."""

from collections.abc import Callable, Iterable, Sequence


def cheapest_path(costs: Iterable[Sequence[float]], change: Callable[[int], float]) -> list[int]:
    """`costs` has each state's cost at each step. `change` prices a change before a step."""
    totals: list[float] = []
    history: list[tuple[list[float], float]] = []  # the totals before, and that of a change
    for step, row in enumerate(costs):
        totals = totals or [0.0] * len(row)
        changed = min(totals) + change(step)
        history.append((totals, changed))
        totals = [
            (changed if total > changed else total) + cost
            for total, cost in zip(totals, row, strict=True)
        ]
    path = [totals.index(min(totals))] if totals else []
    for before, changed in reversed(history[1:]):
        path.append(before.index(min(before)) if before[path[-1]] > changed else path[-1])
    return path[::-1]
