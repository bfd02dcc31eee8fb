# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
"""Compiled twins of the loops in the other files here. They know no crystal."""

from array import array

from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

cdef extern from "loops.h" nogil:
    enum: REGISTER_BYTES
    ctypedef struct Step:
        pass
    ctypedef struct Product:
        void *table
        const void *left
        const void *right
        size_t table_step, left_step, right_step, height, breadth, depth
    void run_once(const Step *, size_t, int64_t *)
    void run_block(size_t, const Step *, size_t, void *)
    void fill_table(size_t, Product)
    void add_words(uint64_t *, const uint32_t *, size_t)

ctypedef fused word:
    int8_t
    int16_t
    int32_t
    int64_t

cdef enum:
    STEPS_BETWEEN_SIGNALS = 1 << 22


cdef class Machine:
    """A ``Program`` whose values fit 64 bits if no input exceeds ``limit``."""

    cdef int32_t[::1] code, outputs
    cdef int64_t[::1] start, scratch
    cdef tuple sizes, output_sizes
    cdef Py_ssize_t steps, inputs
    cdef int64_t limit

    def __init__(self, program, limit):
        # The extra zero gives a program without steps an address.
        self.code = array("i", program.code.tobytes() + bytes(4))
        self.outputs = array("i", program.outputs)
        self.sizes, self.output_sizes = program.sizes, program.output_sizes
        self.steps, self.inputs, self.limit = len(program.code), sum(program.sizes), limit
        start = [0] * self.inputs + list(program.constants)
        self.start = array("q", start + [0] * (program.registers - len(start)))
        self.scratch = self.start.copy()

    cdef inline int64_t checked(self, int64_t value) except -1:
        if not 0 <= value <= self.limit:
            raise OverflowError(f"the input {value} is outside the bounds of the program")
        return value

    cdef int load(self, tuple group, Py_ssize_t size, int64_t *place) except -1:
        if len(group) != size:
            raise ValueError(f"the program takes {size} inputs here, not {len(group)}")
        for i in range(size):
            place[i] = self.checked(group[i])
        return 0

    def once(self, *groups):
        cdef int64_t *registers = &self.scratch[0]
        cdef Py_ssize_t at = 0, g, i, size
        if len(groups) != len(self.sizes):
            raise ValueError(f"the program takes {len(self.sizes)} groups of inputs")
        # The tuples come first: making one can start the collector, and with it another thread.
        cdef list results = [PyTuple_New(size) for size in self.output_sizes]
        for g in range(len(groups)):
            size = self.sizes[g]
            self.load(groups[g], size, registers + at)
            at += size
        run_once(<Step *>&self.code[0], self.steps, registers)
        at = 0
        for result in results:
            for i in range(len(<tuple>result)):
                value = <object>registers[self.outputs[at]]
                Py_INCREF(value)
                PyTuple_SET_ITEM(result, i, value)
                at += 1
        return tuple(results)

    def on_columns(self, word[:, ::1] inputs, word[:, ::1] outputs):
        cdef Py_ssize_t lanes = REGISTER_BYTES // sizeof(word), at = 0, size, i, j
        cdef unsigned char[::1] memory = bytearray(self.start.shape[0] * REGISTER_BYTES + 64)
        cdef word *registers = <word *>(&memory[0] + (-<size_t>&memory[0] & 63))
        with nogil:
            for i in range(self.start.shape[0]):
                for j in range(lanes):
                    registers[i * lanes + j] = <word>self.start[i]
            while at < inputs.shape[1]:
                size = min(lanes, inputs.shape[1] - at) * sizeof(word)
                for i in range(self.inputs):
                    memcpy(registers + i * lanes, &inputs[i, at], size)
                run_block(sizeof(word), <Step *>&self.code[0], self.steps, registers)
                for i in range(self.outputs.shape[0]):
                    memcpy(&outputs[i, at], registers + self.outputs[i] * lanes, size)
                at += lanes

    def scan(self, tuple state, const int64_t[:, ::1] items, tuple fixed, int64_t[:, ::1] rows):
        cdef int64_t[::1] memory = self.start.copy(), after = self.start.copy()
        cdef Py_ssize_t carried = self.sizes[0], size = self.sizes[1], n, i
        cdef Py_ssize_t budget = STEPS_BETWEEN_SIGNALS
        cdef int64_t *registers = &memory[0]
        cdef bint resting = False
        if items.shape[1] != size:
            raise ValueError(f"the program takes items of {size} numbers, not {items.shape[1]}")
        self.load(state, carried, registers)
        self.load(fixed, self.sizes[2], registers + carried + size)
        for n in range(items.shape[0]):
            # An item that left the state alone does the same when it comes again.
            if not resting or memcmp(registers + carried, &items[n, 0], 8 * size):
                for i in range(size):
                    registers[carried + i] = self.checked(items[n, i])
                run_once(<Step *>&self.code[0], self.steps, registers)
                for i in range(rows.shape[1]):
                    rows[n, i] = registers[self.outputs[carried + i]]
                for i in range(carried):
                    after[i] = self.checked(registers[self.outputs[i]])
                resting = True
                for i in range(carried):
                    resting &= registers[i] == after[i]
                    registers[i] = after[i]
                budget -= self.steps
            else:
                memcpy(&rows[n, 0], &rows[n - 1, 0], 8 * rows.shape[1])
            budget -= 8
            if budget < 0:
                budget = STEPS_BETWEEN_SIGNALS
                PyErr_CheckSignals()
        return tuple([registers[i] for i in range(carried)])


def max_plus(word[:, :] table, word[:, :] left, word[:, :] right):
    """Fill ``table``. In all three arrays, the entries of a row must be adjacent."""
    cdef Product product
    product.table, product.left, product.right = &table[0, 0], &left[0, 0], &right[0, 0]
    product.table_step = table.strides[0] // sizeof(word)
    product.left_step = left.strides[0] // sizeof(word)
    product.right_step = right.strides[0] // sizeof(word)
    product.height, product.breadth, product.depth = table.shape[0], table.shape[1], left.shape[0]
    with nogil:
        fill_table(sizeof(word), product)


def greatest_sum(list left, list right):
    """Return the greatest ``left[k] + right[k]``, for Python integers of any size."""
    cdef Py_ssize_t k
    best = None
    for k in range(min(len(left), len(right))):
        value = left[k] + right[k]
        if best is None or value > best:
            best = value
    return best


def add_shifted(
    uint64_t[:, ::1] sums,
    const uint32_t[:, ::1] series,
    const int64_t[::1] lows,
    const int64_t[:] shifts,
    const int64_t[:] sources,
    const int64_t[:] targets,
    Py_ssize_t slot,
):
    """Add some series, each shifted down, to their targets. A degree has ``slot`` words."""
    cdef Py_ssize_t edge, size
    with nogil:
        for edge in range(shifts.shape[0]):
            size = series.shape[1] - slot * (lows[sources[edge]] + shifts[edge])
            add_words(&sums[targets[edge], 0], &series[sources[edge], slot * shifts[edge]], size)


def remembering(dict known, function):
    """Return ``function`` of one or two arguments, behind a look-up of one by its identity."""
    def call(x, algorithm=None):
        value = known.get(<size_t><void *>x) if algorithm is None else None
        return function(x, algorithm) if value is None else value
    return call
