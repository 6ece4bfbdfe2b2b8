"""Kernel: cut each pending chunk where the rules cut its shape."""

import cython
import numpy as np
from cython import Py_ssize_t, longlong, uchar

from tagger.tokeniser.rules import roles

PENDING = cython.declare(uchar, roles.PENDING)


def cut(chunks: tuple, lines: longlong[::1], shapes: cython.int[::1], pieces: tuple) -> tuple:
    """The tokens' starts, ends and roles. `lines` is changed to count tokens instead of chunks.

    `shapes` has an id for each PENDING chunk. `pieces` is a ragged array with a row for each id:
    its offsets, then each piece's end within the chunk, and its role.
    """
    chunk_starts: longlong[::1] = chunks[0]
    chunk_ends: longlong[::1] = chunks[1]
    chunk_roles: uchar[::1] = chunks[2]
    offsets: longlong[::1] = pieces[0]
    piece_ends: longlong[::1] = pieces[1]
    piece_roles: uchar[::1] = pieces[2]

    size: Py_ssize_t = chunk_starts.shape[0]
    for i in range(shapes.shape[0]):
        size += offsets[shapes[i] + 1] - offsets[shapes[i]] - 1
    starts: longlong[::1] = np.empty(size, np.int64)
    ends: longlong[::1] = np.empty(size, np.int64)
    role: uchar[::1] = np.empty(size, np.uint8)

    chunk: Py_ssize_t = 0
    token: Py_ssize_t = 0
    pending: Py_ssize_t = 0
    with cython.nogil:
        for line in range(1, lines.shape[0]):
            while chunk < lines[line]:
                start = chunk_starts[chunk]
                if chunk_roles[chunk] == PENDING:
                    for piece in range(offsets[shapes[pending]], offsets[shapes[pending] + 1]):
                        end = chunk_starts[chunk] + piece_ends[piece]
                        starts[token], ends[token], role[token] = start, end, piece_roles[piece]
                        start = end
                        token += 1
                    pending += 1
                else:
                    starts[token], ends[token] = start, chunk_ends[chunk]
                    role[token] = chunk_roles[chunk]
                    token += 1
                chunk += 1
            lines[line] = token
    return np.asarray(starts), np.asarray(ends), np.asarray(role)
