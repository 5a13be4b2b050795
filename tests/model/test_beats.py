from fractions import Fraction

from notewright.model.beats import Beats, later_by, since
from notewright.model.memo import Memo


def test_looked_up_sums_stay_right_when_the_tables_have_been_emptied():
    third = later_by[Beats(1, 3)]
    for count in range(70_000):
        assert third[Beats(count, 7)] == Fraction(3 * count + 7, 21)
    assert since[Beats(1, 3)][Beats(1, 2)] == Fraction(1, 6)


def test_a_memo_asks_once_and_keeps_no_more_than_it_may():
    asked = []
    memo = Memo(lambda number: asked.append(number) or -number, most=2)
    assert [memo[number] for number in (1, 1, 2, 3)] == [-1, -1, -2, -3]
    assert asked == [1, 2, 3]
    assert len(memo) <= 2
