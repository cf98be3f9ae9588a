"""Rounding and comparison in decimal, as a person with the printed figures would do it."""

from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal

TIES = {"even": ROUND_HALF_EVEN, "up": ROUND_HALF_UP}


def exact(value: float) -> Decimal:
    """The decimal that a float stands for. Twelve figures keep every reading and shed binary noise.

    >>> exact(1.767 / 1.86 * 100)
    Decimal('95')
    """
    return Decimal(f"{value:.12g}")


def round_to(value: float, step: float | None, ties: str = "even") -> Decimal:
    """The nearest multiple of `step`, or the value itself with no step.

    >>> round_to(94.85, 0.1), round_to(94.85, 0.1, "up")
    (Decimal('94.8'), Decimal('94.9'))
    """
    if not step:
        return exact(value)
    size = exact(step)
    return Decimal(int((exact(value) / size).to_integral_value(TIES[ties]))) * size


def round_figures(value: float, figures: int) -> Decimal:
    """
    >>> round_figures(8.26, 2), round_figures(9.97, 2)
    (Decimal('8.3'), Decimal('10'))
    """
    rounded = round_to(value, 10.0 ** (exact(value).adjusted() - figures + 1))
    return round_to(float(rounded), 10.0 ** (rounded.adjusted() - figures + 1))


def round_up(value: float) -> int:
    """The next whole number, where 5170.000000000001 is 5170."""
    return int(exact(value).to_integral_value("ROUND_CEILING"))


def percent(fraction: float) -> float:
    """A fraction in percent, without the binary noise that would turn 12.1 into 12.099999999999998."""
    return round(fraction * 1e14) / 1e12


def percent_or_none(fraction: float | None) -> float | None:
    return None if fraction is None else round(fraction * 1e14) / 1e12
