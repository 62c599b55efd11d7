// The exit statuses of the program.
#pragma once

#include <cstdint>

namespace simrun {

enum class Exit : std::uint8_t {
  Fine = 0,
  Failed = 1,      ///< A check or a case failed, or two runs differ.
  BadInput = 2,    ///< A file or the command line is wrong.
  Unfinished = 3,  ///< A signal or a system error, such as a full disk, stopped the work.
};

}  // namespace simrun
