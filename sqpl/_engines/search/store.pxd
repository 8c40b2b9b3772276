cimport cython
from sqpl._containers.stack cimport Stack
from sqpl._engines.search.trail cimport Trail

cdef int DECIDED, DELETED, GLUE, HEADER, KIND, LEARNED, PLAYER, PROOF, REASON, RESUME, SIZE, USED

@cython.final
cdef class Constraints:
    cdef readonly Stack cells
    cdef readonly int[::1] learned
    cdef readonly int clock, reasons

    cdef int open(self, int player, int kind, int proof) except -1
    cdef int append(self, int constraint, int literal) except -1
    cdef int after(self, int constraint) noexcept
    cdef int forget_half(self, int player, int kept_glue) except -1
    cdef int compact(self, Trail trail) except -1
    cdef Stack proofs(self)
