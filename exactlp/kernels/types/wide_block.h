/* The loops of scalar.py on a dense block of wide numbers. Threads share its rows. */
#pragma once
#include "wide_loops.h"
#include "multiples.h"
#include "shared_loops.h"

/* work(line, row) for each row, where `line` has the terms. A little earlier comes claim(row).

   A row stays with one thread, and so in one core's cache. The two loops of a pivot go in opposite
   directions, so that each begins with the rows that are still there. */
template <class Claim, class Work>
inline void with_each_row(
    const Scalars& block, Py_ssize_t height, bool backwards, const std::vector<Term>& terms,
    Py_ssize_t threads, const Claim& claim, const Work& work
) {
    const bool shareable = suits_threads(block[0]);
    const Py_ssize_t parts = shareable ? threads : 1, step = backwards ? -1 : 1, AHEAD = 3;
    calculate(block[0].count, [&](auto with) {
        const Line<decltype(with)::FIXED> line(with, terms);
        share(parts, parts, [&](Py_ssize_t part) {
            if (part) line.prefetch();
            const Py_ssize_t first = part * height / parts, end = (part + 1) * height / parts;
            Py_ssize_t row = backwards ? end - 1 : first;
            for (Py_ssize_t left = end - first; left; left--, row += step) {
                if (!shareable) tick();
                if (left > AHEAD) claim(row + AHEAD * step);
                work(line, row);
            }
        });
    });
}

inline void subtract_row_products(
    const Scalars& sums, const Places& names, const Scalars& block, Py_ssize_t height,
    Py_ssize_t stride, const Scalars& vector, const Places& support, Py_ssize_t count,
    Py_ssize_t threads
) {
    std::vector<Term> terms;
    for (Py_ssize_t k = 0; k < count; k++) {
        const WideRef value = vector[support[k]];
        if (value) terms.push_back({support[k] * (value.count + 1), value.record});
    }
    auto claim = [&](Py_ssize_t row) { sums[names[row]].claim(); };
    with_each_row(block, height, true, terms, threads, claim, [&](auto& line, Py_ssize_t row) {
        line.subtract_product(sums[names[row]].record, block[row * stride].record);
    });
}

/* a², held between 2^−960 and 2^960 so that many can be added. */
inline double rough_square(const WideRef& a) {
    const int64_t exponent = std::min<int64_t>(std::max<int64_t>(exponent_of(a.record), -480), 480);
    const Limb bits = (Limb(exponent + 1021) << 52) + (a.record[a.count] >> 11);
    double size;
    std::memcpy(&size, &bits, sizeof size);
    return a ? size * size : 0;
}

inline void eliminate_rows(
    const Scalars& block, Py_ssize_t height, Py_ssize_t stride, Py_ssize_t width, Py_ssize_t pivot,
    const Scalars& factors, const Places& names, Py_ssize_t first_slack, const Scalars& norms,
    Py_ssize_t threads
) {
    std::vector<Term> terms;
    for (Py_ssize_t slot = 0; slot < width; slot++) {
        const WideRef value = block[pivot * stride + slot];
        if (value) terms.push_back({slot * (value.count + 1), value.record});
    }
    auto claim = [&](Py_ssize_t row) { factors[names[row]].claim(), norms[row].claim(); };
    with_each_row(block, height, false, terms, threads, claim, [&](auto& line, Py_ssize_t row) {
        const WideRef factor = factors[names[row]];
        const Py_ssize_t start = row * stride;
        if (factor && row != pivot) line.subtract_multiple(block[start].record, factor.record);
        double norm = names[row] >= first_slack;
        for (Py_ssize_t k = start; k < start + width; k++) norm += rough_square(block[k]);
        assign_double(norms[row], norm);
    });
}
