#include "binding/results.hpp"

namespace regrow::python {
namespace {

template <class Enum>
py::object enum_name(Enum value) {
  return py::str(names_of(value)[static_cast<std::size_t>(value)]);
}

py::object or_none(std::optional<unsigned> number) { return number ? to_python(*number) : py::none(); }

py::object code_result(const CodeOptions& code) {
  return make_result(
      "Code", py::make_tuple(code.n, code.k, code.units, or_none(code.packets), or_none(code.field),
                             code.layout ? enum_name(*code.layout) : py::none(),
                             code.generator ? enum_name(*code.generator) : py::none(), code.r,
                             or_none(code.lose), or_none(code.beta), code.sampled,
                             or_none(code.layer_constant), or_none(code.depth), or_none(code.helpers)));
}

std::pair<py::bytes, std::uint8_t*> blank_bytes(std::size_t size) {
  PyObject* const made = PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(size));
  if (made == nullptr) throw py::error_already_set();
  return {py::reinterpret_steal<py::bytes>(made), reinterpret_cast<std::uint8_t*>(PyBytes_AS_STRING(made))};
}

const char* exception_name(ErrorKind kind) {
  switch (kind) {
    case ErrorKind::unrecoverable:
      return "UnrecoverableError";
    case ErrorKind::invalid:
      return "InvalidError";
    case ErrorKind::io:
      return "StorageError";
    case ErrorKind::cancelled:
      return "CancelledError";
  }
  return "Error";
}

}  // namespace

py::object make_result(const char* name, const py::tuple& fields) {
  return call(imported("regrow.results", name), fields);
}

std::uint8_t* append_blank_bytes(py::list& list, std::size_t size) {
  const auto [object, memory] = blank_bytes(size);
  list.append(object);
  return memory;
}

py::object to_python(const Bytes& bytes) {
  constexpr std::size_t brief_copy = std::size_t{256} << 10;
  const auto [object, memory] = blank_bytes(bytes.size());
  {
    std::optional<WithoutGil> released;
    if (bytes.size() > brief_copy) released.emplace();
    std::copy(bytes.begin(), bytes.end(), memory);
  }
  return object;
}

py::object to_python(const std::string& text) {
  PyObject* const made = PyUnicode_DecodeFSDefaultAndSize(text.data(), static_cast<Py_ssize_t>(text.size()));
  if (made == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(made);
}

py::object to_python(unsigned number) { return py::int_(number); }

py::object to_python(Method method) { return enum_name(method); }

py::object to_python(const Code& code) { return code_result(code.options()); }

py::object to_python(const Place& place) {
  return make_result("Place", py::make_tuple(place.node, place.slot));
}

py::object to_python(const Matrix& matrix) {
  const std::size_t bytes = matrix.rows() * matrix.columns() * sizeof(Element);
  const py::bytes elements(bytes == 0 ? "" : reinterpret_cast<const char*>(matrix.row(0).data()), bytes);
  return call(imported("regrow._arrays", "unpack_matrix"),
              py::make_tuple(elements, matrix.rows(), matrix.columns(), matrix.field().word_bytes()));
}

py::object to_python(const LostRange& range) {
  return make_result("LostRange", py::make_tuple(to_python(range.name), range.first_segment, range.segments,
                                                 range.offset, range.length, range.packets_needed));
}

py::object to_python(const Damage& damage) {
  return make_result("Damage",
                     py::make_tuple(damage.node, damage.first_segment, damage.segments, damage.packets));
}

py::object to_python(const FileInfo& file) {
  return make_result("FileInfo", py::make_tuple(to_python(file.name), to_python(file.code), file.size,
                                                file.code.source_packets(), file.packet_size, file.segments,
                                                file.shard_bytes));
}

py::object to_python(const FileSummary& summary) {
  return make_result("FileSummary", py::make_tuple(to_python(summary.file), to_python(summary.lost_ranges),
                                                   to_python(summary.notes)));
}

py::object to_python(const FileHealth& health) {
  return make_result("FileHealth", py::make_tuple(to_python(health.file), enum_name(health.condition),
                                                  health.lost_packets, to_python(health.damage),
                                                  to_python(health.lost_ranges), to_python(health.weak)));
}

py::object to_python(const Health& health) {
  return make_result("Health", py::make_tuple(enum_name(health.condition), health.lost_packets,
                                              to_python(health.files), to_python(health.notes)));
}

py::object to_python(const RepairSummary& summary) {
  return make_result(
      "RepairSummary",
      py::make_tuple(to_python(summary.methods), to_python(summary.mended_nodes), summary.failure_probability,
                     summary.lost_packets, summary.lost_bytes, summary.sent_packets, summary.sent_bytes,
                     summary.control_bytes, summary.read_bytes, summary.conventional_bytes,
                     summary.checked_bytes, summary.unchecked_bytes, to_python(summary.assumed_nodes),
                     to_python(summary.failed_nodes), summary.refresh_again, to_python(summary.lost_ranges),
                     to_python(summary.notes), summary.touched_bytes));
}

py::object to_python(const FileList& list) {
  return make_result("FileList", py::make_tuple(to_python(list.files), to_python(list.notes)));
}

py::object to_python(const StoredPacket& packet) {
  return make_result("StoredPacket", py::make_tuple(packet.segment, packet.slot, packet.offset, packet.length,
                                                    packet.ok, to_python(packet.coefficients)));
}

py::object to_python(const steps::Summary& summary) {
  return make_result("StepSummary", py::make_tuple(summary.files, summary.bytes, to_python(summary.notes)));
}

py::object to_python(const Simulation& simulation) {
  return make_result(
      "Simulation",
      py::make_tuple(simulation.failures, simulation.sent_packets, simulation.read_packets,
                     simulation.bound_packets, simulation.conventional_packets, simulation.plan_ms_median,
                     simulation.failure_probability, to_python(simulation.notes)));
}

void raise_in_python(const Error& error) {
  const py::object kind = imported("regrow.errors", exception_name(error.kind()));
  const py::object exception = call(kind, py::make_tuple(to_python(std::string(error.what()))));
  if (error.kind() == ErrorKind::io && error.error_number() != 0) {
    exception.attr("errno") = error.error_number();
    exception.attr("strerror") = call(imported("os", "strerror"), py::make_tuple(error.error_number()));
  }
  if (const auto* partial = dynamic_cast<const RepairError*>(&error)) {
    exception.attr("summary") = to_python(partial->summary());
  }
  PyErr_SetObject(kind.ptr(), exception.ptr());
}

}  // namespace regrow::python
