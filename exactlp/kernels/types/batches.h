/* Three ways to gather products of wide numbers for the lanes. Without lanes, each product is
   subtracted as it comes. */
#pragma once
#include <memory>
#include <vector>

#include "lanes.h"

/* Many of target −= a·b. No b is zero, and no target comes twice among eight. */
template <int N, bool HasLanes = (N >= 3)>
class Batch {
  public:
    explicit Batch(const Calculator<N>& with) : with(with) {}
    void add(Limb* target, const Limb* a, const Limb* b) { with.subtract_product(target, a, b); }
    void finish() {}

  private:
    const Calculator<N> with;
};

/* One target −= Σ a·b. No a and no b is zero. */
template <int N, bool HasLanes = (N >= 3)>
class Sum {
  public:
    Sum(const Calculator<N>& with, Limb* target) : with(with), target(target) {}
    void add(const Limb* a, const Limb* b) { with.subtract_product(target, a, b); }
    void finish() {}

  private:
    const Calculator<N> with;
    Limb* const target;
};

struct Term {
    std::ptrdiff_t offset; /* of its partner in a row, in limbs */
    const Limb* value;     /* not zero */
};

/* A vector that meets many rows. */
template <int N, bool HasLanes = (N >= 3)>
class Line {
  public:
    Line(const Calculator<N>& with, std::vector<Term> terms) : with(with), terms(terms) {}

    /* row −= factor · line, for a factor other than zero. */
    void subtract_multiple(Limb* row, const Limb* factor) const {
        for (const Term& term : terms) with.subtract_product(row + term.offset, term.value, factor);
    }

    /* target −= row · line. */
    void subtract_product(Limb* target, const Limb* row) const {
        for (const Term& term : terms) with.subtract_product(target, row + term.offset, term.value);
    }

    void prefetch() const {}

  protected:
    const Calculator<N> with;
    std::vector<Term> terms;
};

#if defined(CHOSEN_AT_RUN_TIME)
const int LONGEST_SUM = 128; /* the spare bits of a digit take the carries of so many */

/* Whether the lanes are the quicker way to form so many products. */
inline bool suits_lanes(int limbs, size_t products) {
    return instructions >= AVX512 && products >= (limbs < 8 ? 5u : 3u);
}

template <int N>
inline void subtract_eight(Limb* const* targets, const Eight<N>& a, const Eight<N>& b) {
    if (instructions == AVX512_AND_IFMA) return subtract_in_lanes<N, true>(targets, a, b);
    subtract_in_lanes<N, false>(targets, a, b);
}

/* target −= Σ a·b, with the arguments of `sum_in_lanes`. */
template <int N>
void subtract_sum(
    Limb* target, const Limb* const* as, const Eight<N>* bs, int count, int64_t exponent
) {
    const int top = Eight<N>::DIGITS - 1;
    int64_t sums[top + 1];
    auto carry = [&] {
        for (int i = 0; i < top; i++) sums[i + 1] += sums[i] >> DIGIT_BITS, sums[i] &= DIGIT;
    };
    if (instructions == AVX512_AND_IFMA) {
        sum_in_lanes<N, true>(sums, as, bs, count, exponent);
    } else {
        sum_in_lanes<N, false>(sums, as, bs, count, exponent);
    }
    carry();
    const bool negative = sums[top] < 0;
    if (negative) {
        for (int i = 0; i <= top; i++) sums[i] = -sums[i];
        carry();
    }
    /* The top digit gets a limb of its own, which has 12 bits to spare for its carries. */
    Limb limbs[N + 1] = {};
    UNROLLED for (int i = 0; i <= top; i++) {
        const int bit = 64 * N - DIGIT_BITS * (top - i), word = bit / 64, rest = bit % 64;
        limbs[word] |= Limb(sums[i]) << rest;
        if (rest > 64 - DIGIT_BITS) limbs[word + 1] |= Limb(sums[i]) >> (64 - rest);
    }
    Calculator<N>(N).add_limbs_at(target, limbs, exponent + 64 - DIGIT_BITS, !negative);
}

template <int N>
class Batch<N, true> {
  public:
    explicit Batch(const Calculator<N>& with) : with(with) {}

    MERGED void add(Limb* target, const Limb* a, const Limb* b) {
        if (!a[0]) return;
        __builtin_prefetch(a + 3 * LANES * (N + 1)); /* the a come from one long array */
        targets[count] = target, as[count] = a, bs[count] = b;
        if (b != common) loaded = false;
        if (++count == LANES) finish();
    }

