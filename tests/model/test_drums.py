"""Where drums stand on their staff."""

from notewright.model import drums


def test_only_the_feet_are_at_the_bottom_of_the_staff():
    low = [key for key in range(128) if drums.position(key)[0].number < 67]
    assert low == [35, 36, 44]  # the two bass drums and the hi-hat's pedal
