// Locating errors takes scalar work for each word, but damage tends to stay in the same few buffers. So the
// buffers that were wrong at one offset become suspects, and the kernels go on for as long as all the others
// agree. There, the suspects can be rebuilt like lost buffers: while they are at most half as many as the
// checks, that gives just what locating each word's errors would. Nothing is written until every offset has
// been explained.
#include <algorithm>
#include <regrow/reed_solomon.hpp>

#include "base/arguments.hpp"
#include "base/lists.hpp"
#include "kernel/transform_compare.hpp"
#include "reed_solomon/coder.hpp"
#include "reed_solomon/word_corrector.hpp"

namespace regrow {
namespace {

// Suspects that explain fewer bytes than this were not worth their transforms. It is also how far to look
// before running the kernels on long slices, most of which an early difference would waste.
constexpr std::size_t short_stretch = 256;
constexpr std::size_t longest_stretch_of_words = 16 << 10;
// A bad disk spoils the same buffer of stripe after stripe, so a narrow code keeps the check of the others.
constexpr unsigned max_buffers_with_kept_predictions = 32;

// Where the first k of `buffers` stop predicting the others, from `begin` on.
std::size_t end_of_prediction(const Transform& prediction, Outputs buffers, std::size_t k, std::size_t begin,
                              std::size_t end) {
  const std::size_t soon = std::min(end, begin + short_stretch);
  const std::size_t agreed =
      kernel::first_difference(prediction, buffers.first(k), buffers.subspan(k), begin, soon);
  if (agreed < soon) return agreed;
  return kernel::first_difference(prediction, buffers.first(k), buffers.subspan(k), soon, end);
}

}  // namespace

class ReedSolomon::Correction {
 public:
  Correction(const ReedSolomon& coder, Outputs buffers, BufferList lost, std::vector<unsigned> survivors,
             std::size_t bytes)
      : coder_(coder),
        code_(*coder.form_),
        buffers_(buffers),
        lost_(lost),
        survivors_(std::move(survivors)),
        checks_(survivors_.size() - code_.k),
        word_(code_.field.word_bytes()),
        bytes_(bytes) {}

  /// `first_fault` is where the survivors first disagree, if that is known.
  std::vector<unsigned> run(std::optional<std::size_t> first_fault) {
    if (checks_ > 0) examine(first_fault ? *first_fault : end_of_agreement({}, 0));
    for (const Stretch& stretch : stretches_) mend(stretch);
    std::ranges::sort(wrong_);
    return std::move(wrong_);
  }

 private:
  // A range of bytes in which only the suspects are wrong. With none, each word has errors of its own.
  struct Stretch {
    std::size_t begin;
    std::size_t end;
    std::vector<unsigned> suspects;
  };

  void examine(std::size_t agreed) {
    std::vector<unsigned> suspects;
    std::size_t patience = 0;  // How many bytes to take word by word, if the suspects soon fail again.
    for (std::size_t at = 0; agreed < bytes_;) {
      const bool is_scattered = !suspects.empty() && agreed - at < short_stretch;
      patience = is_scattered ? std::clamp(2 * patience, short_stretch / 8, longest_stretch_of_words) : 0;
      at = std::min(agreed + patience, bytes_ - word_);
      for (std::size_t offset = agreed; offset < at; offset += word_) locate(offset);
      if (at > agreed) stretches_.push_back({agreed, at, {}});
      accuse(locate(at), suspects);
      agreed = end_of_agreement(suspects, at);
      stretches_.push_back({at, agreed, suspects});
    }
  }

  // Earlier suspects stay while there is room, as their damage may resume.
  void accuse(const std::vector<WordCorrector::Mistake>& mistakes, std::vector<unsigned>& suspects) const {
    for (const auto& mistake : mistakes) {
      std::erase(suspects, survivors_[mistake.word]);
      suspects.insert(suspects.begin(), survivors_[mistake.word]);
    }
    suspects.resize(std::min(suspects.size(), checks_ / 2));
  }

  std::size_t end_of_agreement(const std::vector<unsigned>& suspects, std::size_t begin) const {
    std::vector<unsigned> trusted = survivors_;
    std::erase_if(trusted, [&](unsigned buffer) { return contains(suspects, buffer); });
    std::vector<std::uint8_t*> pointers(trusted.size());
    for (std::size_t i = 0; i < trusted.size(); ++i) pointers[i] = buffers_[trusted[i]];
    const auto predict = [&] {
      return code_.stripe.recovery(BufferList(trusted).first(code_.k), BufferList(trusted).subspan(code_.k));
    };
    if (suspects.size() != 1 || !lost_.empty() || code_.n > max_buffers_with_kept_predictions) {
      return end_of_prediction(predict(), pointers, code_.k, begin, bytes_);
    }
    const auto& kept = code_.kept_predictions.get([&] { return std::vector<Lazy<Transform>>(code_.n); });
    return end_of_prediction(kept[suspects[0]].get(predict), pointers, code_.k, begin, bytes_);
  }

