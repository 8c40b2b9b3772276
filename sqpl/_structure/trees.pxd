cimport cython
from sqpl._formula.aig cimport Aig

@cython.final
cdef class TreeLearner:
    cdef Aig aig
    cdef list inputs, words
    cdef int count
    cdef int[::1] high, high_true
    cdef dict trees

    @cython.locals(words=cython.uint[::1], value=cython.uint)
    cpdef add(self, sample)
    @cython.locals(total=int, total_true=int, best=int, least=double)
    cdef int _purest_split(self, samples, true) except -2
    @cython.locals(words=cython.uint[::1], mask=cython.uint)
    cdef _count(self, samples, int[::1] counts)

cdef double _impurity(double total, double true) noexcept
cdef int _bit_count(unsigned int word) noexcept
