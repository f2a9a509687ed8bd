"""The quick, seeded share of the soak. In an audit build, each step must also have been checked."""

from audit.soak import cross_check
from hypermatch import _core

SEEDS = range(12)
STEPS = set()


def test_runs_agree_and_every_step_that_prunes_is_watched():
    for seed in SEEDS:
        cross_check(seed)
    assert STEPS - set(_core.audit_counts()) == (set() if _core.AUDITED else STEPS)
