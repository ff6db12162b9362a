"""The Krichevsky-Trofimov estimator: a coin of unknown bias under a Beta(½, ½) prior."""

from math import lgamma

from aixi_lite import checks

LOG_PI = 2 * lgamma(0.5)  # written so that the empty string gets exactly 0


def log_kt(zeros: int, ones: int) -> float:
    """ln Pr_kt of any string with these counts: the KT integral in closed form."""
    return lgamma(zeros + 0.5) + lgamma(ones + 0.5) - LOG_PI - lgamma(zeros + ones + 1)


class KT:
    """Predicts the next bit from the counts of the bits so far."""

    __slots__ = ("counts",)

    def __init__(self) -> None:
        self.counts = [0, 0]

    def predict(self, bit: int) -> float:
        """P(next bit = `bit`): its count plus a half, over the total plus one."""
        return (self.counts[checks.bit(bit)] + 0.5) / (sum(self.counts) + 1)

    def update(self, bit: int) -> None:
        """Count one more bit."""
        self.counts[checks.bit(bit)] += 1

    @property
    def log_prob(self) -> float:
        """ln Pr_kt of the bits so far."""
        return log_kt(*self.counts)
