# A growing array of pairs of 32-bit numbers. All zeros is an empty one; its owner frees `items`.

from libc.stdint cimport int64_t, uint32_t
from libc.stdlib cimport realloc


cdef struct Pair:
    uint32_t key, signal


cdef struct Vector:
    Pair* items
    int64_t count, room


cdef inline int reserve(Vector* self, int64_t room) except -1:
    if room <= self.room:
        return 0
    room = max(room, 2 * self.room)
    cdef Pair* items = <Pair*>realloc(self.items, room * sizeof(Pair))
    if items == NULL:
        raise MemoryError
    self.items, self.room = items, room
    return 0


cdef inline int push(Vector* self, uint32_t key, uint32_t signal) except -1:
    reserve(self, self.count + 1)
    self.items[self.count] = Pair(key, signal)
    self.count += 1
    return 0
