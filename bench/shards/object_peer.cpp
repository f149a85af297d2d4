#include "object_peer.hpp"

#ifdef REGROW_HAS_LIBERASURECODE
#include <erasurecode.h>

#include <algorithm>
#include <memory>
#include <stdexcept>

#include "base/wire.hpp"

namespace regrow::bench {
namespace {

void require_peer(bool succeeded, const std::string& task) {
  if (!succeeded) throw std::runtime_error("liberasurecode cannot " + task);
}

class PeerCoder {
 public:
  PeerCoder(unsigned n, unsigned k, ByteView data)
      : n_(static_cast<int>(n)), k_(static_cast<int>(k)), data_(data) {
    ec_args arguments = {};
    arguments.k = k_;
    arguments.m = arguments.hd = n_ - k_;
    arguments.ct = CHKSUM_NONE;
    instance_ = liberasurecode_instance_create(EC_BACKEND_ISA_L_RS_CAUCHY, &arguments);
    require_peer(instance_ > 0, "load ISA-L");
    encoded_ = encode();
    fragments_.assign(encoded_.data, encoded_.data + k_);
    fragments_.insert(fragments_.end(), encoded_.parity, encoded_.parity + n_ - k_);
    rebuilt_.resize(encoded_.length);
    decode(true);
    repair();
    require_peer(std::equal(rebuilt_.begin(), rebuilt_.end(), fragments_[0]), "rebuild the right bytes");
  }
  PeerCoder(const PeerCoder&) = delete;
  PeerCoder& operator=(const PeerCoder&) = delete;
  ~PeerCoder() {
    release(encoded_);
    liberasurecode_instance_destroy(instance_);
  }

  void run(ObjectCall call) {
    if (call == ObjectCall::encode) release(encode());
    if (call == ObjectCall::decode) decode(false);
    if (call == ObjectCall::repair) repair();
  }

 private:
  struct Encoded {
    char** data = nullptr;
    char** parity = nullptr;
    std::uint64_t length = 0;
  };

  Encoded encode() const {
    Encoded made;
    require_peer(liberasurecode_encode(instance_, reinterpret_cast<const char*>(data_.data()), data_.size(),
                                       &made.data, &made.parity, &made.length) == 0,
                 "encode");
    return made;
  }

  void release(const Encoded& made) const {
    liberasurecode_encode_cleanup(instance_, made.data, made.parity);
  }

  void decode(bool checks) {
    char* bytes = nullptr;
    std::uint64_t size = 0;
    require_peer(
        liberasurecode_decode(instance_, &fragments_[n_ - k_], k_, encoded_.length, 0, &bytes, &size) == 0,
        "decode");
    const bool right = !checks || std::ranges::equal(as_bytes({bytes, size}), data_);
    liberasurecode_decode_cleanup(instance_, bytes);
    require_peer(right, "decode the right bytes");
  }

  void repair() {
    require_peer(liberasurecode_reconstruct_fragment(instance_, &fragments_[1], n_ - 1, encoded_.length, 0,
                                                     rebuilt_.data()) == 0,
                 "repair");
  }

  int n_;
  int k_;
  ByteView data_;
  int instance_;
  Encoded encoded_;
  std::vector<char*> fragments_;
  std::vector<char> rebuilt_;
};

}  // namespace

void add_liberasurecode(std::vector<Contender>& contenders, ObjectCall call, unsigned n, unsigned k,
                        ByteView data) {
  contenders.push_back(
      {"liberasurecode", [call, coder = std::make_shared<PeerCoder>(n, k, data)] { coder->run(call); }});
}

}  // namespace regrow::bench

#else

void regrow::bench::add_liberasurecode(std::vector<Contender>&, ObjectCall, unsigned, unsigned, ByteView) {}

#endif
