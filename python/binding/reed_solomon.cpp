#include <algorithm>

#include "binding/long_call.hpp"
#include "binding/packets.hpp"
#include "binding/parts.hpp"
#include "binding/results.hpp"

// Codes on whole buffers. The handle of a ReedSolomon serves as that of a LinearCode too.
namespace regrow::python {
namespace {

const LinearCode& coder_of(const Keywords& given) { return given.held<LinearCode>("coder"); }

std::vector<unsigned> buffer_numbers(const Keywords& given, const char* name) {
  return given.counts(name, "a buffer's number");
}

py::object make_coder(const Keywords& given) {
  return py::cast(ReedSolomon(given.count<unsigned>("n"), given.count<unsigned>("k"),
                              given.choice<Generator>("generator").value_or(Generator::cauchy),
                              given.count<unsigned>("field")));
}

py::object make_linear_code(const Keywords& given) {
  if (given["name"].is_none()) return py::cast(LinearCode(matrix_under(given, "parity_rows")));
  const auto name = given["name"].cast<std::string>();
  if (name == "local") {
    return py::cast(LinearCode::local(given.count<unsigned>("data"), given.count<unsigned>("groups"),
                                      given.count<unsigned>("global_parities")));
  }
  const auto make = name == "zfec" ? LinearCode::zfec : LinearCode::vandermonde;
  return py::cast(make(given.count<unsigned>("n"), given.count<unsigned>("k")));
}

py::object make_parity(const Keywords& given) {
  const LinearCode& coder = coder_of(given);
  PacketCall packets(given, PacketCall::any_items);
  const auto data = packets.read("data", coder.k());
  const auto parity = packets.write(coder.n() - coder.k());
  {
    const WithoutGil released;
    coder.encode(data, parity, packets.bytes());
  }
  return packets.result();
}

py::object recover(const Keywords& given) {
  const LinearCode& coder = coder_of(given);
  const bool any_k_serve = py::isinstance<ReedSolomon>(given["coder"]);
  const std::vector<unsigned> wanted = buffer_numbers(given, "wanted");
  PacketCall packets(given, PacketCall::any_items);
  const auto buffers = packets.read("buffers", coder.n(), PacketCall::Need::optional);
  std::vector<unsigned> available;
  std::vector<const std::uint8_t*> inputs;
  for (unsigned index = 0; index < coder.n() && (!any_k_serve || available.size() < coder.k()); ++index) {
    if (buffers[index] == nullptr) continue;
    available.push_back(index);
    inputs.push_back(buffers[index]);
  }
  if (any_k_serve && available.size() < coder.k()) {
    const auto first_lost = static_cast<std::size_t>(std::ranges::find(buffers, nullptr) - buffers.begin());
    throw Error(ErrorKind::unrecoverable,
                std::to_string(available.size()) + " buffers are left, and decoding needs " +
                    std::to_string(coder.k()) + "; the first that is lost is buffer " +
                    std::to_string(first_lost));
  }
  const auto outputs = packets.write(wanted.size());
  {
    const WithoutGil released;
    coder.recovery(available, wanted).apply(inputs, outputs, packets.bytes());
  }
  return packets.result();
}

py::object verify_parity(const Keywords& given) {
  const LinearCode& coder = coder_of(given);
  PacketCall packets(given, PacketCall::any_items);
  const auto buffers = packets.read("buffers", coder.n());
  bool agree = false;
  {
    const WithoutGil released;
    agree = coder.verify(buffers, packets.bytes());
  }
  return py::bool_(agree);
}

py::object update_parity(const Keywords& given) {
  const LinearCode& coder = coder_of(given);
  const auto index = given.count<unsigned>("index");
  PacketCall packets(given, PacketCall::any_items);
  const auto change = packets.read("change", 1);
  const auto parity = packets.rewrite("parity", coder.n() - coder.k(), PacketCall::Need::may_be_none);
  {
    const WithoutGil released;
    coder.update(index, change[0], parity, packets.bytes());
  }
  return py::none();
}

py::object correct_buffers(const Keywords& given) {
  const ReedSolomon& coder = given.held<ReedSolomon>("coder");
  std::vector<unsigned> lost = buffer_numbers(given, "lost");
  PacketCall packets(given, PacketCall::any_items);
  const auto buffers = packets.rewrite("buffers", coder.n(), PacketCall::Need::may_be_none);
  for (unsigned index = 0; index < coder.n(); ++index) {
    if (buffers[index] == nullptr && std::ranges::count(lost, index) == 0) lost.push_back(index);
  }
  return to_python(
      long_call(given, [&](const RunOptions&) { return coder.correct(buffers, lost, packets.bytes()); }));
}

py::object fewest_reads(const Keywords& given) {
  const LinearCode& coder = coder_of(given);
  const std::vector<unsigned> lost = buffer_numbers(given, "lost");
  const std::vector<unsigned> away = buffer_numbers(given, "away");
  return to_python(long_call(given, [&](const RunOptions&) { return coder.reads(lost, away); }));
}

py::object make_recovery(const Keywords& given) {
  const LinearCode& coder = coder_of(given);
  const std::vector<unsigned> available = buffer_numbers(given, "available");
  const std::vector<unsigned> wanted = buffer_numbers(given, "wanted");
  return py::cast(long_call(given, [&](const RunOptions&) { return coder.recovery(available, wanted); }));
}

}  // namespace

void define_reed_solomon(py::module_& module) {
  define_class<LinearCode>(module, "LinearCode");
  forbid_pickling(py::class_<ReedSolomon, LinearCode>(module, "ReedSolomon"));
  define(module, "make_coder", make_coder);
  define(module, "make_linear_code", make_linear_code);
  define(module, "coder_shape", [](const Keywords& given) -> py::object {
    return py::make_tuple(coder_of(given).n(), coder_of(given).k(), coder_of(given).field().width());
  });
  define(module, "make_parity", make_parity);
  define(module, "recover", recover);
  define(module, "verify_parity", verify_parity);
  define(module, "update_parity", update_parity);
  define(module, "correct_buffers", correct_buffers);
  define(module, "fewest_reads", fewest_reads);
  define(module, "make_encoding", [](const Keywords& given) { return py::cast(coder_of(given).encoding()); });
  define(module, "make_recovery", make_recovery);
  define(module, "coder_as_code", [](const Keywords& given) {
    return to_python(given.held<ReedSolomon>("coder").as_code(given.count<unsigned>("packets")));
  });
}

}  // namespace regrow::python
