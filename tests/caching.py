"""Holds what is cached against what is computed afresh."""

import os
from unittest.mock import patch


def fresh_status(ledger, **more):
    with patch.dict(os.environ, KOMACHO_CACHE="off"):
        return ledger.status(**more)


def assert_cache_agrees(ledger, **more):
    """It also leaves the cache filled, for the next command to outdate."""
    fresh = fresh_status(ledger, **more)
    assert ledger.status(**more) == fresh
    return fresh
