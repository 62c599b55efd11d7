#include "engine/input/printable.hpp"

#include <fmt/core.h>

#include "engine/input/text.hpp"

namespace simrun {
namespace {

std::size_t character_bytes(unsigned char lead) {
  if (lead < 0xc0) return 1;
  if (lead < 0xe0) return 2;
  return lead < 0xf0 ? 3 : 4;
}

}  // namespace

std::string printable(std::string_view text) {
  std::string shown;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool is_control = (byte < ' ' && c != '\n') || byte == 0x7f;
    shown += is_control ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return shown;
}

std::string as_plain_text(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const auto lead = static_cast<unsigned char>(bytes[0]);
    const std::string_view character = bytes.substr(0, character_bytes(lead));
    const bool is_allowed = is_utf8(character) && character != "\ufffe" && character != "\uffff";
    text += is_allowed ? printable(character) : fmt::format("\\x{:02x}", lead);
    bytes.remove_prefix(is_allowed ? character.size() : 1);
  }
  return text;
}

}  // namespace simrun
