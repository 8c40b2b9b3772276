cimport cython

cdef class Scanner:
    cdef const unsigned char[::1] text
    cdef public int position, line, last_number_line, count, groups
    cdef readonly int[::1] numbers, ends

    @cython.locals(size=int, at=int, byte=int, negative=bint, digits_from=int,
                   value=cython.longlong)
    cpdef bint scan(self, int stop, bint one_group) except -1
