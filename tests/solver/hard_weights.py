"""Random problems whose weights strain floating point, and their optima in exact arithmetic.

`python tests/solver/hard_weights.py FIRST LAST` checks those seeds, and prints the counts.
"""

import functools
import random
import sys
from collections import Counter
from fractions import Fraction

import hypermatch as hm

KINDS = ["mixed", "nearly equal", "multiples", "halves", "tiers", "real"]


def weights_of(kind, count, rng):
    large = 10 ** rng.randint(9, 15)
    draw = {
        "mixed": lambda: large if rng.random() < 0.08 else rng.randint(1, 9),
        "nearly equal": lambda: large // 100 * 9 + rng.randrange(8),
        "multiples": lambda: large // 10**5 * rng.randrange(900, 1000) + rng.randrange(100),
        "halves": lambda: large // 10**9 * rng.randrange(900, 1000) + rng.randrange(2) / 2,
        "tiers": lambda: rng.choice([1, 10**4, large // 10]) * rng.randint(1, 3),
        "real": lambda: 1 + rng.random() / large * 10**6,
    }[kind]
    return [draw() for _ in range(count)]


def optimum(sets, weights, vertices):
    """Dynamic programming over the free vertices, in integers."""
    unit = max(Fraction(weight).denominator for weight in weights)
    starting = [[] for _ in range(vertices)]
    for members, weight in zip(sets, weights, strict=True):
        starting[min(members)].append((sum(1 << v for v in members), int(Fraction(weight) * unit)))

    @functools.cache
    def best(free):
        if not free:
            return 0
        value = best(free & (free - 1))
        for mask, weight in starting[(free & -free).bit_length() - 1]:
            if mask & free == mask:
                value = max(value, weight + best(free ^ mask))
        return value

    return Fraction(best((1 << vertices) - 1), unit)


def case(seed):
    """More than 64 edges, which is past the bitset search."""
    rng = random.Random(seed)
    vertices = rng.randint(14, 18)
    sets = [set(rng.sample(range(vertices), 3)) for _ in range(rng.randint(75, 100))]
    weights = weights_of(KINDS[seed % len(KINDS)], len(sets), rng)
    return sets, weights, optimum(sets, weights, vertices)


def check(seed, **options):
    sets, weights, best = case(seed)
    seen = []
    matching = hm.solve(sets, weights=weights, callback=seen.append, seed=seed, **options)
    chosen = matching.indices.tolist()
    assert max(Counter(v for e in chosen for v in sets[e]).values()) == 1
    assert all(result.upper_bound >= best for result in [*seen, matching]), seed
    total = sum(Fraction(weights[e]) for e in chosen)
    exact = KINDS[seed % len(KINDS)] != "real" and sum(map(Fraction, weights)) < 2**52
    assert not matching.is_optimal or total >= best * (1 if exact else 1 - Fraction(1, 10**9)), seed
    assert "discarded_bounds" not in matching.stats, seed
    return matching


if __name__ == "__main__":
    counts = Counter()
    for seed in range(*map(int, sys.argv[1:])):
        matching = check(seed, threads=1, method=["auto", "exact"][seed // len(KINDS) % 2])
        counts["proven" if matching.is_optimal else "open"] += 1
    print(dict(counts))
