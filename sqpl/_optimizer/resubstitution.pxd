cimport cython

from sqpl._containers.stack cimport Stack
from sqpl._formula.aig cimport Aig
from sqpl._optimizer.network cimport Network
from sqpl._optimizer.search cimport Improver

@cython.final
cdef class Resubstitution:
    cdef Network circuit, judge
    cdef Improver search
    cdef Stack stack
    cdef int holds
    cdef bint observes
    cdef int[::1] roots, uses, reads

    @cython.locals(index=int, node=int)
    cpdef adopt(self, Aig aig, list roots)
    @cython.locals(own=int, loss=int, index=int, found=bint)
    cpdef bint propose(self, int node, int most_loss) except -1
    @cython.locals(
        new=Aig, image=int[::1], each=int, reads=int, gate=int, first=int, second=int,
        index=int,
    )
    cpdef tuple replaced(self, int node)
    @cython.locals(result=int, index=int, operand=int)
    cdef int _chain(self, Aig aig, int[::1] image) except -1
    cdef bint _is_unchanged(self, int node) except -1
    @cython.locals(index=int, top=int, k=Py_ssize_t, sign=cython.longlong, care=cython.longlong)
    cdef void _find_care(self, int node) except *
    @cython.locals(other=int, is_free=bint)
    cdef void _find_divisors(self, int node, bint only_shared) except *
    cdef int _release(self, int node) except -1
    @cython.locals(switched=int, node=int)
    cdef int _count(self, int root, int change) except -1
