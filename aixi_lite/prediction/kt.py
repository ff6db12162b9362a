"""The Krichevsky-Trofimov estimator: a coin of unknown bias under a Beta(½, ½) prior."""

from math import lgamma

from aixi_lite import checks


def log_kt(zeros: int, ones: int, pseudo_count: float = 0.5) -> float:
    """ln Pr_kt of any string with these counts: the KT integral in closed form."""
    a = pseudo_count
    return _log_beta(zeros + a, ones + a) - _log_beta(a, a)


def _log_beta(a: float, b: float) -> float:
    return lgamma(a) + lgamma(b) - lgamma(a + b)


class KT:
    """Predicts the next bit from the counts of the bits so far."""

    __slots__ = ("counts", "pseudo_count")

    def __init__(self) -> None:
        self.pseudo_count = 0.5  # only a context tree with another `Prior` changes it
        self.counts = [0, 0]

    def predict(self, bit: int) -> float:
        """P(next bit = `bit`): its count plus a half, over the total plus one."""
        a = self.pseudo_count
        return (self.counts[checks.bit(bit)] + a) / (sum(self.counts) + 2 * a)

    def update(self, bit: int) -> None:
        """Count one more bit."""
        self.counts[checks.bit(bit)] += 1

    @property
    def log_prob(self) -> float:
        """ln Pr_kt of the bits so far."""
        return log_kt(self.counts[0], self.counts[1], self.pseudo_count)
