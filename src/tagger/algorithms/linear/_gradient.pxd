cimport cython

from tagger.algorithms.linear._adagrad cimport AdaGrad
from tagger.algorithms.linear._scoring cimport LinearLattice
from tagger.lattice._viterbi cimport Trellis


@cython.final
cdef class TrainingLattice(LinearLattice):
    cdef public double dropout, gold_margin
    cdef public unsigned long long noise
    cdef bint shrinking
    cdef unsigned char[:, ::1] skips

    cdef int collect_observations(self, Py_ssize_t token) except? -1 nogil


cdef class Learner:
    cdef TrainingLattice lattice
    cdef AdaGrad optimiser
    cdef Trellis gold
    cdef double threshold, token_weight, sentences_seen
    cdef Py_ssize_t beam_size
    cdef bint new_features
    cdef double[::1] edge_gradients, token_gradients

    cdef double learn_sentence(self, TrainingLattice lattice) except? 1e300 nogil
    cdef Py_ssize_t add_arcs(
        self, Trellis trellis, Py_ssize_t position, Py_ssize_t arc, Py_ssize_t previous, double sign
    ) except? -1 nogil
    cdef int update_history(
        self, TrainingLattice lattice, Py_ssize_t position, Py_ssize_t before, Py_ssize_t previous
    ) except? -1 nogil
    cdef int update_token(self, TrainingLattice lattice, Py_ssize_t position) except? -1 nogil
