#include "engine/core/atomic_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <csignal>
#include <cstdio>
#include <memory>

#include "engine/core/error.hpp"
#include "engine/core/hasher.hpp"
#include "engine/core/names.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

// Leaves room for suffixes within the 255 bytes of a name.
constexpr std::size_t max_stem_bytes = 200;
constexpr int max_links = 40;  // as in Linux

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

[[noreturn]] void fail(const fs::path& path, int error) {
  throw SystemError(
      fmt::format("cannot write {}: {}", path.string(), std::generic_category().message(error)));
}

// The process id is appended to this. It includes the host's name, so that cluster nodes which
// share a folder cannot choose the same temporary file.
std::string temporary_prefix(const fs::path& target) {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  Hasher hasher;
  hasher.add(host.data());
  return fmt::format("{}.partial-{:.8}-", utf8_prefix(target.filename().string(), max_stem_bytes),
                     hasher.hex());
}

// Follows symbolic links to their final target, even if that does not exist yet.
fs::path followed(fs::path path) {
  std::error_code unknown;
  for (int links = 0; fs::is_symlink(path, unknown); ++links) {
    if (links == max_links) {
      throw InputError(fmt::format("cannot write {}: its links form a loop", path.string()));
    }
    path = path.parent_path() / fs::read_symlink(path);
  }
  return path;
}

// A rename replaces whatever has the name, be it a link or a device.
fs::path replaceable(const fs::path& target) {
  std::error_code unknown;
  const fs::file_status status = fs::status(target, unknown);
  if (!target.has_filename() || (fs::exists(status) && !fs::is_regular_file(status))) {
    throw InputError(fmt::format("cannot write {}: it is a folder or a device; name a file",
                                 in_quotes(target.string())));
  }
  return followed(target);
}

}  // namespace

AtomicFile::AtomicFile(const fs::path& target) : target_(replaceable(target)) {
  std::error_code error;
  if (target_.has_parent_path()) fs::create_directories(target_.parent_path(), error);
  if (error) fail(target_, error.value());
  const std::string name = temporary_prefix(target_) + std::to_string(getpid());
  for (int attempt = 0;; ++attempt) {
    temporary_ = target_.parent_path() / fmt::format("{}-{}", name, attempt);
    if (File(std::fopen(temporary_.c_str(), "wx"))) return;
    if (errno != EEXIST) fail(target_, errno);
  }
}

AtomicFile::~AtomicFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

fs::path AtomicFile::commit(std::string_view tag) {
  fs::path name = target_;
  if (!tag.empty()) name.replace_extension(fmt::format(".{}{}", tag, name.extension().string()));
  // An earlier result is replaced only once the new bytes have reached the disk.
  if (access(name.c_str(), F_OK) == 0) {
    const File file(std::fopen(temporary_.c_str(), "r"));
    if (!file || fdatasync(fileno(file.get())) != 0) fail(name, errno);
  }
  if (std::rename(temporary_.c_str(), name.c_str()) != 0) fail(name, errno);
  temporary_.clear();
  return name;
}

void write_atomically(const fs::path& target, std::string_view bytes) {
  AtomicFile atomic(target);
  File file(std::fopen(atomic.temporary().c_str(), "w"));
  if (!file || std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size() ||
      std::fclose(file.release()) != 0) {
    fail(target, errno);
  }
  atomic.commit();
}

void remove_abandoned(const fs::path& target) {
  const fs::path real = followed(target);
  const std::string prefix = temporary_prefix(real);
  std::error_code ignored;  // tidying must not stop a run
  for (fs::directory_iterator entry(real.has_parent_path() ? real.parent_path() : ".", ignored);
       entry != fs::directory_iterator(); entry.increment(ignored)) {
    const std::string name = entry->path().filename();
    if (!name.starts_with(prefix)) continue;
    pid_t writer = 0;
    std::from_chars(name.data() + prefix.size(), name.data() + name.size(), writer);
    if (writer > 0 && kill(writer, 0) != 0 && errno == ESRCH) fs::remove(entry->path(), ignored);
  }
}

std::string as_file_name(std::string_view name) {
  std::string plain(utf8_prefix(name, max_stem_bytes));
  for (char& c : plain) {
    if (c == '/' || c == '\\' || static_cast<unsigned char>(c) < ' ') c = '_';
  }
  if (plain.empty() || plain[0] == '.' || plain[0] == '-') plain.insert(0, "_");
  return plain;
}

}  // namespace simrun
