// A UDP socket that never blocks.
#pragma once

#include <sys/socket.h>

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

namespace simrun {

struct SocketAddress {
  /// Throws InputError unless `host` is a numeric address or "localhost". No name is looked up.
  static SocketAddress of(const std::string& host, std::uint16_t port);

  /// "127.0.0.1:9000" or "[::1]:9000".
  [[nodiscard]] std::string describe() const;

  sockaddr_storage storage{};
  socklen_t length = 0;
};

class UdpSocket {
 public:
  /// Throws SystemError, whose text names `option` as the way to choose another port.
  UdpSocket(const SocketAddress& address, std::string_view option);
  UdpSocket(const UdpSocket&) = delete;
  UdpSocket& operator=(const UdpSocket&) = delete;
  ~UdpSocket();

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] SocketAddress address() const;

  /// The next datagram, if there is one. It is valid until the next call.
  std::optional<std::span<const std::byte>> receive(SocketAddress& sender);

  /// False if the system would not take it.
  [[nodiscard]] bool send(std::span<const std::byte> datagram, const SocketAddress& to) const;

 private:
  int descriptor_;
  std::array<std::byte, 65'536> buffer_;
};

}  // namespace simrun
