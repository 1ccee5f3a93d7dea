"""Spare the cycle collector from looking through objects that cannot be garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def bulk_allocation() -> Iterator[None]:
    """Pause the cycle collector, which makes a long list of rationals five times dearer."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def postpone_full_collection() -> None:
    """Count everything that exists as old, as after a collection. Call it only after imports.

    They leave a full collection due, which finds nothing and takes a tenth of Sage's start-up.
    """
    if gc.get_freeze_count() == 0:  # else the user has frozen objects, and they must stay so
        gc.freeze()
        gc.unfreeze()
