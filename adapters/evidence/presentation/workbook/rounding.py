"""切り捨て in a spreadsheet, whose binary numbers can fall a hair short of a whole yen."""

from domain.basics.exact import Exact, round_half_up, truncate

# Of a number's 15 digits, a long sum can spoil the last two.
_SOUND_DIGITS, _USUAL_PLACES, _MOST_PLACES = 13, 6, 12


def whole_yen(expression: str, exact: Exact) -> str:
    """It rounds that hair away first, at a place fine enough to keep an amount that truly is just short."""
    places = max(2, min(_USUAL_PLACES, _SOUND_DIGITS - len(str(abs(truncate(exact))))))
    while places < _MOST_PLACES and truncate(round_half_up(exact, places)) != truncate(exact):
        places += 1
    return f"TRUNC(ROUND({expression},{places}))"
