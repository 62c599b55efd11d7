// The one place where users' files become UTF-8 text.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace simrun {

inline constexpr std::size_t max_input_file_bytes = std::size_t{128} << 20U;

/// Remarks for the user about input that was accepted, each a whole sentence with its place.
using Warnings = std::vector<std::string>;

/// A file's bytes. Throws InputError if it is missing, unreadable, a folder or over the limit.
std::string read_file(const std::filesystem::path& path);

/// `bytes` as UTF-8 with "\n" line ends and no byte-order mark. Throws InputError if it is no text.
/// The encoding that the file declares counts unless its bytes show another.
std::string decode_text(std::string_view bytes, std::string_view file_name, Warnings& warnings,
                        std::string_view declared_encoding = {});

bool is_utf8(std::string_view bytes);

}  // namespace simrun
