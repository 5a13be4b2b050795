"""Choose a state for each step, where a change of state has a price (Viterbi's algorithm)."""

from collections.abc import Callable, Iterable, Sequence


def cheapest_path(costs: Iterable[Sequence[float]], change: Callable[[int], float]) -> list[int]:
    """`costs` has each state's cost at each step. `change` prices a change before a step."""
    totals: list[float] = []
    history: list[tuple[int, list[bool]]] = []  # the best state before, and which came from it
    for step, row in enumerate(costs):
        totals = totals or [0.0] * len(row)
        least = min(totals)
        changed = least + change(step)
        history.append((totals.index(least), [total > changed for total in totals]))
        totals = [min(total, changed) + cost for total, cost in zip(totals, row, strict=True)]
    path = [totals.index(min(totals))] if totals else []
    for best, has_changed in reversed(history[1:]):
        path.append(best if has_changed[path[-1]] else path[-1])
    return path[::-1]
