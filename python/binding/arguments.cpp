#include "binding/arguments.hpp"

namespace regrow::python {
namespace {

std::string shown(py::handle value) { return py::str(owned(or_park(PyObject_Repr, value.ptr()))); }

/// Takes what open() takes. `name` is the argument's.
std::string to_path(py::handle path, const char* name) {
  PyObject* encoded = nullptr;
  if (or_park(PyUnicode_FSConverter, path.ptr(), &encoded) != 0)
    return py::reinterpret_steal<py::bytes>(encoded);
  if (PyErr_ExceptionMatches(PyExc_ValueError) == 0) throw py::error_already_set();
  PyErr_Clear();
  refuse_argument(name + (" is " + shown(path)) +
                  ", which holds a zero byte or a character that no path can");
}

}  // namespace

void refuse_argument(const std::string& why) { throw Error(ErrorKind::invalid, why); }

std::uint64_t to_count(py::handle value, const char* name, std::uint64_t most) {
  if (PyIndex_Check(value.ptr()) == 0)
    throw py::type_error(name + (" is " + shown(value)) + ", which is not an integer");
  const py::object whole = owned(or_park(PyNumber_Index, value.ptr()));
  if (whole < py::int_(0) || whole > py::int_(most)) {
    refuse_argument(name + (" is " + shown(whole)) + ", which is negative or too large");
  }
  return whole.cast<std::uint64_t>();
}

std::span<const char* const> names_of(Layout) {
  static constexpr const char* names[] = {"interleaved", "dense", "layered"};
  return names;
}

std::span<const char* const> names_of(Generator) {
  static constexpr const char* names[] = {"cauchy", "jerasure", "backblaze"};
  return names;
}

std::span<const char* const> names_of(Method) {
  static constexpr const char* names[] = {"auto", "explicit", "search", "conventional", "exact"};
  return names;
}

std::span<const char* const> names_of(LossPattern) {
  static constexpr const char* names[] = {"random", "same", "kept"};
  return names;
}

std::span<const char* const> names_of(Condition) {
  static constexpr const char* names[] = {"healthy", "repairable", "unrecoverable"};
  return names;
}

py::object Keywords::operator[](const char* name) const {
  PyObject* const value = PyDict_GetItemString(given_.ptr(), name);
  return py::reinterpret_borrow<py::object>(value == nullptr ? Py_None : value);
}

bool Keywords::flag(const char* name) const {
  const int truth = or_park(PyObject_IsTrue, (*this)[name].ptr());
  if (truth < 0) throw py::error_already_set();
  return truth != 0;
}

std::vector<unsigned> Keywords::counts(const char* name, const char* each) const {
  if (PyIndex_Check((*this)[name].ptr()) != 0 && !py::hasattr((*this)[name], "__iter__"))
    throw py::type_error(name + (" is " + shown((*this)[name])) + ", which is not a list of numbers");
  std::vector<unsigned> list;
  for (const py::handle item : items_of((*this)[name])) list.push_back(to_count<unsigned>(item, each));
  return list;
}

std::size_t Keywords::index_among(const char* name, std::span<const char* const> choices) const {
  const py::object value = (*this)[name];
  std::string known;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    // An array would be compared element by element.
    if (py::isinstance<py::str>(value) && value.equal(py::str(choices[i]))) return i;
    known.append(i == 0 ? "" : ", ").append(choices[i]);
  }
  refuse_argument(name + (" is " + shown(value)) + "; it must be one of " + known);
}

std::string Keywords::path(const char* name) const { return to_path((*this)[name], name); }

PathList Keywords::paths(const char* name) const {
  const py::object given = (*this)[name];
  if (py::isinstance<py::str>(given) || py::isinstance<py::bytes>(given) ||
      py::hasattr(given, "__fspath__")) {
    return to_path(given, name);
  }
  std::vector<std::string> list;
  for (const py::handle each : items_of(given)) list.push_back(to_path(each, name));
  return list;
}

std::string Keywords::file_name() const {
  if ((*this)["name"].is_none()) return {};
  std::string name = path("name");
  if (name.empty()) refuse_argument("'' cannot be a stored file's name");
  return name;
}

CodeOptions Keywords::code_options() const {
  return {.n = count<unsigned>("n"),
          .k = count<unsigned>("k"),
          .units = count<unsigned>("units"),
          .packets = maybe_count<unsigned>("packets"),
          .field = maybe_count<unsigned>("field"),
          .layout = choice<Layout>("layout"),
          .generator = choice<Generator>("generator"),
          .r = count<unsigned>("r"),
          .lose = maybe_count<unsigned>("lose"),
          .beta = maybe_count<unsigned>("beta"),
          .sampled = flag("sampled"),
          .layer_constant = maybe_count<unsigned>("layer_constant"),
          .depth = maybe_count<unsigned>("depth"),
          .helpers = maybe_count<unsigned>("helpers")};
}

EncodeOptions Keywords::encode_options() const {
  return {.name = file_name(),
          .packet_size = maybe_count<std::size_t>("packet_size"),
          .overwrite = flag("overwrite")};
}

DecodeOptions Keywords::decode_options() const {
  return {.name = file_name(),
          .offset = count<std::uint64_t>("offset"),
          .length = maybe_count<std::uint64_t>("length").value_or(UINT64_MAX),
          .overwrite = flag("overwrite"),
          .partial = flag("partial")};
}

RepairOptions Keywords::repair_options() const {
  return {.method = choice<Method>("method").value_or(Method::automatic),
          .skip = counts("skip", "a node to skip"),
          .seed = count<std::uint64_t>("seed"),
          .refresh = flag("refresh"),
          .quick = flag("quick"),
          .dry_run = flag("dry_run"),
          .name = file_name(),
          .away = counts("away", "a node that is away")};
}

steps::Options Keywords::step_options() const {
  return {.overwrite = flag("overwrite"), .quick = flag("quick")};
}

}  // namespace regrow::python
