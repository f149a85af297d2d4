#include "binding/packets.hpp"

#include <algorithm>
#include <functional>
#include <string_view>

#include "binding/results.hpp"
#include "binding/word_matrix.hpp"

namespace regrow::python {
namespace {

/// Whether all but the first `outer` dimensions lie end to end.
bool is_contiguous_within(const Py_buffer& memory, int outer) {
  if (memory.suboffsets != nullptr) return false;
  Py_ssize_t stride = memory.itemsize;
  for (int axis = memory.ndim; axis-- > outer && memory.len != 0; stride *= memory.shape[axis]) {
    if (memory.shape[axis] > 1 && memory.strides[axis] != stride) return false;
  }
  return true;
}

void require_packet_count(const char* name, std::size_t found, std::size_t count) {
  if (found == count) return;
  refuse_argument(std::string(name) + " has " + std::to_string(found) + " buffers, and needs " +
                  std::to_string(count));
}

}  // namespace

bool PacketCall::is_table(py::handle packets, const char* name, std::size_t count) const {
  if (PyObject_CheckBuffer(packets.ptr()) == 0) return false;
  const py::object view = owned(or_park(PyMemoryView_FromObject, packets.ptr()));
  const Py_buffer& memory = memory_of(view);
  if (memory.ndim > 1) return true;
  // The items of a flat array may be buffers themselves, such as strings or bytes objects.
  const bool one_item_each = memory.ndim == 1 && static_cast<std::size_t>(memory.shape[0]) == count;
  if (std::string_view(memory.format) == "O" || (one_item_each && word_bytes_ == any_items)) return false;
  refuse_argument(std::string(name) +
                  " is flat; it must have a row for each packet, or be a list of buffers");
}

void PacketCall::require_items(const Py_buffer& memory, const std::string& name, bool to_write) {
  if (input_format_.empty()) {
    input_format_ = memory.format;
    input_item_bytes_ = static_cast<std::size_t>(memory.itemsize);
  }
  if (holds_words(memory, 1) || holds_words(memory, word_bytes_)) return;
  if (word_bytes_ == any_items && (!to_write || input_format_ == memory.format)) return;
  std::string wanted = "uint8";
  if (word_bytes_ == any_items && input_format_ != "B") wanted += ", or that of the input";
  if (word_bytes_ > 1) wanted += " or uint" + std::to_string(8 * word_bytes_);
  throw py::type_error(name + " has items of the format '" + memory.format + "'; its dtype must be " +
                       wanted);
}

const Py_buffer& PacketCall::borrow(py::handle buffer, const std::string& name, int outer, bool to_write) {
  py::object view = view_of(buffer, name);
  require_items(memory_of(view), name, to_write);
  if (to_write && memory_of(view).readonly != 0) throw py::type_error(name + " is read-only");
  if (!is_contiguous_within(memory_of(view), outer)) {
    if (to_write) refuse_argument(name + " must be contiguous within each packet");
    view = owned(PyMemoryView_GetContiguous(view.ptr(), PyBUF_READ, 'C'));
  }
  views_.push_back(std::move(view));
  return memory_of(views_.back());
}

std::vector<PacketCall::Packet> PacketCall::borrow_list(py::handle packets, const char* name,
                                                        std::size_t count, bool to_write) {
  std::vector<Packet> list(count);
  for (std::size_t i = 0; i < count; ++i) list[i] = {.list = name, .index = i, .is_written = to_write};
  if (is_table(packets, name, count)) {
    const Py_buffer& table = borrow(packets, name, 1, to_write);
    require_packet_count(name, static_cast<std::size_t>(table.shape[0]), count);
    for (Packet& row : list) {
      row.data =
          static_cast<std::uint8_t*>(table.buf) + static_cast<Py_ssize_t>(row.index) * table.strides[0];
      row.bytes = static_cast<std::size_t>(table.len) / count;
    }
    return list;
  }
  if (Py_TYPE(packets.ptr())->tp_iter == nullptr && PySequence_Check(packets.ptr()) == 0) {
    throw py::type_error(std::string(name) + " must be an array or a list of buffers, not " +
                         Py_TYPE(packets.ptr())->tp_name);
  }
  const py::list buffers = items_of(packets);
  require_packet_count(name, buffers.size(), count);
  for (Packet& packet : list) {
    const py::object buffer = buffers[packet.index];
    if (buffer.is_none()) continue;
    static std::uint8_t nothing;  // An empty buffer may have no address, and null would mean None.
    const Py_buffer& memory = borrow(buffer, packet.name(), 0, to_write);
    packet.data = memory.len == 0 ? &nothing : static_cast<std::uint8_t*>(memory.buf);
    packet.bytes = static_cast<std::size_t>(memory.len);
  }
  return list;
}

std::uint8_t* PacketCall::use(const Packet& packet) {
  if (packet.data == nullptr) refuse_argument(packet.name() + " is None, and is needed");
  if (used_.empty()) bytes_ = packet.bytes;
  if (packet.bytes != bytes_) {
    refuse_argument("the buffers must be of one length, but " + used_[0].name() + " has " +
                    std::to_string(bytes_) + " bytes and " + packet.name() + " has " +
                    std::to_string(packet.bytes));
  }
  used_.push_back(packet);
  return packet.data;
}

std::vector<std::uint8_t*> PacketCall::take(const char* name, const std::vector<Need>& needs, bool to_write) {
  std::vector<std::uint8_t*> pointers(needs.size());
  if (given_[name].is_none() && std::ranges::count(needs, Need::required) == 0) return pointers;
  const std::vector<Packet> packets = borrow_list(given_[name], name, needs.size(), to_write);
  const bool all_empty =
      bytes_ == 0 && std::ranges::all_of(packets, [](const Packet& packet) { return packet.bytes == 0; });
  for (const Packet& packet : packets) {
    const Need need = needs[packet.index];
    const bool is_lost =
        packet.data == nullptr || (need == Need::optional && packet.bytes == 0 && !all_empty);
    if (need == Need::required || (need != Need::ignored && !is_lost)) pointers[packet.index] = use(packet);
  }
  return pointers;
}

std::vector<const std::uint8_t*> PacketCall::read(const char* name, const std::vector<Need>& needs) {
  const std::vector<std::uint8_t*> pointers = take(name, needs, false);
  return {pointers.begin(), pointers.end()};
}

std::vector<std::uint8_t*> PacketCall::rewrite(const char* name, const std::vector<Need>& needs) {
  std::vector<std::uint8_t*> pointers = take(name, needs, true);
  require_no_overlap();
  return pointers;
}

std::vector<std::uint8_t*> PacketCall::write(std::size_t count) {
  std::vector<std::uint8_t*> pointers;
  pointers.reserve(count);
  result_ = given_["out"];
  if (result_.is_none() && given_["allocate"].is_none()) {
    py::list made;
    while (pointers.size() < count) pointers.push_back(append_blank_bytes(made, bytes_));
    result_ = std::move(made);
    return pointers;
  }
  if (result_.is_none()) result_ = call(given_["allocate"], py::make_tuple(count, bytes_, input_item_bytes_));
  for (const Packet& packet : borrow_list(result_, "out", count, true)) pointers.push_back(use(packet));
  require_no_overlap();
  return pointers;
}

void PacketCall::require_no_overlap() {
  // As all are of one length, an output that overlaps anything overlaps a neighbour in this order.
  std::ranges::sort(used_, std::less<>(), &Packet::data);
  for (std::size_t i = 1; i < used_.size(); ++i) {
    const Packet& low = used_[i - 1];
    const Packet& high = used_[i];
    if ((low.is_written || high.is_written) && std::less<>()(high.data, low.data + bytes_)) {
      refuse_argument(low.name() + " overlaps " + high.name());
    }
  }
}

Matrix matrix_under(const Keywords& given, const char* name) {
  const WordMatrix array(given[name], Field(given.count<unsigned>("field")), PyBUF_SIMPLE);
  if (!array.is_ready())
    refuse_argument(std::string(name) + " must be a contiguous matrix of the field's words");
  return array.elements();
}

}  // namespace regrow::python
