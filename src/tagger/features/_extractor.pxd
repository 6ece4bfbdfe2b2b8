cimport cython

cdef Py_ssize_t BLOCK


@cython.final
cdef class Extractor:
    cdef long long[::1] groups
    cdef unsigned long long[::1] seeds
    cdef int[:, ::1] slots
    cdef int[::1] types
    cdef unsigned long long[:, ::1] of_type, of_token

    cdef public Py_ssize_t sentence_start, sentence_end
    cdef public unsigned long long previous_tag, tag_before
    cdef unsigned long long[::1] keys
    cdef Py_ssize_t count
    cdef int[::1] kept_before
    cdef unsigned long long[:, ::1] window
    cdef int[::1] window_columns
    cdef Py_ssize_t reach

    cdef unsigned long long feature(self, Py_ssize_t template, Py_ssize_t token) noexcept nogil
    cdef int extract(
        self, Py_ssize_t first_group, Py_ssize_t end_group, Py_ssize_t token
    ) except? -1 nogil
    cdef Py_ssize_t size_of(self, Py_ssize_t group) noexcept nogil
    cdef int extract_many(self, Py_ssize_t group, int[::1] tokens, Py_ssize_t count) except? -1 nogil
    cdef inline unsigned long long value(self, Py_ssize_t at, Py_ssize_t column) noexcept nogil
