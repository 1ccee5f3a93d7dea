"""The stored form of the objects of this package. Pickles name :func:`restore`: keep it here."""

from collections.abc import Callable
from typing import Any, TypeVar

from ..runtime.formats import check_version

FORMAT_VERSION = 1

Reader = TypeVar("Reader", bound=Callable[..., Any])

_readers: dict[str, Callable[..., Any]] = {}


def reads(kind: str) -> Callable[[Reader], Reader]:
    """Register the function or class that rebuilds one kind of object from its data."""

    def register(reader: Reader) -> Reader:
        _readers[kind] = reader
        return reader

    return register


def stored(kind: str, *data: Any) -> tuple:
    """Return the value of ``__reduce__`` for an object."""
    return restore, (FORMAT_VERSION, kind, *data)


def restore(version: int, kind: str, *data: Any) -> Any:
    """Rebuild an object from what :func:`stored` wrote."""
    check_version(version, FORMAT_VERSION)
    return _readers[kind](*data)
