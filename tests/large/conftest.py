import pytest

from hypermatch._large import budget, distributed


@pytest.fixture
def sifted(monkeypatch):
    """Small input goes the way of large input."""
    monkeypatch.setattr(distributed.DaskFrame, "fits", lambda *_: False)
    monkeypatch.setattr(budget.Budget, "fits", lambda *_: False)
