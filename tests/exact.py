"""The paper's definitions in exact fractions, written apart from the package as an oracle."""

from collections import defaultdict
from fractions import Fraction
from math import log, prod

HALF = Fraction(1, 2)


def kt(bits, pseudo_count=HALF):
    return prod(
        (
            (bits[:i].count(bit) + pseudo_count) / (i + 2 * pseudo_count)
            for i, bit in enumerate(bits)
        ),
        start=Fraction(1),
    )


def trees(depth, leaf_prior=HALF):
    """Every suffix tree with its prior, grown by tossing a coin at each node."""
    if depth == 0:
        return [([()], Fraction(1))]
    below = trees(depth - 1, leaf_prior)
    return [([()], leaf_prior)] + [
        ([(0, *s) for s in zero] + [(1, *s) for s in one], (1 - leaf_prior) * p * q)
        for zero, p in below
        for one, q in below
    ]


def likelihood(leaves, events, pseudo_count=HALF):
    """`events` are (bit, learnt) pairs."""
    past, seen = [0] * max(map(len, leaves)), defaultdict(list)
    for bit, learnt in events:
        if learnt:
            (leaf,) = (s for s in leaves if tuple(past[: len(s)]) == s)
            seen[leaf].append(bit)
        past.insert(0, bit)
    return prod((kt(bits, pseudo_count) for bits in seen.values()), start=Fraction(1))


def mixture(depth, events, leaf_prior=HALF, pseudo_count=HALF):
    weighted = trees(depth, leaf_prior)
    return sum(weight * likelihood(leaves, events, pseudo_count) for leaves, weight in weighted)


def ln(fraction):
    return log(fraction.numerator) - log(fraction.denominator)
