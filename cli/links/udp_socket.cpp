#include "cli/links/udp_socket.hpp"

#include <fmt/core.h>
#include <netdb.h>
#include <unistd.h>

#include <cstring>
#include <system_error>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"

namespace simrun {
namespace {

sockaddr* as_sockaddr(sockaddr_storage& storage) { return reinterpret_cast<sockaddr*>(&storage); }

const sockaddr* as_sockaddr(const sockaddr_storage& storage) {
  return reinterpret_cast<const sockaddr*>(&storage);
}

}  // namespace

SocketAddress SocketAddress::of(const std::string& host, std::uint16_t port) {
  const addrinfo hints{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_DGRAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(host == "localhost" ? "127.0.0.1" : host.c_str(), std::to_string(port).c_str(),
                  &hints, &found) != 0) {
    throw InputError(in_quotes(host) + " is not an address such as 127.0.0.1 or ::1");
  }
  SocketAddress address{.length = found->ai_addrlen};
  std::memcpy(&address.storage, found->ai_addr, found->ai_addrlen);
  freeaddrinfo(found);
  return address;
}

std::string SocketAddress::describe() const {
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> port{};
  getnameinfo(as_sockaddr(storage), length, host.data(), host.size(), port.data(), port.size(),
              NI_NUMERICHOST | NI_NUMERICSERV);
  return storage.ss_family == AF_INET6 ? fmt::format("[{}]:{}", host.data(), port.data())
                                       : fmt::format("{}:{}", host.data(), port.data());
}

UdpSocket::UdpSocket(const SocketAddress& address, std::string_view option)
    : descriptor_(socket(address.storage.ss_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)) {
  if (descriptor_ >= 0 && bind(descriptor_, as_sockaddr(address.storage), address.length) == 0)
    return;
  const int error = errno;
  close(descriptor_);
  throw SystemError(fmt::format("cannot listen on UDP {}: {}; see {} and --bind",
                                address.describe(), std::generic_category().message(error),
                                option));
}

UdpSocket::~UdpSocket() { close(descriptor_); }

SocketAddress UdpSocket::address() const {
  SocketAddress bound{.length = sizeof bound.storage};
  getsockname(descriptor_, as_sockaddr(bound.storage), &bound.length);
  return bound;
}

std::optional<std::span<const std::byte>> UdpSocket::receive(SocketAddress& sender) {
  SocketAddress from{.length = sizeof from.storage};
  const ssize_t size = recvfrom(descriptor_, buffer_.data(), buffer_.size(), 0,
                                as_sockaddr(from.storage), &from.length);
  if (size < 0) return std::nullopt;
  sender = from;
  return std::span(buffer_).first(size);
}

bool UdpSocket::send(std::span<const std::byte> datagram, const SocketAddress& to) const {
  return sendto(descriptor_, datagram.data(), datagram.size(), 0, as_sockaddr(to.storage),
                to.length) >= 0;
}

}  // namespace simrun
