"""Kernel: lists of Python strings to and from one UTF-8 buffer."""

import cython
import numpy as np
from cython import Py_ssize_t, longlong


def encode(strings: list) -> tuple:
    """The strings end to end, and their offsets."""
    offsets: longlong[::1] = np.zeros(len(strings) + 1, np.int64)
    data = "".join(strings).encode()
    i: Py_ssize_t
    for i in range(len(strings)):
        string = cython.cast(str, strings[i])  # join has checked the type, and allows subclasses
        size: longlong = 0
        for character in string:
            code = cython.cast(cython.uint, character)
            size += 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000)
        offsets[i + 1] = offsets[i] + size
    return data, np.asarray(offsets)


def decode(data: bytes, starts: longlong[::1], ends: longlong[::1]) -> list[str]:
    return [data[starts[i] : ends[i]].decode("utf-8") for i in range(starts.shape[0])]
