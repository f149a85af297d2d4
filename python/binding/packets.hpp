#pragma once

#include "binding/arguments.hpp"

namespace regrow::python {

/// One call that makes packets from packets, all of one length. It borrows the caller's buffers, checks their
/// number, types and lengths, and finds room for the results. It needs the GIL to be made or destroyed.
///
/// A list of packets is an array with a row for each, or any iterable of buffers.
class PacketCall {
 public:
  /// Any array of plain data will do; its bytes are taken as they lie.
  static constexpr std::size_t any_items = 0;

  /// Arrays must hold bytes, or unsigned words of `word_bytes`.
  PacketCall(const Keywords& given, std::size_t word_bytes) : given_(given), word_bytes_(word_bytes) {}

  enum class Need {
    required,
    optional,     ///< The packet may be lost: None, or an empty buffer among longer ones.
    may_be_none,  ///< Like optional, but an empty buffer is one of the wrong length.
    ignored,      ///< Whatever stands in its place is not used.
  };

  /// The packets under a keyword, one for each need. The pointer of a lost or ignored one is null. If none is
  /// required, None may stand for the whole list.
  std::vector<const std::uint8_t*> read(const char* name, const std::vector<Need>& needs);
  std::vector<const std::uint8_t*> read(const char* name, std::size_t count, Need need = Need::required) {
    return read(name, std::vector(count, need));
  }

  /// Like read(), for packets that the call changes in place.
  std::vector<std::uint8_t*> rewrite(const char* name, const std::vector<Need>& needs);
  std::vector<std::uint8_t*> rewrite(const char* name, std::size_t count, Need need = Need::required) {
    return rewrite(name, std::vector(count, need));
  }

  /// Room for `count` packets: in the keyword `out`; or else in what the keyword `allocate` returns for
  /// (count, bytes, bytes of an input's item); or else in a new list of bytes objects.
  std::vector<std::uint8_t*> write(std::size_t count);

  std::size_t bytes() const { return bytes_; }
  /// What holds the packets of write().
  py::object result() const { return result_; }

 private:
  struct Packet {
    std::uint8_t* data = nullptr;  // Null for None.
    std::size_t bytes = 0;
    const char* list = "";
    std::size_t index = 0;
    bool is_written = false;

    std::string name() const { return item_name(list, index); }
  };

  /// Whether `packets` is one array with a row for each packet, rather than a list of buffers.
  bool is_table(py::handle packets, const char* name, std::size_t count) const;
  std::vector<Packet> borrow_list(py::handle packets, const char* name, std::size_t count, bool to_write);
  /// Returns the buffer's memory, which is contiguous in all but its first `outer` dimensions.
  const Py_buffer& borrow(py::handle buffer, const std::string& name, int outer, bool to_write);
  void require_items(const Py_buffer& memory, const std::string& name, bool to_write);
  std::vector<std::uint8_t*> take(const char* name, const std::vector<Need>& needs, bool to_write);
  std::uint8_t* use(const Packet& packet);
  void require_no_overlap();

  const Keywords& given_;
  std::size_t word_bytes_;
  std::vector<py::object> views_;
  std::vector<Packet> used_;
  std::size_t bytes_ = 0;
  std::string input_format_;  // Of the first input, as is the size of its items.
  std::size_t input_item_bytes_ = 1;
  py::object result_;
};

/// The array under that keyword, which the package has made of the words of the field under "field".
Matrix matrix_under(const Keywords& given, const char* name);

}  // namespace regrow::python
