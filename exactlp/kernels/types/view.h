/* The items of a NumPy array, at the cost of a pointer. A view keeps its array alive. */
#pragma once
#include <Python.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <utility>

class AnyView {
  public:
    AnyView() {}

    /* `item_size` is zero where any size will do. */
    AnyView(PyObject* array, Py_ssize_t item_size) {
        Py_buffer buffer;
        if (PyObject_GetBuffer(array, &buffer, PyBUF_C_CONTIGUOUS) < 0) {
            throw std::invalid_argument("a kernel needs a contiguous array");
        }
        items_ = static_cast<char*>(buffer.buf);
        item_size_ = buffer.itemsize;
        size_ = buffer.len / buffer.itemsize;
        PyBuffer_Release(&buffer);
        if (item_size && item_size != item_size_) {
            throw std::invalid_argument("a kernel was given an array of another type");
        }
        array_ = array;
        Py_INCREF(array_);
    }

    AnyView(const AnyView& other)
        : items_(other.items_), item_size_(other.item_size_), size_(other.size_),
          array_(other.array_), code_(other.code_) {
        Py_XINCREF(array_);
    }

    AnyView& operator=(AnyView other) {
        items_ = other.items_;
        item_size_ = other.item_size_;
        size_ = other.size_;
        code_ = other.code_;
        std::swap(array_, other.array_);
        return *this;
    }

    ~AnyView() { Py_XDECREF(array_); }

    PyObject* array() const {
        if (!code_) return Py_NewRef(array_);
        static PyObject* numpy = PyImport_ImportModule("numpy"); /* it is loaded already */
        return PyObject_CallMethod(numpy, "frombuffer", "OC", array_, code_);
    }

  protected:
    /* Zeros. They lie in a bytearray, which takes a tenth of the time of an array to make. */
    AnyView(Py_ssize_t size, Py_ssize_t item_size, char code)
        : item_size_(item_size), size_(size), code_(code) {
        array_ = PyByteArray_FromStringAndSize(nullptr, size * item_size);
        if (!array_) throw std::bad_alloc();
        items_ = PyByteArray_AS_STRING(array_);
        std::memset(items_, 0, size * item_size);
    }

    void check(Py_ssize_t index) const {
#ifdef EXACTLP_BOUNDS_CHECKS
        if (index < 0 || index >= size_) Py_FatalError("an index in a kernel is out of bounds");
#endif
    }

    char* items_ = nullptr;
    Py_ssize_t item_size_ = 0;
    Py_ssize_t size_ = 0;
    PyObject* array_ = nullptr;
    char code_ = 0; /* NumPy's letter for the items, if `array_` is a bytearray */
};

template <class Item>
class View : public AnyView {
  public:
    View() {}
    explicit View(PyObject* array) : AnyView(array, sizeof(Item)) {}
    View(Py_ssize_t size, char code) : AnyView(size, sizeof(Item), code) {}

    Item& operator[](Py_ssize_t index) const {
        check(index);
        return reinterpret_cast<Item*>(items_)[index];
    }
};

/* One byte. A write through a plain char could change any variable, for all the compiler knows. */
class Flag {
  public:
    void operator=(int value) { byte = Byte(value); }
    operator int() const { return int(byte); }

  private:
    enum class Byte : signed char {} byte;
};

inline PyObject* array_of(const AnyView& view) { return view.array(); }

inline View<Py_ssize_t> new_indices(Py_ssize_t size) { return {size, 'p'}; }
inline View<Flag> new_flags(Py_ssize_t size) { return {size, '?'}; }
inline View<double> new_doubles(Py_ssize_t size) { return {size, 'd'}; }
