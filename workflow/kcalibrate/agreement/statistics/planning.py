"""How many participants limits of agreement need."""

import math

from kcalibrate.agreement.statistics.limits import Z


def participants_for_limits(
    sd: float, margin: float, pairs: int = 1, share_between: float = 1
) -> int:
    """The participants for a 95% interval of about ± `margin` around each limit.

    `sd` is that of the differences. With several `pairs` a person, `share_between` is the part
    of its square that lies between people. For one pair each this is Bland and Altman's rule that
    a limit's variance is about 3 sd² / n. Below 20 people it is a little optimistic.
    """
    if not (sd > 0 and margin > 0 and pairs >= 1 and 0 <= share_between <= 1):
        raise ValueError("sd and margin must be positive, pairs 1 or more, and the share 0 to 1")
    within = 1 - share_between
    of_means = share_between + within / pairs
    of_variance = 2 * of_means**2 + 2 * within**2 * (pairs - 1) / pairs**2
    return max(2, math.ceil((Z * sd / margin) ** 2 * (of_means + Z**2 * of_variance / 4)))
