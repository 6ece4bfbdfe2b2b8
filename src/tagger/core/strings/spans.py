"""A column of strings, held as slices of one UTF-8 buffer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tagger.core.arrays import Array, Positions
from tagger.core.strings import _utf8


@dataclass(eq=False, slots=True)  # not frozen, which would make each one slower to create
class Spans:
    """String i is data[starts[i]:ends[i]]. Both arrays are contiguous int64. It never changes."""

    data: bytes
    starts: Positions
    ends: Positions

    @classmethod
    def of(cls, strings: Sequence[str]) -> "Spans":
        data, offsets = _utf8.encode(list(strings))
        return cls(data, offsets[:-1], offsets[1:])

    @classmethod
    def packed(cls, data: bytes, offsets: Positions) -> "Spans":
        """Strings that lie end to end."""
        return cls(data, offsets[:-1], offsets[1:])

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: int) -> str:
        return self.data[self.starts[index] : self.ends[index]].decode()

    def take(self, indices: Array | slice) -> "Spans":
        """Some of the strings, chosen by index, mask or slice. The buffer is shared."""
        if isinstance(indices, np.ndarray) and indices.dtype.char in "iB":
            indices = indices.astype(np.intp)  # NumPy would do that twice
        return Spans(self.data, self.starts[indices], self.ends[indices])

    def spread(self, count: int) -> "Spans":
        """At most `count` of the strings, evenly spaced."""
        return self.take(np.arange(0, len(self), 1 + len(self) // count))

    def lengths(self) -> Positions:
        """In bytes."""
        return np.subtract(self.ends, self.starts)

    def strings(self) -> list[str]:
        return _utf8.decode(self.data, self.starts, self.ends)


class Coded(NamedTuple):
    """A column with few distinct strings. String i is values[codes[i]]."""

    values: Spans
    codes: Array

    @classmethod
    def of(cls, column: Spans) -> "Coded":
        return cls(column, np.arange(len(column)))
