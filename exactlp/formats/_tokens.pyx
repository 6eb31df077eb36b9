"""Split MPS text into words, and number the distinct ones."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp

import os

import numpy as np

cdef uint64_t SEED = int.from_bytes(os.urandom(8), "little")  # so no file can plan collisions


cdef inline bint is_blank(unsigned char letter) noexcept nogil:
    return letter == 32 or (9 <= letter <= 13 and letter != 10)


cdef int64_t[:, ::1] rehashed(int64_t[:, ::1] old, Py_ssize_t size):
    """A table's rows are (hash, word number + 1, start, length); the size is a power of two."""
    cdef int64_t[:, ::1] table = np.zeros((size, 4), dtype=np.int64)
    cdef Py_ssize_t k, part, slot
    for k in range(old.shape[0]):
        if old[k, 1]:
            slot = old[k, 0] & (size - 1)
            while table[slot, 1]:
                slot = (slot + 1) & (size - 1)
            for part in range(4):
                table[slot, part] = old[k, part]
    return table


def split_words(bytes data):
    """The same as `tokens._split_words`."""
    cdef const unsigned char[::1] text = data
    cdef Py_ssize_t size = len(data), line_total = data.count(b"\n") + 2
    # Only the pages that get used are ever touched.
    ids_array = np.empty(size // 2 + 1, dtype=np.int64)
    lines_array = np.empty((3, line_total), dtype=np.int64)
    cdef int64_t[::1] ids = ids_array
    cdef int64_t[:, ::1] lines = lines_array
    cdef int64_t[:, ::1] table = np.zeros((256, 4), dtype=np.int64)
    cdef Py_ssize_t at = 0, start, first, slot, line_start, tokens = 0, kept = 0, number = 0
    cdef uint64_t code
    cdef list words = []
    while at < size:
        number += 1
        line_start, first = at, tokens
        while at < size and text[at] != 10:
            if is_blank(text[at]):
                at += 1
                continue
            start, code = at, SEED
            while at < size and (text[at] > 32 or not (is_blank(text[at]) or text[at] == 10)):
                code = (code ^ text[at]) * <uint64_t> 0x100000001B3
                at += 1
            if (text[start] == 42 and start == line_start) or (
                at - start == 1
                and ((text[start] == 42 and tokens == first) or (text[start] == 36 and tokens - first > 1))
            ):
                while at < size and text[at] != 10:
                    at += 1
                break
            code = ((code ^ (code >> 32)) * <uint64_t> 0x9E3779B97F4A7C15) >> 16
            slot = code & (table.shape[0] - 1)
            while table[slot, 1] and not (
                table[slot, 0] == <int64_t> code
                and table[slot, 3] == at - start
                and memcmp(&text[table[slot, 2]], &text[start], at - start) == 0
            ):
                slot = (slot + 1) & (table.shape[0] - 1)
            if table[slot, 1]:
                ids[tokens] = table[slot, 1] - 1
            else:
                ids[tokens] = len(words)
                words.append(PyUnicode_DecodeUTF8(<const char *> &text[start], at - start, NULL))
                table[slot, 0], table[slot, 1] = code, len(words)
                table[slot, 2], table[slot, 3] = start, at - start
                if 2 * len(words) > table.shape[0]:
                    table = rehashed(table, 4 * table.shape[0])
            tokens += 1
        if tokens > first:
            lines[0, kept], lines[1, kept], lines[2, kept] = first, number, is_blank(text[line_start])
            kept += 1
        at += 1
    lines[0, kept] = tokens
    return words, ids_array[:tokens], lines_array[0, : kept + 1], lines_array[1, :kept], lines_array[2, :kept]
