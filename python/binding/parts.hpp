#pragma once

#include "binding/arguments.hpp"

// Each adds one part of the library to the module. The package's Python gives them their public form.
namespace regrow::python {

void define_shards(py::module_& module);
void define_store(py::module_& module);
void define_reed_solomon(py::module_& module);
void define_rlnc(py::module_& module);
void define_theory(py::module_& module);

/// Adds a function that takes only keywords.
void define(py::module_& module, const char* name, py::object (*function)(const Keywords&));

}  // namespace regrow::python
