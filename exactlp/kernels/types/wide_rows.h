/* `substitute_by_rows` of scalar.py for wide numbers: one solve on several threads, as a pipeline.

   A part is a band of rows. Most of their entries are in columns that were settled long ago, and
   those are summed while the bands just before are still at work. The few entries near the
   diagonal wait, and then go column by column. */
#pragma once
#include "wide_loops.h"
#include "multiples.h"
#include "shared_loops.h"

inline void substitute_by_rows(
    const Scalars& first, const Scalars& second, Py_ssize_t vectors, Py_ssize_t size,
    bool backwards, bool divides, const Scalars& inverses, const Scalar& negligible,
    const Places& starts, const Places& ends, const Places& places, const Scalars& source,
    Py_ssize_t threads
) {
    const Py_ssize_t BAND = 8, MOST_AHEAD = 7;
    /* So many bands may be unsettled when the next begins. Each makes more entries near. */
    const Py_ssize_t ahead = std::min(1 + size / (32 * BAND), MOST_AHEAD);
    struct NearColumn {
        Py_ssize_t count = 0, rows[BAND], entries[BAND];
    };
    const Diagonal diagonal{divides, inverses, negligible};
    const Scalars* const both[] = {&first, &second};
    /* The place of a turn, and also the turn of a place. */
    auto in_order = [=](Py_ssize_t index) { return backwards ? size - 1 - index : index; };
    Milestone settled; /* turns */

    share((size + BAND - 1) / BAND, suits_threads(negligible) ? threads : 1, [&](Py_ssize_t band) {
        const Py_ssize_t begin = band * BAND, end = std::min(begin + BAND, size);
        const Py_ssize_t horizon = std::max<Py_ssize_t>(begin - ahead * BAND, 0);
        const size_t first_far = backwards ? size - horizon : 0;
        NearColumn near[(MOST_AHEAD + 1) * BAND];
        settled.await(horizon);
        for (Py_ssize_t turn = begin; turn < end; turn++) {
            const Py_ssize_t row = in_order(turn), next = in_order(std::min(turn + 1, end - 1));
            source.prefetch(starts[next], ends[next]);
            places.prefetch(starts[next], ends[next]);
            for (Py_ssize_t part = 0; part < vectors && starts[row] < ends[row]; part++) {
                auto is_far = [&, first_far, horizon](Py_ssize_t k, Py_ssize_t place) {
                    if (place - first_far < size_t(horizon)) return true;
                    if (part) return false;
                    NearColumn& column = near[in_order(place) - horizon];
                    column.rows[column.count] = row;
                    column.entries[column.count++] = k;
                    return false;
                };
                const Scalars& vector = *both[part];
                vector[row] = -add_chosen(
                    -vector[row], vector, places, source, starts[row], ends[row], is_far
                );
            }
        }
        for (Py_ssize_t turn = horizon; turn < end; turn++) {
            const NearColumn& column = near[turn - horizon];
            const Py_ssize_t place = in_order(turn);
            auto row = [&](Py_ssize_t k) { return column.rows[k]; };
            auto entry = [&](Py_ssize_t k) { return column.entries[k]; };
            if (turn < begin && column.count) settled.await(turn + 1);
            for (Py_ssize_t part = 0; part < vectors; part++) {
                const Scalars& vector = *both[part];
                if (turn >= begin) diagonal.settle(vector, place);
                if (!column.count) continue;
                subtract_picked(vector, row, source, entry, 0, column.count, vector[place]);
            }
        }
        settled.await(begin);
        settled.reach(end);
    });
}
