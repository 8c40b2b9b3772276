from sqpl._preprocess.store cimport Store

cdef class Technique:
    cdef Store store
    cdef public long long budget
    cdef readonly int found

    cpdef void run(self)
    cpdef bint may_go_on(self)
