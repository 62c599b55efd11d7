// Prints errors and warnings to standard error. Results go to standard output.
#pragma once

#include <string>
#include <string_view>

#include "engine/input/printable.hpp"
#include "engine/input/text.hpp"

namespace simrun {

bool is_stderr_terminal();

/// Writes to standard error. On a terminal it first clears the line, which may show progress.
void rewrite_line(const std::string& text);

void print_error(std::string_view text);
void print_warning(std::string_view text);
void print_warnings(const Warnings& warnings);

}  // namespace simrun
