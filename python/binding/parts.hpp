#pragma once

#include "binding/arguments.hpp"

// The compiled module is a thin layer that the package's Python gives its public form: the names, defaults,
// types and docstrings are all there. Here a function takes only keywords, borrows the caller's buffers, and
// runs the library without the GIL. The library's objects are opaque handles, passed back as keywords.
// Each function below adds one part of the library to the module.
namespace regrow::python {

void define_shards(py::module_& module);
void define_store(py::module_& module);
void define_reed_solomon(py::module_& module);
void define_trace_plan(py::module_& module);
void define_transform(py::module_& module);
void define_update(py::module_& module);
void define_coefficients(py::module_& module);
void define_code(py::module_& module);
void define_read_plan(py::module_& module);
void define_plans(py::module_& module);
void define_field(py::module_& module);
void define_rlnc(py::module_& module);
void define_theory(py::module_& module);

/// Adds a function that takes only keywords.
void define(py::module_& module, const char* name, py::object (*function)(const Keywords&));

/// Makes pickling raise TypeError. With the oldest protocols, pybind11 would abort the process.
void forbid_pickling(py::handle type);

/// Adds the class of a handle.
template <class Held>
py::class_<Held> define_class(py::module_& module, const char* name) {
  py::class_<Held> type(module, name);
  forbid_pickling(type);
  return type;
}

}  // namespace regrow::python
