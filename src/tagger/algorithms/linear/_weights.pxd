cimport cython

from tagger.features._extractor cimport Extractor


cdef struct Row:
    unsigned long long key
    int start
    unsigned short length, capacity


@cython.final
cdef class Vector:
    cdef readonly float[::1] values


@cython.final
cdef class Weights:
    cdef readonly Py_ssize_t width, sparse_limit, row_count, used
    cdef int shift
    cdef readonly Row[::1] rows
    cdef unsigned char[::1] filter
    cdef public unsigned short[::1] outputs
    cdef public float[::1] values

    cdef inline unsigned char bit(self, unsigned long long key) noexcept nogil
    cdef Py_ssize_t slot(self, unsigned long long key) noexcept nogil
    cdef Py_ssize_t claim(self, unsigned long long key) except? -1 nogil
    cdef int locate(self, Extractor features) except? -1 nogil
    cdef int add(self, Py_ssize_t slot, Vector total) except? -1 nogil
    cdef int add_slots(
        self, Extractor features, Py_ssize_t first, Py_ssize_t end, Vector total
    ) except? -1 nogil
    cdef int add_all(self, Extractor features, Vector total) except? -1 nogil
