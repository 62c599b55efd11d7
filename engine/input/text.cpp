#include "engine/input/text.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <system_error>

#include "engine/core/error.hpp"
#include "engine/core/names.hpp"

namespace simrun {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view start;
  const char* name;
};

// UTF-32LE comes first, because its byte-order mark begins with that of UTF-16LE.
constexpr std::array<Signature, 5> byte_order_marks{{{"\xEF\xBB\xBF"sv, "UTF-8"},
                                                     {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                     {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                     {"\xFF\xFE"sv, "UTF-16LE"},
                                                     {"\xFE\xFF"sv, "UTF-16BE"}}};

constexpr std::array<Signature, 11> binary_formats{{
    {"PK\x03\x04"sv, "a spreadsheet (xlsx, ods) or zip archive"},
    {"\xD0\xCF\x11\xE0"sv, "an Excel workbook (xls) or Office file; save it as xlsx or CSV"},
    {"\x89HDF\r\n"sv, "an HDF5 file, such as a simrun log"},
    {"\x1F\x8B"sv, "a gzip archive; unpack it first"},
    {"\xFD\x37zXZ"sv, "an xz archive; unpack it first"},
    {"\x28\xB5\x2F\xFD"sv, "a zstd archive; unpack it first"},
    {"PAR1\x15"sv, "a Parquet file; export it as CSV"},
    {"MATLAB 5.0 MAT-file"sv, "a MATLAB data file; export it as CSV"},
    {"%PDF-"sv, "a PDF document"},
    {"\x89PNG"sv, "a PNG image"},
    {"\177ELF"sv, "a program"},
}};

/// The length of the multi-byte character that `bytes` starts with, or 0 if it is malformed.
std::size_t multibyte_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  const std::size_t length = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (lead < 0xC2 || lead > 0xF4 || bytes.size() < length) {
    return 0;
  }
  std::uint32_t code = lead & (0x7FU >> length);
  for (const char next : bytes.substr(1, length - 1)) {
    const auto byte = static_cast<unsigned char>(next);
    if ((byte & 0xC0U) != 0x80) {
      return 0;
    }
    code = (code << 6U) | (byte & 0x3FU);
  }
  constexpr std::array<std::uint32_t, 5> lowest_code{0, 0, 0x80, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code < lowest_code[length] || code > 0x10FFFF || is_surrogate ? 0 : length;
}

std::size_t valid_utf8_length(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    const bool is_ascii = static_cast<unsigned char>(bytes[at]) < 0x80;
    const std::size_t length = is_ascii ? 1 : multibyte_length(bytes.substr(at));
    if (length == 0) {
      break;
    }
    at += length;
  }
  return at;
}

void normalise_line_ends(std::string& text) {
  std::size_t kept = std::min(text.find('\r'), text.size());
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] != '\r') {
      text[kept++] = text[at];
    } else if (text[at + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

/// The number of the line that starts or continues after `before`.
std::ptrdiff_t line_after(std::string before) {
  normalise_line_ends(before);
  return 1 + std::ranges::count(before, '\n');
}

/// Mostly Latin text in UTF-16 or UTF-32 shows its byte order by where the zero bytes fall.
std::string_view unmarked_encoding(std::string_view bytes) {
  const std::string_view sample = bytes.substr(0, 4096);
  std::array<std::size_t, 4> zeros{};
  for (std::size_t at = 0; at < sample.size(); ++at) {
    zeros[at % 4] += sample[at] == '\0' ? 1 : 0;
  }
  std::string pattern;
  for (const std::size_t count : zeros) {
    pattern += count > sample.size() / 8 ? '0' : 'x';
  }
  constexpr std::array<Signature, 4> patterns{
      {{"x000", "UTF-32LE"}, {"000x", "UTF-32BE"}, {"x0x0", "UTF-16LE"}, {"0x0x", "UTF-16BE"}}};
  const auto* const found = std::ranges::find(patterns, pattern, &Signature::start);
  return found == patterns.end() ? "" : found->name;
}

std::string to_utf8(std::string_view bytes, std::string_view encoding, std::string_view file_name) {
  iconv_t handle = iconv_open("UTF-8", std::string(encoding).c_str());
  if (reinterpret_cast<std::intptr_t>(handle) == -1) {
    throw InputError(
        fmt::format("{}: this system cannot read {}; save the file as UTF-8", file_name, encoding));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(handle, iconv_close);
  std::string text;
  std::array<char, 16384> block{};
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it
  std::size_t in_left = bytes.size();
  while (in_left > 0) {
    char* out = block.data();
    std::size_t out_left = block.size();
    const bool stopped = iconv(handle, &in, &in_left, &out, &out_left) == SIZE_MAX;
    const bool is_invalid = stopped && errno != E2BIG;
    text.append(block.data(), out);
    if (is_invalid) {
      throw InputError(fmt::format("{}:{}: cannot be read as {} text; save the file as UTF-8",
                                   file_name, line_after(std::move(text)), encoding));
    }
  }
  return text;
}

/// Whether this system knows `name` as an encoding that, unlike UTF-16, leaves ASCII as it is.
/// UTF-8 and ASCII do not count, since files declare them whatever they hold.
bool is_legacy_encoding(std::string_view name) {
  const std::string lower = lower_case(name);
  const bool is_plain_name =
      lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") == std::string::npos;
  if (lower.empty() || !is_plain_name || lower.starts_with("utf") || lower.ends_with("ascii")) {
    return false;
  }
  try {
    return to_utf8("<?xml ", name, "") == "<?xml ";
  } catch (const InputError&) {
    return false;
  }
}

/// Removes the byte-order mark, if any, and names the encoding that it marks.
std::string_view take_byte_order_mark(std::string_view& bytes) {
  for (const auto& [mark, encoding] : byte_order_marks) {
    if (bytes.starts_with(mark)) {
      bytes.remove_prefix(mark.size());
      return encoding;
    }
  }
  return {};
}

void refuse_zero_bytes(std::string_view text, std::string_view file_name) {
  if (const std::size_t at = text.find('\0'); at != std::string_view::npos) {
    throw InputError(fmt::format("{}:{}: holds a zero byte, so it is binary or damaged, not text",
                                 file_name, line_after(std::string(text.substr(0, at)))));
  }
}

}  // namespace

std::string read_file(const std::filesystem::path& path) {
  const auto refusal = [&](const std::string& cause) {
    return InputError(fmt::format("cannot read {}: {}", path.string(), cause));
  };
  const std::string too_large =
      fmt::format("it is larger than the limit of {} MiB", max_input_file_bytes >> 20U);
  std::error_code no_size;
  if (std::filesystem::is_directory(path, no_size)) {
    throw refusal("it is a folder, not a file");
  }
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             std::fclose);
  if (!file) {
    throw refusal(std::generic_category().message(errno));
  }
  const std::uintmax_t size = std::filesystem::file_size(path, no_size);
  if (!no_size && size > max_input_file_bytes) {
    throw refusal(too_large);
  }
  std::string bytes;
  bytes.reserve(no_size ? max_input_file_bytes : size);  // untouched pages cost nothing
  std::array<char, 65536> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    if (bytes.size() + count > max_input_file_bytes) {  // pipes and devices state no size
      throw refusal(too_large);
    }
    bytes.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0) {
    throw refusal(std::generic_category().message(errno));
  }
  bytes.shrink_to_fit();
  return bytes;
}

