/* The loops of scalar.py that all compiled types have in common. scalar.py says what each does.
   A thread writes only numbers of its own, and in an order that no thread can change. */
#pragma once
#include "team.h"
#include "view.h"

typedef View<Py_ssize_t> Places;

/* target[place(k)] −= factor · source[origin(k)]. Wide numbers have a loop of their own. */
template <class Item, class Place, class Origin>
inline void subtract_picked(
    const View<Item>& target, Place place, const View<Item>& source, Origin origin,
    Py_ssize_t start, Py_ssize_t end, const Item& factor
) {
    for (Py_ssize_t k = start; k < end; k++) target[place(k)] -= source[origin(k)] * factor;
}

inline void subtract_listed(
    const Scalars& target, const Scalars& source, const Places& support, Py_ssize_t count,
    const Scalar& factor
) {
    auto place = [&](Py_ssize_t k) { return support[k]; };
    subtract_picked(target, place, source, place, 0, count, factor);
}

inline void add_lines(
    const Scalars& sums, Py_ssize_t groups, Py_ssize_t width, const Places& lines, Py_ssize_t count,
    const Scalars& factors, const Places& starts, const Places& ends, const Places& places,
    const Scalars& source, Py_ssize_t threads
) {
    share(groups, suits_threads(sums[0]) ? threads : 1, [&](Py_ssize_t group) {
        auto place = [&](Py_ssize_t k) { return group * width + places[k]; };
        for (Py_ssize_t turn = group; turn < count; turn += groups) {
            const Py_ssize_t line = lines[turn];
            subtract_multiple(sums, place, source, starts[line], ends[line], -factors[line]);
        }
    });
}

inline void clear_row(
    const Scalars& block, Py_ssize_t height, Py_ssize_t width, Py_ssize_t row, Py_ssize_t column,
    const Scalar& negligible, Py_ssize_t threads
) {
    const Py_ssize_t parts = suits_threads(negligible) ? threads : 1, below = height - row - 1;
    share(parts, parts, [&](Py_ssize_t part) {
        /* A column stays in the same part from pivot to pivot, and so in the same core's cache. */
        for (Py_ssize_t later = width - 1 - part; later > column; later -= parts) {
            const Py_ssize_t entry = later * height + row;
            if (!exceeds(block[entry], negligible)) continue;
            subtract_dense(block, entry + 1, column * height + row + 1, below, block[entry]);
        }
    });
}

inline void substitute_both(
    const Scalars& first, const Scalars& second, Py_ssize_t size, bool backwards, bool divides,
    const Scalars& inverses, const Scalar& negligible, const Places& starts, const Places& ends,
    const Places& places, const Scalars& source, Py_ssize_t threads
) {
    share(2, suits_threads(negligible) ? threads : 1, [&](Py_ssize_t part) {
        const Scalars& vector = part ? second : first;
        for (Py_ssize_t turn = 0; turn < size; turn++) {
            const Py_ssize_t place = backwards ? size - 1 - turn : turn;
            if (!vector[place]) continue;
            if (!exceeds(vector[place], negligible)) {
                vector[place] = negligible - negligible;
                continue;
            }
            if (divides) vector[place] = vector[place] * inverses[place];
            subtract_scattered(vector, places, source, starts[place], ends[place], vector[place]);
        }
    });
}
