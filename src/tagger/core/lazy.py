"""A value that is made when it is first needed."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

Value = TypeVar("Value", covariant=True)


class Lazy(Generic[Value]):
    """Call it to get the value. Threads can share it: the value is made once, and seen whole."""

    _value: Value

    def __init__(self, make: Callable[[], Value]) -> None:
        self._make: Callable[[], Value] | None = make
        self._lock = threading.Lock()

    def __call__(self) -> Value:
        if self._make is not None:
            with self._lock:
                if self._make is not None:
                    self._value = self._make()
                    self._make = None  # this frees what it was made from
        return self._value


def ready(value: Value) -> Lazy[Value]:  # type: ignore[misc]
    """For a value that exists already."""
    return Lazy(lambda: value)