std::string decode_text(std::string_view bytes, std::string_view file_name, Warnings& warnings,
                        std::string_view declared_encoding) {
  for (const auto& [start, format] : binary_formats) {
    if (bytes.starts_with(start)) {
      throw InputError(fmt::format("{} is not text but {}", file_name, format));
    }
  }
  std::string_view encoding = take_byte_order_mark(bytes);
  if (encoding.empty()) {
    encoding = unmarked_encoding(bytes);
  }
  if (encoding.empty() && is_legacy_encoding(declared_encoding)) {
    encoding = declared_encoding;
  }
  std::string text;
  if (!encoding.empty() && encoding != "UTF-8") {
    text = to_utf8(bytes, encoding, file_name);
    refuse_zero_bytes(text, file_name);
  } else {
    refuse_zero_bytes(bytes, file_name);
    const std::size_t valid = valid_utf8_length(bytes);
    if (valid == bytes.size()) {
      text = bytes;
    } else {
      const std::string remark = fmt::format("{}:{}: the text is not UTF-8", file_name,
                                             line_after(std::string(bytes.substr(0, valid))));
      if (!encoding.empty()) {
        throw InputError(remark + ", though its byte-order mark says so; save it again as UTF-8");
      }
      text = to_utf8(bytes, "Windows-1252", file_name);
      warnings.push_back(remark +
                         ", so it was read as Windows-1252; save it as UTF-8 if names look wrong");
    }
  }
  if (text.starts_with(byte_order_marks[0].start)) {  // converters can leave a second mark
    text.erase(0, byte_order_marks[0].start.size());
  }
  normalise_line_ends(text);
  // DOS programs end a file with Ctrl-Z.
  if (const std::size_t last = text.find_last_not_of('\n');
      last != std::string::npos && text[last] == '\x1A') {
    text.resize(text.find_last_not_of('\x1A', last) + 1);
  }
  return text;
}

bool is_utf8(std::string_view bytes) { return valid_utf8_length(bytes) == bytes.size(); }

}  // namespace simrun
