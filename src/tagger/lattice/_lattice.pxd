cdef class Lattice:
    cdef readonly int tag_count, order
    cdef readonly bint globally_normalised, has_zeros
    cdef readonly long long[::1] sentences
    cdef Py_ssize_t longest

    cdef bint has_constraints
    cdef int[::1] rule_of, rule_tags
    cdef long long[::1] rule_offsets

    cdef bint has_choices, keeps_to_choices
    cdef int[::1] choice_of, choice_tags
    cdef long long[::1] choice_offsets

    cdef readonly Py_ssize_t first_token, length, size
    cdef readonly long long[::1] starts
    cdef readonly int[::1] allowed, tags, keys
    cdef readonly double[::1] scores
    cdef double[::1] edges

    cdef int load(self, Py_ssize_t sentence, double threshold) except? -1 nogil
    cdef int open_position(self, Py_ssize_t position) except? -1 nogil
    cdef int add(self, int tag, double score, int key) except? -1 nogil
    cdef Py_ssize_t apply_rule(self, Py_ssize_t token, Py_ssize_t first) except? -1 nogil
    cdef Py_ssize_t choice_count(self, Py_ssize_t token) noexcept nogil
    cdef int choice(self, Py_ssize_t token, Py_ssize_t k) noexcept nogil
    cdef bint may_take(self, Py_ssize_t token, int tag) noexcept nogil
    cdef int apply_choices(self, Py_ssize_t token, Py_ssize_t first) except? -1 nogil

    cdef int propose(self, Py_ssize_t token, double threshold) except? -1 nogil
    cdef int force_candidate(self, Py_ssize_t token, int tag) except? -1 nogil
    cdef int score_edges(
        self, Py_ssize_t position, Py_ssize_t before, Py_ssize_t previous
    ) except? -1 nogil
