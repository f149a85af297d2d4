// The lossy link of the examples that use UDP.
#pragma once

#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <regrow/types.hpp>
#include <string>
#include <system_error>

inline void require(bool succeeded, const std::string& action) {
  if (!succeeded) throw std::system_error(errno, std::generic_category(), "cannot " + action);
}

/// Listens on a free port of the loopback interface, and drops a fifth of what it should send.
class Socket {
 public:
  explicit Socket(unsigned seed) : random_(seed) {
    address_.sin_family = AF_INET;
    address_.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    socklen_t size = sizeof address_;
    auto* address = reinterpret_cast<sockaddr*>(&address_);
    require(descriptor_ >= 0 && bind(descriptor_, address, size) == 0 &&
                getsockname(descriptor_, address, &size) == 0,
            "open a socket");
  }
  Socket(const Socket&) = delete;
  Socket& operator=(const Socket&) = delete;
  ~Socket() { close(descriptor_); }

  void send(regrow::ByteView datagram, const Socket& to) {
    if (random_() % 5 == 0) return;
    const auto* address = reinterpret_cast<const sockaddr*>(&to.address_);
    require(sendto(descriptor_, datagram.data(), datagram.size(), 0, address, sizeof to.address_) >= 0,
            "send");
  }

  /// Empty if nothing is waiting. Valid until the next call.
  regrow::ByteView receive() {
    pollfd waiting = {descriptor_, POLLIN, 0};
    if (poll(&waiting, 1, 0) <= 0) return {};
    const ssize_t size = recv(descriptor_, buffer_.data(), buffer_.size(), 0);
    require(size >= 0, "receive");
    return {buffer_.data(), static_cast<std::size_t>(size)};
  }

 private:
  regrow::Bytes buffer_ = regrow::Bytes(1500);
  int descriptor_ = socket(AF_INET, SOCK_DGRAM, 0);
  sockaddr_in address_{};
  std::minstd_rand random_;
};
