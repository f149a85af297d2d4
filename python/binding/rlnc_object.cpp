#include "binding/rlnc_coders.hpp"

namespace regrow::python {
namespace {

using rlnc::ObjectDecoder;
using rlnc::ObjectEncoder;

py::object object_fields(const std::optional<rlnc::ObjectInfo>& info) {
  if (!info) return py::none();
  return py::make_tuple(info->size, info->hash, info->symbol_size, info->symbols());
}

py::object inspect_object_packet(const Keywords& given) {
  return object_fields(rlnc::inspect_object(given.buffer("packet").bytes()));
}

Held<ObjectEncoder>* make_object_encoder(const py::kwargs& keywords) {
  const Keywords given(keywords);
  Borrowed data = given.buffer("data");
  const auto symbol_size = given.count<std::size_t>("symbol_size");
  Held<ObjectEncoder>* held = nullptr;
  {
    const WithoutGil released;  // It hashes all the data.
    held = new Held<ObjectEncoder>(ByteView(data.bytes()), symbol_size);
  }
  held->borrowed = std::move(data);
  return held;
}

/// Decodes straight into a bytes object, which Python sees only when it is complete. So no copy is made.
struct ReceivedObject {
  explicit ReceivedObject(const py::kwargs& given)
      : held(Keywords(given).count<std::uint64_t>("max_size"),
             ObjectDecoder::Storage([this](std::size_t size) { return make_room(size); })) {}

  std::span<std::uint8_t> make_room(std::size_t size) {
    const WithGil with_gil;
    room = py::list();
    return {append_blank_bytes(room, size), size};
  }

  py::object data() {
    py::object bytes;
    held.alone([&] {
      held.coder.data();
      const WithGil with_gil;
      bytes = room[0];
    });
    return bytes;
  }

  Held<ObjectDecoder> held;
  py::list room;
};

template <auto member>
auto ask_received(ReceivedObject& received) {
  return ask<ObjectDecoder, member>(received.held);
}

}  // namespace

void define_rlnc_object(py::module_& module) {
  define(module, "inspect_object", inspect_object_packet);

  define_class<Held<ObjectEncoder>>(module, "ObjectEncoder")
      .def(py::init(&make_object_encoder))
      .def("info", [](Held<ObjectEncoder>& held) { return object_fields(held.coder.info()); })
      .def("packet_size", ask<ObjectEncoder, &ObjectEncoder::packet_size>)
      .def("position", ask<ObjectEncoder, &ObjectEncoder::position>)
      .def("seek", seek_packets<ObjectEncoder>)
      .def("packets", list_packets<ObjectEncoder>)
      .def("write", write_packets<ObjectEncoder>);

  define_class<ReceivedObject>(module, "ObjectDecoder")
      .def(py::init<const py::kwargs&>())
      .def("add",
           [](ReceivedObject& received, py::handle packet) { return add_packet(received.held, packet); })
      .def("refusal", ask_received<&ObjectDecoder::refusal>)
      .def("reset", ask_received<&ObjectDecoder::reset>)
      .def("info",
           [](ReceivedObject& received) {
             return object_fields(ask_received<&ObjectDecoder::info>(received));
           })
      .def("rank", ask_received<&ObjectDecoder::rank>)
      .def("complete", ask_received<&ObjectDecoder::complete>)
      .def("data", &ReceivedObject::data);
}

}  // namespace regrow::python