    void finish() {
        if (suits_lanes(N, count)) {
            /* A spare lane repeats the first, and so writes the same result. */
            for (int i = count; i < LANES; i++) targets[i] = *targets, as[i] = *as, bs[i] = *bs;
            if (!loaded) load_factors();
            Eight<N> entries;
            load_lanes(entries, as);
            subtract_eight(targets, entries, factors);
        } else {
            for (int i = 0; i < count; i++) with.subtract_product(targets[i], as[i], bs[i]);
        }
        count = 0;
    }

  private:
    void load_factors() {
        load_lanes(factors, bs);
        common = bs[0];
        loaded = std::count(bs, bs + LANES, common) == LANES;
    }

    const Calculator<N> with;
    Limb* targets[LANES];
    const Limb *as[LANES], *bs[LANES];
    int count = 0;
    const Limb* common = nullptr;
    bool loaded = false; /* `factors` has `common` in all lanes, and so has `bs` */
    Eight<N> factors;
};

template <int N>
class Sum<N, true> {
  public:
    Sum(const Calculator<N>& with, Limb* target) : with(with), target(target) {}

    MERGED void add(const Limb* a, const Limb* b) {
        exponent = std::max(exponent, exponent_of(a) + exponent_of(b));
        as[count] = a, bs[count] = b;
        if (++count == LONGEST_SUM) finish();
    }

    void finish() {
        if (suits_lanes(N, count)) {
            for (int i = count; i % LANES; i++) as[i] = *as, bs[i] = *bs;
            Eight<N> factors[LONGEST_SUM / LANES];
            for (int i = 0; i < count; i += LANES) load_lanes(factors[i / LANES], bs + i);
            subtract_sum(target, as, factors, count, exponent);
        } else {
            for (int i = 0; i < count; i++) with.subtract_product(target, as[i], bs[i]);
        }
        count = 0, exponent = INT64_MIN;
    }

  private:
    const Calculator<N> with;
    Limb* const target;
    const Limb *as[LONGEST_SUM], *bs[LONGEST_SUM];
    int count = 0;
    int64_t exponent = INT64_MIN; /* the largest among the products */
};

/* Its numbers are cut into digits only once. Spare lanes repeat the last term. */
template <int N>
class Line<N, true> : Line<N, false> {
    typedef Line<N, false> Plain;
    using Plain::terms;

  public:
    Line(const Calculator<N>& with, std::vector<Term> given)
        : Plain(with, given), count(int(given.size())) {
        if (!suits_lanes(N, count)) return;
        while (terms.size() % LANES) terms.push_back(given.back());
        size_t bytes = (terms.size() / LANES + 1) * sizeof(Eight<N>); /* with room to align them */
        memory.reset(new char[bytes]);
        void* start = memory.get();
        eights = static_cast<Eight<N>*>(std::align(alignof(Eight<N>), 1, start, bytes));
        for (int first = 0; first < count; first += LANES) {
            const Limb* values[LANES];
            for (int lane = 0; lane < LANES; lane++) values[lane] = terms[first + lane].value;
            load_lanes(eights[first / LANES], values);
        }
    }

    void subtract_multiple(Limb* row, const Limb* factor) const {
        if (!eights) return Plain::subtract_multiple(row, factor);
        const Limb* copies[LANES];
        std::fill_n(copies, LANES, factor);
        Eight<N> factors;
        load_lanes(factors, copies);
        for (int first = 0; first < count; first += LANES) {
            Limb* targets[LANES];
            UNROLLED for (int i = 0; i < LANES; i++) targets[i] = row + terms[first + i].offset;
            subtract_eight(targets, eights[first / LANES], factors);
        }
    }

    void subtract_product(Limb* target, const Limb* row) const {
        if (!eights) return Plain::subtract_product(target, row);
        for (int first = 0; first < count; first += LONGEST_SUM) {
            const Term* const next = &terms[first];
            const int filled = std::min(int(terms.size()) - first, LONGEST_SUM);
            const Limb* as[LONGEST_SUM];
            int64_t exponent = INT64_MIN;
            for (int i = 0; i < filled; i++) {
                const Limb *a = as[i] = row + next[i].offset, *b = next[i].value;
                if (a[0]) exponent = std::max(exponent, exponent_of(a) + exponent_of(b));
            }
            if (exponent == INT64_MIN) continue;
            const int length = std::min(count - first, LONGEST_SUM);
            subtract_sum(target, as, eights + first / LANES, length, exponent);
        }
    }

    /* For a thread that has not made it. */
    void prefetch() const {
        for (const Term& term : terms) __builtin_prefetch(term.value);
        const size_t bytes = eights ? terms.size() / LANES * sizeof(Eight<N>) : 0;
        for (size_t k = 0; k < bytes; k += 64) __builtin_prefetch((const char*)eights + k);
    }

  private:
    const int count;
    std::unique_ptr<char[]> memory;
    Eight<N>* eights = nullptr;
};
#endif
