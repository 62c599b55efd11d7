#include "cli/links/sibling.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <system_error>

#include "engine/core/error.hpp"
#include "engine/input/text.hpp"

namespace simrun {

void hand_over_to_sibling(std::string_view link) {
  const std::string sibling = std::filesystem::read_symlink("/proc/self/exe").string() + "-serve";
  std::string words = read_file("/proc/self/cmdline");
  std::vector<char*> argv;
  for (std::size_t at = 0; at < words.size(); at = words.find('\0', at) + 1)
    argv.push_back(&words[at]);
  argv.push_back(nullptr);
  execv(sibling.c_str(), argv.data());
  throw InputError(
      fmt::format("--{} needs {}: {}; simrun builds it where ZeroMQ and protobuf are installed",
                  link, sibling, std::generic_category().message(errno)));
}

}  // namespace simrun
