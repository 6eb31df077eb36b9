/* The numbers of the field "wide", as the kernels see them: their operators and their arrays. */
#pragma once
#include <cmath>
#include <cstring>

#include "view.h"
#include "records.h"

/* A record that lies elsewhere, such as in an array. Assignment writes to that record. */
struct WideRef {
    Limb* record;
    int count;

    WideRef(Limb* record, int count) : record(record), count(count) {}
    WideRef(const WideRef&) = default;
    explicit operator bool() const { return record[0]; }

    /* Ask for it early, since another core may hold it. */
    void claim() const {
#if defined(__GNUC__) && defined(__x86_64__)
        for (int word = 0; word < count; word += 8) __asm__("prefetchw %0" : : "m"(record[word]));
        __asm__("prefetchw %0" : : "m"(record[count]));
#endif
    }

    void operator=(const WideRef& other) const {
        Limb* const to = record;
        const Limb* const from = other.record;
        const int words = count + 1;
        for (int i = 0; i + 2 <= words; i += 2) std::memmove(to + i, from + i, 2 * sizeof(Limb));
        to[words - 1] = from[words - 1];
    }
};

/* A number with a record of its own. It takes the precision of what is assigned to it. */
class Wide : public WideRef {
  public:
    Wide() : WideRef(local, 0) { local[0] = 0; }
    explicit Wide(int count) : Wide() { resize(count); }
    Wide(const WideRef& other) : Wide() { *this = other; }
    Wide(const Wide& other) : Wide() { *this = other; }
    ~Wide() { release(); }

    void operator=(const Wide& other) { *this = static_cast<const WideRef&>(other); }
    void operator=(const WideRef& other) {
        resize(other.count);
        WideRef::operator=(other);
    }

  private:
    void release() {
        if (record != local) delete[] record;
    }

    void resize(int new_count) {
        if (new_count > MOST_LOCAL_LIMBS && new_count != count) {
            Limb* longer = new Limb[new_count + 1];
            release();
            record = longer;
        }
        count = new_count;
    }

    Limb local[MOST_LOCAL_LIMBS + 1];
};

class Wides : public AnyView {
  public:
    Wides() {}
    explicit Wides(PyObject* array) : AnyView(array, 0) {}

    WideRef operator[](Py_ssize_t index) const {
        check(index);
        return {reinterpret_cast<Limb*>(items_ + index * item_size_), int(item_size_ >> 3) - 1};
    }
};

static void add_into(const WideRef& result, const WideRef& a, const WideRef& b, bool negate_b) {
    calculate(a.count, [&](auto with) { with.add(result.record, a.record, b.record, negate_b); });
}

inline void operator+=(const WideRef& a, const WideRef& b) { add_into(a, a, b, false); }
inline void operator-=(const WideRef& a, const WideRef& b) { add_into(a, a, b, true); }

static Wide operator+(const WideRef& a, const WideRef& b) {
    Wide result(a.count);
    add_into(result, a, b, false);
    return result;
}

static Wide operator-(const WideRef& a, const WideRef& b) {
    Wide result(a.count);
    add_into(result, a, b, true);
    return result;
}

static Wide operator*(const WideRef& a, const WideRef& b) {
    Wide result(a.count);
    calculate(a.count, [&](auto with) { with.multiply(result.record, a.record, b.record); });
    return result;
}

static Wide operator/(const WideRef& a, const WideRef& b) {
    Wide result(a.count);
    calculate(a.count, [&](auto with) { with.divide(result.record, a.record, b.record); });
    return result;
}

/* For a value that is not negative. */
inline void assign_double(const WideRef& target, double value) {
    int exponent;
    std::fill_n(target.record, target.count, 0);
    target.record[target.count] = Limb(std::ldexp(std::frexp(value, &exponent), 63)) << 1;
    if (value) target.record[0] = header(exponent, false);
}

/* For a factor from 1 to 2^1023. */
inline Wide operator*(const WideRef& a, double factor) {
    Wide b(a.count);
    assign_double(b, factor);
    return a * b;
}

inline Wide operator-(const WideRef& a) {
    Wide result(a);
    result.record[0] ^= (a.record[0] & 1) << 1;
    return result;
}

inline Wide magnitude(const WideRef& a) {
    Wide result(a);
    result.record[0] &= ~Limb(2);
    return result;
}

/* The sign of |a| − |b|. */
inline int compare_sizes(const WideRef& a, const WideRef& b) {
    if (!a || !b) return bool(a) - bool(b);
    if (exponent_of(a.record) != exponent_of(b.record)) {
        return exponent_of(a.record) < exponent_of(b.record) ? -1 : 1;
    }
    for (int i = a.count; i > 0; i--) {
        if (a.record[i] != b.record[i]) return a.record[i] < b.record[i] ? -1 : 1;
    }
    return 0;
}

inline bool operator<(const WideRef& a, const WideRef& b) {
    if (is_negative(a.record) != is_negative(b.record)) return is_negative(a.record);
    return (is_negative(a.record) ? compare_sizes(b, a) : compare_sizes(a, b)) < 0;
}
inline bool operator>(const WideRef& a, const WideRef& b) { return b < a; }
inline bool operator<=(const WideRef& a, const WideRef& b) { return !(b < a); }
inline bool operator>=(const WideRef& a, const WideRef& b) { return !(a < b); }
inline bool exceeds(const WideRef& a, const WideRef& limit) { return compare_sizes(a, limit) > 0; }

/* Its size is held between 2^−1000 and 2^1000. */
inline double nearest_double(const WideRef& a) {
    if (!a) return 0;
    int64_t exponent = std::min<int64_t>(std::max<int64_t>(exponent_of(a.record), -1000), 1000);
    Limb bits = Limb(exponent + 1021) << 52;
    bits += ((a.record[a.count] >> 10) + 1) >> 1; /* the top bit adds one to the exponent */
    bits |= Limb(is_negative(a.record)) << 63;
    double value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

typedef Wide Scalar;
typedef Wides Scalars;
