// Where the live links listen.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace simrun {

/// A port of 0 lets the system choose one.
struct LinkOptions {
  std::string address = "127.0.0.1";  ///< numeric, IPv4 or IPv6
  std::uint16_t bus_port = 9000;
  std::uint16_t command_port = 5555;
  std::uint16_t status_port = 5556;
  std::uint16_t event_port = 5557;
  std::uint16_t rover_port = 5000;
  std::vector<std::string> rover_forwards;  ///< each PORT or ADDRESS:PORT
  std::uint16_t topics_in_port = 5560;
  std::uint16_t topics_out_port = 5561;
};

}  // namespace simrun
