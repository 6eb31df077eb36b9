/* The two inner loops of scalar.py, for a type that has its own `subtract_multiple`. */
#pragma once

inline void subtract_scattered(
    const Scalars& target, const View<Py_ssize_t>& places, const Scalars& source, Py_ssize_t start,
    Py_ssize_t end, const Scalar& factor
) {
    subtract_multiple(target, [&](Py_ssize_t k) { return places[k]; }, source, start, end, factor);
}

inline void subtract_dense(
    const Scalars& block, Py_ssize_t target, Py_ssize_t source, Py_ssize_t count,
    const Scalar& factor
) {
    auto place = [=](Py_ssize_t k) { return k - source + target; };
    subtract_multiple(block, place, block, source, source + count, factor);
}
