/* The inner loops of scalar.py for wide numbers. Their products go through the lanes. */
#pragma once
#include "clock.h"

#include <vector>

#include "wide.h"
#include "batches.h"

/* Only the thread that holds the interpreter's lock can poll, as longer numbers must. */
inline bool suits_threads(const WideRef& number) { return number.count <= MOST_LOCAL_LIMBS; }

/* work(subtract), where subtract(target, a, b) means target −= a·b, at the latest when it ends.
   No target may come twice. */
template <class Work>
inline void in_batches(int limbs, const Work& work) {
    calculate(limbs, [&](auto with) {
        Batch<decltype(with)::FIXED> batch(with);
        work([&](const WideRef& target, const WideRef& a, const WideRef& b) {
            if (!decltype(with)::FIXED && !suits_threads(b)) tick();
            if (b) batch.add(target.record, a.record, b.record);
        });
        batch.finish();
    });
}

template <class Place, class Origin>
inline void subtract_picked(
    const Wides& target, Place place, const Wides& source, Origin origin, Py_ssize_t start,
    Py_ssize_t end, const WideRef& factor
) {
    if (!factor) return;
    in_batches(factor.count, [&](auto subtract) {
        for (auto k = start; k < end; k++) subtract(target[place(k)], source[origin(k)], factor);
    });
}

template <class Place>
inline void subtract_multiple(
    const Wides& target, Place place, const Wides& source, Py_ssize_t start, Py_ssize_t end,
    const WideRef& factor
) {
    subtract_picked(target, place, source, [](Py_ssize_t k) { return k; }, start, end, factor);
}

inline Wide add_gathered(
    const WideRef& total, const Wides& vector, const View<Py_ssize_t>& places, const Wides& source,
    Py_ssize_t start, Py_ssize_t end
) {
    Wide negated = -total;
    calculate(total.count, [&](auto with) {
        Sum<decltype(with)::FIXED> sum(with, negated.record);
        for (Py_ssize_t k = start; k < end; k++) {
            const WideRef a = source[k], b = vector[places[k]];
            if (!b || !a) continue;
            if (!decltype(with)::FIXED && !suits_threads(total)) tick();
            sum.add(a.record, b.record);
        }
        sum.finish();
    });
    return -negated;
}

/* Doubles give the excess unless the two numbers nearly cancel, or are beyond their range. */
inline double excess_over(
    const WideRef& level, const WideRef& bound, int exists, const WideRef& tolerance
) {
    const double largest = 1e140; /* thresholds.py's LARGEST_ESTIMATE */
    if (!exists || !(level > bound)) return 0;
    const double size = std::fabs(nearest_double(level));
    double excess = nearest_double(level) - nearest_double(bound);
    if (size > largest || excess < 1e-6 * size + 2 * nearest_double(tolerance)) {
        const Wide difference = level - bound;
        if (!exceeds(difference, tolerance)) return 0;
        excess = nearest_double(difference);
    }
    return std::max(std::min(excess, largest), 1 / largest);
}

/* With α for the column, wᵢ loses αᵢ·(2·inverse·τᵢ − inverse²·weight·αᵢ). That takes three
   products, and doubles show that most weights are well above their bounds. */
inline void update_edge_weights(
    const Wides& weights, const Wides& column, const Wides& tau, const View<Py_ssize_t>& support,
    Py_ssize_t count, const WideRef& inverse, const WideRef& weight, const WideRef& floor,
    const WideRef& least
) {
    const Wide of_tau = -(inverse + inverse), of_column = inverse * inverse * weight;
    const Wide least_share = inverse * inverse * floor;
    const double rough_inverse = nearest_double(inverse), rough_floor = nearest_double(floor);
    const int limbs = inverse.count;
    std::vector<Limb> records(count * (limbs + 1));
    auto factor = [&](Py_ssize_t k) { return WideRef(&records[k * (limbs + 1)], limbs); };
    auto for_each_entry = [&](auto step) {
        in_batches(limbs, [&](auto subtract) {
            for (Py_ssize_t k = 0; k < count; k++) step(subtract, support[k], factor(k));
        });
    };
    for_each_entry([&](auto subtract, auto i, WideRef f) { subtract(f, tau[i], of_tau); });
    for_each_entry([&](auto subtract, auto i, WideRef f) { subtract(f, column[i], of_column); });
    for_each_entry([&](auto subtract, auto i, WideRef f) { subtract(weights[i], column[i], f); });
    for (Py_ssize_t k = 0; k < count; k++) {
        const WideRef updated = weights[support[k]], entry = column[support[k]];
        const double ratio = nearest_double(entry) * rough_inverse;
        if (!(nearest_double(updated) > 2 * ratio * ratio * rough_floor)) {
            const Wide bound = entry * entry * least_share;
            if (updated < bound) updated = bound;
        }
        if (updated < least) updated = least;
    }
}
