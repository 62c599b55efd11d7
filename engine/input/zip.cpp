#include "engine/input/zip.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"

namespace simrun {
namespace {

void* open_libzip() {
  // Debian numbers the same interface 4 or 5, depending on its release.
  for (const char* const name : {"libzip.so.5", "libzip.so.4", "libzip.so"}) {
    if (void* const library = dlopen(name, RTLD_NOW | RTLD_LOCAL)) return library;
  }
  throw SystemError(
      "xlsx, KMZ and FMU files need the library libzip, which is not installed; install the "
      "package libzip4, libzip5 or libzip");
}

/// libzip is loaded on first use. It brings a cryptography library with it, so linking it would add
/// milliseconds to the start of every run.
struct Libzip {
  void* library = open_libzip();

  void* address_of(const char* name) const {
    if (void* const address = dlsym(library, name)) return address;
    throw SystemError(fmt::format("the installed libzip is too old, as it lacks {}", name));
  }

#define SIMRUN_LOAD(name) \
  decltype(&zip_##name) name = reinterpret_cast<decltype(&zip_##name)>(address_of("zip_" #name))
  SIMRUN_LOAD(close);
  SIMRUN_LOAD(discard);
  SIMRUN_LOAD(fclose);
  SIMRUN_LOAD(file_add);
  SIMRUN_LOAD(file_set_external_attributes);
  SIMRUN_LOAD(file_set_mtime);
  SIMRUN_LOAD(fopen_index);
  SIMRUN_LOAD(fread);
  SIMRUN_LOAD(get_name);
  SIMRUN_LOAD(get_num_entries);
  SIMRUN_LOAD(open_from_source);
  SIMRUN_LOAD(set_file_compression);
  SIMRUN_LOAD(source_buffer_create);
  SIMRUN_LOAD(source_close);
  SIMRUN_LOAD(source_free);
  SIMRUN_LOAD(source_keep);
  SIMRUN_LOAD(source_open);
  SIMRUN_LOAD(source_read);
  SIMRUN_LOAD(stat_index);
  SIMRUN_LOAD(strerror);
#undef SIMRUN_LOAD
};

const Libzip& libzip() {
  static const Libzip functions;
  return functions;
}

using ZipSource = std::unique_ptr<zip_source_t, decltype(&zip_source_free)>;
using ZipHandle = std::unique_ptr<zip_t, decltype(&zip_discard)>;

ZipSource source_of(std::string_view bytes) {
  ZipSource source(libzip().source_buffer_create(bytes.data(), bytes.size(), 0, nullptr),
                   libzip().source_free);
  if (!source) throw std::bad_alloc();
  return source;
}

/// Null if the source is no archive. The archive holds a reference of its own to the source.
ZipHandle open_archive(const ZipSource& source, int flags) {
  ZipHandle archive(libzip().open_from_source(source.get(), flags, nullptr), libzip().discard);
  if (archive) libzip().source_keep(source.get());
  return archive;
}

/// Zip stores local times, so this moment is stored as the same bytes in every time zone.
std::time_t local_noon_in_2000() {
  std::tm noon{.tm_hour = 12, .tm_mday = 1, .tm_year = 100, .tm_isdst = -1};
  return std::mktime(&noon);
}

bool add_entry(zip_t* archive, const ZipEntry& entry) {
  const Libzip& zip = libzip();
  const ZipSource source = source_of(entry.bytes);
  const zip_int64_t at = zip.file_add(archive, entry.name.c_str(), source.get(), ZIP_FL_ENC_UTF_8);
  if (at < 0) return false;
  zip.source_keep(source.get());
  const zip_uint32_t mode = entry.is_executable ? 0100755U : 0100644U;
  return zip.set_file_compression(archive, at, ZIP_CM_DEFLATE, 6) == 0 &&
         zip.file_set_mtime(archive, at, local_noon_in_2000(), 0) == 0 &&
         zip.file_set_external_attributes(archive, at, 0, ZIP_OPSYS_UNIX, mode << 16U) == 0;
}

std::size_t index_of_entry(const std::vector<std::string>& names, std::string_view name) {
  const auto is_named = [&](const std::string& each) { return equal_ignoring_case(each, name); };
  return static_cast<std::size_t>(std::ranges::find_if(names, is_named) - names.begin());
}

}  // namespace

bool is_zip(std::string_view bytes) {
  return bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06");
}

struct ZipReader::Archive {
  ZipHandle handle;
};

ZipReader::ZipReader(std::string_view bytes, std::string_view file_name)
    : file_name_(file_name),
      archive_(std::make_shared<Archive>(Archive{open_archive(source_of(bytes), ZIP_RDONLY)})) {
  zip_t* const archive = archive_->handle.get();
  if (archive == nullptr) {
    throw InputError(fmt::format("{}: the zip archive is damaged or cut short", file_name));
  }
  const auto count = static_cast<std::size_t>(libzip().get_num_entries(archive, 0));
  if (count > max_zip_entries) {
    throw InputError(fmt::format("{}: the archive has more than the limit of {} entries", file_name,
                                 max_zip_entries));
  }
  for (std::size_t at = 0; at < count; ++at) {
    const char* const name = libzip().get_name(archive, at, 0);
    names_.emplace_back(name != nullptr ? name : "");
    std::ranges::replace(names_.back(), '\\', '/');  // Some Windows programs write these.
  }
}

bool ZipReader::contains(std::string_view name) const {
  return index_of_entry(names_, name) < names_.size();
}

std::string ZipReader::read(std::string_view name) {
  const Libzip& zip = libzip();
  zip_t* const archive = archive_->handle.get();
  const auto refusal = [&](std::string_view cause) {
    return InputError(fmt::format("{}: cannot unpack {}: {}", file_name_, in_quotes(name), cause));
  };
  const std::size_t at = index_of_entry(names_, name);
  zip_stat_t stated{};
  if (zip.stat_index(archive, at, 0, &stated) != 0) throw refusal("the archive has no such entry");
  if (stated.encryption_method != ZIP_EM_NONE) throw refusal("it is protected by a password");
  if (stated.size > max_unpacked_bytes - unpacked_bytes_) {
    throw refusal(fmt::format("the archive unpacks to more than the limit of {} MiB",
                              max_unpacked_bytes >> 20U));
  }
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(zip.fopen_index(archive, at, 0),
                                                                zip.fclose);
  if (!file) throw refusal(lower_case(zip.strerror(archive)));
  unpacked_bytes_ += stated.size;

  // The stated size may be false, so no more than that is ever unpacked.
  std::string bytes;
  bytes.reserve(stated.size);
  std::array<char, 65536> block{};
  while (const zip_int64_t count = zip.fread(file.get(), block.data(), block.size())) {
    if (count < 0 || bytes.size() + count > stated.size) throw refusal("it is damaged");
    bytes.append(block.data(), count);
  }
  return bytes;
}

std::string write_zip(std::span<const ZipEntry> entries) {
  require(!entries.empty(), "an archive has an entry");
  const Libzip& zip = libzip();
  const ZipSource packed = source_of({});
  ZipHandle archive = open_archive(packed, ZIP_TRUNCATE);
  if (!archive) throw std::bad_alloc();
  const auto add = [&](const ZipEntry& entry) { return add_entry(archive.get(), entry); };
  if (!std::ranges::all_of(entries, add) || zip.close(archive.get()) != 0) {
    throw SystemError(fmt::format("cannot write a zip archive: {}", zip.strerror(archive.get())));
  }
  [[maybe_unused]] const zip_t* const freed_by_close = archive.release();

  std::string bytes;
  std::array<char, 65536> block{};
  zip.source_open(packed.get());
  while (const zip_int64_t count = zip.source_read(packed.get(), block.data(), block.size())) {
    if (count < 0) throw SystemError("cannot write a zip archive");
    bytes.append(block.data(), count);
  }
  zip.source_close(packed.get());
  return bytes;
}

}  // namespace simrun
