cimport cython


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

    cdef unsigned long long feature(self, Py_ssize_t template, Py_ssize_t token) noexcept nogil
    cdef int extract(
        self, Py_ssize_t first_group, Py_ssize_t end_group, Py_ssize_t token
    ) except? -1 nogil
