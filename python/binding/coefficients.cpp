#include "binding/packets.hpp"
#include "binding/parts.hpp"
#include "binding/results.hpp"

// Packets by their coefficients: recording, decoding, recoding and correcting them.
namespace regrow::python {
namespace {

Decoder& packet_decoder_of(const Keywords& given) { return given.held<Decoder>("decoder"); }

std::vector<Element> coefficients_of(const Keywords& given) {
  return given.counts("coefficients", "a coefficient");
}

std::size_t word_bytes_of(const Keywords& given) {
  return Field(given.count<unsigned>("field")).word_bytes();
}

py::object set_coefficients(const Keywords& given) {
  const std::vector<Element> row = coefficients_of(given);
  given.held<Inventory>("inventory").set(given.count<unsigned>("node"), given.count<unsigned>("slot"), row);
  return py::none();
}

// A decoder is changed only under the GIL, and never once it is complete. Before that it can only refuse.
py::object decode_accepted(const Keywords& given) {
  const Decoder& decoder = packet_decoder_of(given);
  if (!decoder.complete()) decoder.decode({}, {}, 0);
  const bool only_missing = given.flag("only_missing");
  PacketCall packets(given, word_bytes_of(given));
  const auto accepted = packets.read("accepted", decoder.rank());
  const auto source = packets.write(only_missing ? decoder.missing().size() : decoder.rank());
  {
    const WithoutGil released;
    (decoder.*(only_missing ? &Decoder::decode_missing : &Decoder::decode))(accepted, source,
                                                                            packets.bytes());
  }
  return packets.result();
}

py::object make_packet_recoder(const Keywords& given) {
  return py::cast(Recoder(matrix_under(given, "held"), given.count<std::size_t>("count"),
                          given.count<std::uint64_t>("seed")));
}

py::object recode_held(const Keywords& given) {
  const Recoder& recoder = given.held<Recoder>("recoder");
  PacketCall packets(given, recoder.coefficients().field().word_bytes());
  const auto held = packets.read("held", given.count<std::size_t>("held_count"));
  const auto recoded = packets.write(recoder.coefficients().rows());
  {
    const WithoutGil released;
    recoder.recode(held, recoded, packets.bytes());
  }
  return packets.result();
}

py::object correct_damaged(const Keywords& given) {
  const Matrix coefficients = matrix_under(given, "coefficients");
  const py::object is_right = given["is_right"];
  PacketCall packets(given, word_bytes_of(given));
  const auto damaged = packets.rewrite("packets", coefficients.rows());
  const auto ask = [&](std::size_t packet, ByteView bytes) {
    const WithGil held;
    return call(is_right, py::make_tuple(packet, to_python(Bytes(bytes.begin(), bytes.end())))).ptr() ==
           Py_True;
  };
  std::vector<std::size_t> wrong;
  {
    const WithoutGil released;
    wrong = correct_packets(coefficients, damaged, packets.bytes(), ask);
  }
  py::list numbers;
  for (const std::size_t packet : wrong) numbers.append(packet);
  return numbers;
}

}  // namespace

void define_coefficients(py::module_& module) {
  define(module, "set_coefficients", set_coefficients);
  define(module, "correct_damaged", correct_damaged);

  define_class<Decoder>(module, "PacketDecoder");
  define(module, "make_packet_decoder",
         [](const Keywords& given) { return py::cast(Decoder(given.held<Code>("code"))); });
  define(module, "offer_packet", [](const Keywords& given) -> py::object {
    return py::bool_(packet_decoder_of(given).add(coefficients_of(given)));
  });
  define(module, "missing_packets",
         [](const Keywords& given) { return to_python(packet_decoder_of(given).missing()); });
  define(module, "decoding_matrix",
         [](const Keywords& given) { return to_python(packet_decoder_of(given).matrix()); });
  define(module, "decode_accepted", decode_accepted);

  define_class<Recoder>(module, "PacketRecoder");
  define(module, "make_packet_recoder", make_packet_recoder);
  define(module, "recoded_coefficients",
         [](const Keywords& given) { return to_python(given.held<Recoder>("recoder").coefficients()); });
  define(module, "recode_held", recode_held);
}

}  // namespace regrow::python
