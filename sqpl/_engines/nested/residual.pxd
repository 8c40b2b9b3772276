cimport cython

from sqpl._engines.nested.graph cimport Graph

cdef int OPEN, DROPPED, NODE, VARIABLE, REQUIRED, CHOSEN, GOAL, UNREQUIRED, REACH

@cython.final
cdef class Residual:
    cdef Graph graph
    cdef bint local_rule, global_rule, pure_rule
    cdef int[::1] value, waiting, held, cause, scope, required_by, uses, assigned, reason
    cdef int[::1] trail, candidates
    cdef int candidate_count, size, head, released, goal
    cdef long long ticks, local_units, global_units, pure_literals

    @cython.locals(graph=Graph, node=int)
    cdef void _start(self) noexcept
    cdef void enter(self, int goal) noexcept
    @cython.locals(graph=Graph, index=int, leaf=int)
    cdef void assign(self, int variable, int value, int reason) noexcept
    @cython.locals(event=int)
    cdef int simplify(self) noexcept
    @cython.locals(event=int, item=int, assignment=int)
    cdef int undo(self) noexcept
    @cython.locals(edge=int)
    cdef int open_child(self, int node) noexcept
    cdef inline void _record(self, int item, int kind) noexcept
    cdef inline void _set(self, int node, int value, int cause) noexcept
    cdef inline void _require(self, int node, int value, int reader) noexcept
    @cython.locals(graph=Graph, value=int, index=int, reader=int)
    cdef void _pass_up(self, int node) noexcept
    @cython.locals(child=int, decisive=int, _=int)
    cdef void _collapse(self, int node) noexcept
    @cython.locals(graph=Graph, literal=int, wanted=int, edge=int)
    cdef void _pass_down(self, int node, int value) noexcept
    @cython.locals(graph=Graph, node=int, scope=int, variable=int, index=int, _=int)
    cdef void _apply_local_unit(self, int unit) noexcept
    @cython.locals(opposite=int)
    cdef void _see(self, int leaf, int unit, int scope) noexcept
    @cython.locals(graph=Graph, literal=int, edge=int, child=int)
    cdef void _release(self, int node) noexcept
    @cython.locals(negative=bint)
    cdef void _apply_pure_literal(self, int variable) noexcept
    @cython.locals(graph=Graph, index=int, edge=int)
    cdef void _reopen(self, int node) noexcept
