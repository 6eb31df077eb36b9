/* The items of a NumPy array, at the cost of a pointer. A view keeps its array alive. */
#pragma once
#include <Python.h>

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
          array_(other.array_) {
        Py_XINCREF(array_);
    }

    AnyView& operator=(AnyView other) {
        items_ = other.items_;
        item_size_ = other.item_size_;
        size_ = other.size_;
        std::swap(array_, other.array_);
        return *this;
    }

    ~AnyView() { Py_XDECREF(array_); }

    PyObject* array() const {
        Py_INCREF(array_);
        return array_;
    }

  protected:
    void check(Py_ssize_t index) const {
#ifdef EXACTLP_BOUNDS_CHECKS
        if (index < 0 || index >= size_) Py_FatalError("an index in a kernel is out of bounds");
#endif
    }

    char* items_ = nullptr;
    Py_ssize_t item_size_ = 0;
    Py_ssize_t size_ = 0;
    PyObject* array_ = nullptr;
};

template <class Item>
class View : public AnyView {
  public:
    View() {}
    explicit View(PyObject* array) : AnyView(array, sizeof(Item)) {}

    Item& operator[](Py_ssize_t index) const {
        check(index);
        return reinterpret_cast<Item*>(items_)[index];
    }
};

/* One byte. A write through a plain char could change any variable, as far as the compiler knows. */
class Flag {
  public:
    void operator=(int value) { byte = Byte(value); }
    operator int() const { return int(byte); }

  private:
    enum class Byte : signed char {} byte;
};

inline PyObject* array_of(const AnyView& view) { return view.array(); }