  // The corrector knows no infinity, so that point is brought to 0 by x -> 1 / (x + a), where a is no
  // buffer's point. The checks are then the powers of the new points, times (x + a)^(checks - 1).
  WordCorrector make_corrector() const {
    std::vector<Element> points(survivors_.begin(), survivors_.end());
    std::vector<Element> weights = code_.check_weights(survivors_);
    if (const Element unused = code_.stripe.infinity(); points.back() == unused) {
      const Scalars scalars(code_.field);
      points.back() = 0;
      for (std::size_t i = 0; i + 1 < points.size(); ++i) {
        const Element sum = points[i] ^ unused;
        for (std::size_t power = 1; power < checks_; ++power) weights[i] = scalars.multiply(weights[i], sum);
        points[i] = scalars.inverse(sum);
      }
    }
    return {code_.field, std::move(points), std::move(weights), checks_};
  }

  const std::vector<WordCorrector::Mistake>& locate(std::size_t offset) {
    if (!corrector_) corrector_ = make_corrector();
    words_.assign(survivors_.size(), 0);
    for (std::size_t i = 0; i < words_.size(); ++i) {
      const std::uint8_t* const word = buffers_[survivors_[i]] + offset;
      for (std::size_t byte = 0; byte < word_; ++byte) words_[i] |= Element{word[byte]} << (8 * byte);
    }
    if (!corrector_->locate(words_)) {
      fail(ErrorKind::unrecoverable, "too many buffers are wrong at offset ", offset, ": with ", lost_.size(),
           " lost, this code corrects ", checks_ / 2, "; nothing was changed");
    }
    for (const auto& mistake : corrector_->mistakes()) add_once(wrong_, survivors_[mistake.word]);
    return corrector_->mistakes();
  }

  void mend(const Stretch& stretch) {
    if (!stretch.suspects.empty()) {
      std::vector<std::uint8_t*> from_begin(code_.n);
      for (const unsigned buffer : survivors_) from_begin[buffer] = buffers_[buffer] + stretch.begin;
      std::vector<unsigned> unknown = stretch.suspects;
      unknown.insert(unknown.end(), lost_.begin(), lost_.end());
      coder_.decode(from_begin, unknown, stretch.end - stretch.begin);
      return;
    }
    for (std::size_t offset = stretch.begin; offset < stretch.end; offset += word_) {
      for (const auto& mistake : locate(offset)) {
        std::uint8_t* const word = buffers_[survivors_[mistake.word]] + offset;
        for (std::size_t byte = 0; byte < word_; ++byte) {
          word[byte] ^= static_cast<std::uint8_t>(mistake.error >> (8 * byte));
        }
      }
    }
  }

  const ReedSolomon& coder_;
  const ClosedForm& code_;
  Outputs buffers_;
  BufferList lost_;
  std::vector<unsigned> survivors_;
  std::size_t checks_;
  std::size_t word_;
  std::size_t bytes_;
  std::optional<WordCorrector> corrector_;
  std::vector<Element> words_;
  std::vector<Stretch> stretches_;
  std::vector<unsigned> wrong_;
};

std::vector<unsigned> ReedSolomon::correct(Outputs buffers, std::size_t bytes) const {
  return correct(buffers, {}, bytes);
}

std::vector<unsigned> ReedSolomon::correct(Outputs buffers, std::span<const unsigned> lost,
                                           std::size_t bytes) const {
  require_count("buffers", form_->n, buffers.size());
  require_buffer_length(form_->field, bytes);
  // Most stripes are whole and sound, and need none of the lists below.
  std::optional<std::size_t> first_fault;
  if (lost.empty() && std::ranges::find(buffers, nullptr) == buffers.end()) {
    first_fault = end_of_prediction(form_->encoding(), buffers, form_->k, 0, bytes);
    if (first_fault == bytes) return {};
  }
  std::vector<unsigned> survivors = buffers_other_than(form_->n, lost);
  form_->require_enough(survivors.size());
  if (bytes == 0) return {};
  for (const unsigned buffer : survivors) {
    if (buffers[buffer] == nullptr) refuse("buffer ", buffer, " is null, and is not listed as lost");
  }
  std::vector<unsigned> wrong =
      Correction(*this, buffers, lost, std::move(survivors), bytes).run(first_fault);
  if (!lost.empty()) decode(buffers, lost, bytes);
  return wrong;
}

}  // namespace regrow
