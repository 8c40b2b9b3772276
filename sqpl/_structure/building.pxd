cimport cython

from sqpl._formula.aig cimport Aig

@cython.locals(outputs=int[::1], kinds=int[::1], inputs=int[::1], starts=int[::1], result=int[::1])
cpdef list built(gates, Aig aig, values)
@cython.locals(outputs=int[::1], flags=int[::1], inputs=int[::1], starts=int[::1], gate=int, i=int)
cpdef read_through(gates, is_read)
@cython.locals(function=int, literal=int)
cdef int _function(Aig aig, int kind, list operands) except -1
cdef int _signed_like(int literal, int function) noexcept
