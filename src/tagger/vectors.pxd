cdef extern from "tagger/vectors.h" nogil:
    const int LANES
    void add_row(float *sum, const float *first, const float *last)
    float row_maximum(const float *first, const float *last)
    void prefetch(const void *address)
