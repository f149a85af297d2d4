#include "binding/parts.hpp"
#include "binding/results.hpp"

namespace regrow::python {

void define(py::module_& module, const char* name, py::object (*function)(const Keywords&)) {
  module.def(name, [function](const py::kwargs& given) { return function(Keywords(given)); });
}

void forbid_pickling(py::handle type) {
  const auto refuse = [](py::handle self) {
    throw py::type_error(std::string("cannot pickle or copy a ") + Py_TYPE(self.ptr())->tp_name);
  };
  type.attr("__reduce__") = py::cpp_function(refuse, py::is_method(type));
}

}  // namespace regrow::python

PYBIND11_MODULE(_core, module) {
  using namespace regrow::python;
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 asks for this signature.
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const regrow::Error& error) {
      raise_in_python(error);
    }
  });

  module.attr("version") = REGROW_VERSION;
  define(module, "default_backend", [](const Keywords&) { return to_python(regrow::default_backend()); });
  define_code(module);
  define_read_plan(module);
  define_plans(module);
  define_field(module);
  define_shards(module);
  define_store(module);
  define_reed_solomon(module);
  define_trace_plan(module);
  define_transform(module);
  define_update(module);
  define_coefficients(module);
  define_rlnc(module);
  define_theory(module);
}
