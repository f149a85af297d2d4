// The calls that every code on whole buffers has.
#include <algorithm>
#include <regrow/linear_code.hpp>

#include "base/arguments.hpp"
#include "field/elements.hpp"
#include "kernel/transform_compare.hpp"
#include "reed_solomon/coder.hpp"

namespace regrow {
namespace {

// The parts that update() keeps have a table for each element of the parity matrix. This many are enough for
// every code in GF(2^8).
constexpr std::size_t max_kept_update_elements = 1 << 16;

std::vector<bool> mark_once(BufferList buffers, unsigned n) {
  std::vector<bool> marked(n);
  for (const unsigned buffer : buffers) {
    require_index("buffer", buffer, n);
    if (marked[buffer]) refuse("buffer ", buffer, " is listed twice");
    marked[buffer] = true;
  }
  return marked;
}

// The part refuses a null output before it writes. Renaming that afterwards spares short updates a second
// check.
void add_change(const Transform& part, const std::uint8_t* change, Outputs parity, std::size_t bytes) {
  try {
    part.accumulate({&change, 1}, parity, bytes);
  } catch (const Error&) {
    for (const unsigned row : part.touched_outputs()) {
      if (parity[row] == nullptr) refuse("parity buffer ", row, " is null, and this write changes it");
    }
    throw;
  }
}

}  // namespace

std::vector<unsigned> buffers_other_than(unsigned n, BufferList lost, BufferList away) {
  std::vector<bool> listed = mark_once(lost, n);
  for (const unsigned buffer : away) {
    require_index("buffer", buffer, n);
    listed[buffer] = true;
  }
  std::vector<unsigned> others;
  others.reserve(n);
  for (unsigned buffer = 0; buffer < n; ++buffer) {
    if (!listed[buffer]) others.push_back(buffer);
  }
  return others;
}

void require_buffer_length(Field field, std::size_t bytes) {
  require_whole_words("the buffer length", bytes, field.word_bytes());
  if (bytes > PTRDIFF_MAX) refuse("the buffer length is ", bytes, ", which is more than any buffer holds");
}

LinearCode::LinearCode(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

unsigned LinearCode::n() const noexcept { return impl_->n; }
unsigned LinearCode::k() const noexcept { return impl_->k; }
Field LinearCode::field() const noexcept { return impl_->field; }
Transform LinearCode::encoding() const { return impl_->encoding(); }

void LinearCode::encode(Inputs data, Outputs parity, std::size_t bytes) const {
  require_count("source packets", impl_->k, data.size());
  require_count("parity packets", impl_->n - impl_->k, parity.size());
  impl_->encoding().apply(data, parity, bytes);
}

void LinearCode::update(unsigned index, const std::uint8_t* change, Outputs parity, std::size_t bytes) const {
  require_index("data buffer", index, impl_->k);
  require_count("parity buffers", impl_->n - impl_->k, parity.size());
  if (change == nullptr && bytes != 0) refuse("the change is null");
  const auto make_part = [&] { return impl_->encoding().part({&index, 1}); };
  if (impl_->k * parity.size() > max_kept_update_elements) {
    return add_change(make_part(), change, parity, bytes);
  }
  const auto& parts = impl_->kept_updates.get([&] { return std::vector<Lazy<Transform>>(impl_->k); });
  add_change(parts[index].get(make_part), change, parity, bytes);
}

bool LinearCode::verify(Inputs buffers, std::size_t bytes) const {
  require_count("buffers", impl_->n, buffers.size());
  require_buffer_length(impl_->field, bytes);
  if (bytes == 0) return true;
  if (const auto null = std::ranges::find(buffers, nullptr); null != buffers.end()) {
    refuse("buffer ", null - buffers.begin(), " is null, and verifying needs them all");
  }
  return kernel::first_difference(impl_->encoding(), buffers.first(impl_->k), buffers.subspan(impl_->k), 0,
                                  bytes) == bytes;
}

void LinearCode::decode(Outputs buffers, std::span<const unsigned> lost, std::size_t bytes) const {
  require_count("buffers", impl_->n, buffers.size());
  if (impl_->decode_at_once(buffers, lost, bytes)) return;
  const std::vector<unsigned> available = impl_->sources(buffers_other_than(impl_->n, lost), buffers);
  std::vector<unsigned> wanted(lost.begin(), lost.end());
  std::erase_if(wanted, [&](unsigned buffer) { return buffers[buffer] == nullptr; });
  std::ranges::sort(wanted);

  std::vector<std::uint8_t*> pointers;
  pointers.reserve(available.size() + wanted.size());
  for (const unsigned buffer : available) {
    if (buffers[buffer] == nullptr && bytes != 0 && !wanted.empty()) {
      refuse("buffer ", buffer, " is null; to do without it, list it as lost");
    }
    pointers.push_back(buffers[buffer]);
  }
  for (const unsigned buffer : wanted) pointers.push_back(buffers[buffer]);
  impl_->recovery(available, wanted)
      .apply(Outputs(pointers).first(available.size()), Outputs(pointers).last(wanted.size()), bytes);
}

Transform LinearCode::recovery(std::span<const unsigned> available, std::span<const unsigned> wanted) const {
  mark_once(available, impl_->n);
  mark_once(wanted, impl_->n);
  return impl_->recovery(available, wanted);
}

std::vector<unsigned> LinearCode::reads(std::span<const unsigned> lost,
                                        std::span<const unsigned> away) const {
  std::vector<unsigned> survivors = buffers_other_than(impl_->n, lost, away);
  if (lost.empty()) return {};
  return impl_->reads(std::move(survivors), lost);
}

}  // namespace regrow
