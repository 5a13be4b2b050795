"""Follow a steady pulse through a player's attacks, as a listener would tap along.

Many tempos are tried at once. Each gives every attack a place among its pulses, and corrects
itself a little by the error. Those that need the simplest rhythm and the least correction survive.
"""

from collections.abc import Sequence
from heapq import nsmallest
from math import floor, log, log2
from typing import NamedTuple

# Places within two pulses, in twelfths of a pulse, and how unusual an attack is at each.
_TWELFTHS = 12
_PRICES = {0: 0.0, 12: 0.0, 6: 1.5, 18: 1.5, 3: 5.0, 9: 5.0, 15: 5.0, 21: 5.0}
_PRICES |= dict.fromkeys((4, 8, 16, 20), 3.5)
_PERIODS = [0.14 * 1.04**step for step in range(40)]  # seconds a pulse, up to 0.65
_UNEVENNESS = 0.022  # seconds by which a player misses the pulse
_DRIFT = 0.025  # of each gap, by which it is stretched
_PHASE_GAIN, _PERIOD_GAIN = 0.5, 0.08  # shares of an error that are followed
_WIDE_UNTIL = 24  # attacks, while every tempo gets its chance
_WIDE, _NARROW = 60, 10  # ways that are kept
_MOST_STRAIN = 1.35  # for each attack: beyond it, the pulse explains little more than chance does
_MOST_CHANGE = 1.35  # from the fastest pulse to the slowest


class _Tapping(NamedTuple):
    strain: float
    place: int  # of the last attack, in twelfths
    time: float  # when that place was due
    period: float
    before: "_Tapping | None"


def track_pulses(attacks: Sequence[float]) -> list[float] | None:
    """The place of each attack, counted in pulses. None if no steady pulse fits these seconds."""
    ways = [
        _Tapping(_PRICES[place], place, attacks[0], period, None)
        for period in _PERIODS
        for place in (0, 6)
    ]
    for count, attack in enumerate(attacks[1:], 1):
        # Of ways that agree on the place and nearly on the tempo, only the best goes on.
        best: dict[tuple[int, int], _Tapping] = {}
        for way in ways:
            for step in _steps(way, attack, count):
                kind = step.place % _TWELFTHS, round(30 * log(step.period))
                if kind not in best or step.strain < best[kind].strain:
                    best[kind] = step
        ways = nsmallest(_WIDE if count < _WIDE_UNTIL else _NARROW, best.values(), key=_strain)
    path = [ways[0]]
    while before := path[-1].before:
        path.append(before)
    periods = sorted(way.period for way in path)
    change = periods[-1 - len(periods) // 10] / periods[len(periods) // 10]
    if ways[0].strain > _MOST_STRAIN * len(path) or change > _MOST_CHANGE:
        return None
    return [way.place / _TWELFTHS for way in reversed(path)]


def _strain(way: _Tapping) -> float:
    return way.strain


def _steps(way: _Tapping, attack: float, count: int) -> list[_Tapping]:
    """The places that the next attack may have."""
    twelfth = way.period / _TWELFTHS
    heard = way.place + (attack - way.time) / twelfth
    spread = _UNEVENNESS + _DRIFT * (attack - way.time)
    # A quick pulse has a place for any note, so each of its places is worth less.
    for_choice = log2(1 + (attack - way.time) / way.period) / 2
    reach = min(3 * spread / twelfth, _TWELFTHS) + 2
    steps = []
    for place in range(max(floor(heard - reach), way.place), floor(heard + reach) + 2):
        price = _PRICES.get(place % (2 * _TWELFTHS))
        if price is None:
            continue
        gap = place - way.place
        error = (heard - place) * twelfth
        price += 0 if gap and (gap % 3 == 0 or gap % 4 == 0) else 4
        strain = way.strain + price + for_choice + 3 * log(1 + (error / spread) ** 2 / 5)
        # The first few attacks say more about the tempo than later ones do.
        gain = max(_PERIOD_GAIN, 0.5 / (count + 1))
        period = way.period + gain * error / max(gap / _TWELFTHS, 2) * 2
        period = min(max(period, _PERIODS[0] / 2), 2 * _PERIODS[-1])
        steps.append(_Tapping(strain, place, attack - (1 - _PHASE_GAIN) * error, period, way))
    return steps or [way._replace(strain=way.strain + 10, before=way)]
