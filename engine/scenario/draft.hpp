// A scenario as a document: all its files are read and merged, but no value is validated yet.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "engine/input/inputs.hpp"
#include "engine/input/node.hpp"
#include "engine/input/text.hpp"

namespace simrun {

struct Draft {
  Node root;
  Inputs inputs;
  Warnings warnings;
};

/// The origin of values that `overrides` give.
inline constexpr std::string_view override_origin = "--set";

enum class SweepTable : bool { Drop, Keep };

/// Reads `file` and what it extends, applies `overrides` (each KEY=VALUE), and reads the files
/// that the result names. Throws InputError.
Draft read_draft(const std::filesystem::path& file, std::span<const std::string> overrides = {},
                 SweepTable sweep = SweepTable::Drop);

}  // namespace simrun
