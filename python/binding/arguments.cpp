#include "binding/arguments.hpp"

namespace regrow::python {
namespace {

py::object checked(PyObject* made) {
  if (made == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(made);
}

/// Takes what open() takes, and refuses a zero byte as it does.
std::string to_path(py::handle path) {
  PyObject* encoded = nullptr;
  if (PyUnicode_FSConverter(path.ptr(), &encoded) == 0) throw py::error_already_set();
  return py::reinterpret_steal<py::bytes>(encoded);
}

std::string shown(py::handle value) { return py::repr(value); }

}  // namespace

Borrowed::Borrowed(py::handle buffer, int access)
    : view_(checked(PyMemoryView_GetContiguous(buffer.ptr(), access, 'C'))) {
  const Py_buffer* memory = PyMemoryView_GET_BUFFER(view_.ptr());
  bytes_ = {static_cast<std::uint8_t*>(memory->buf), static_cast<std::size_t>(memory->len)};
}

Borrowed Borrowed::to_read(py::handle buffer) { return {buffer, PyBUF_READ}; }

Borrowed Borrowed::to_write(py::handle buffer) { return {buffer, PyBUF_WRITE}; }

BorrowedList::BorrowedList(py::handle buffers) {
  for (const py::handle buffer : buffers) {
    owners.push_back(buffer.is_none() ? Borrowed() : Borrowed::to_read(buffer));
    views.emplace_back(owners.back().bytes());
  }
}

std::uint64_t to_count(py::handle value, const char* name, std::uint64_t most) {
  if (PyIndex_Check(value.ptr()) == 0)
    throw py::type_error(name + (" is " + shown(value)) + ", and no integer");
  const py::object whole = checked(PyNumber_Index(value.ptr()));
  if (whole < py::int_(0) || whole > py::int_(most)) {
    throw Error(ErrorKind::invalid, name + (" is " + shown(whole)) + ", which is negative or too large");
  }
  return whole.cast<std::uint64_t>();
}

std::span<const char* const> names_of(Layout) {
  static constexpr const char* names[] = {"interleaved", "dense", "layered"};
  return names;
}

std::span<const char* const> names_of(Generator) {
  static constexpr const char* names[] = {"cauchy", "jerasure"};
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

std::size_t Keywords::index_among(const char* name, std::span<const char* const> choices) const {
  const py::object value = (*this)[name];
  std::string known;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (value.equal(py::str(choices[i]))) return i;
    known.append(i == 0 ? "" : ", ").append(choices[i]);
  }
  throw Error(ErrorKind::invalid, name + (" is " + shown(value)) + "; it must be one of " + known);
}

std::string Keywords::path(const char* name) const { return to_path((*this)[name]); }

PathList Keywords::paths(const char* name) const {
  const py::object given = (*this)[name];
  if (py::isinstance<py::str>(given) || py::isinstance<py::bytes>(given) ||
      py::hasattr(given, "__fspath__")) {
    return to_path(given);
  }
  std::vector<std::string> list;
  for (const py::handle each : given) list.push_back(to_path(each));
  return list;
}

std::string Keywords::file_name() const {
  if ((*this)["name"].is_none()) return {};
  std::string name = path("name");
  if (name.empty()) throw Error(ErrorKind::invalid, "'' cannot be a stored file's name");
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
          .layer_constant = maybe_count<unsigned>("layer_constant")};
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
  RepairOptions options{.method = choice<Method>("method").value_or(Method::automatic),
                        .seed = count<std::uint64_t>("seed"),
                        .refresh = flag("refresh"),
                        .quick = flag("quick"),
                        .dry_run = flag("dry_run"),
                        .name = file_name()};
  for (const py::handle node : (*this)["skip"])
    options.skip.push_back(to_count<unsigned>(node, "a node to skip"));
  return options;
}

steps::Options Keywords::step_options() const {
  return {.overwrite = flag("overwrite"), .quick = flag("quick")};
}

}  // namespace regrow::python
