// The three ways to fail: the user's input, the machine, and a bug.
#pragma once

#include <stdexcept>

namespace simrun {

/// Bad input or usage. The text names the cause; the program exits with 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Good input that could not be finished (disk, signal). The program exits with 3.
class SystemError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A broken precondition is a bug in the caller, never the user's doing.
inline void require(bool condition, const char* precondition) {
  if (!condition) [[unlikely]] {
    throw std::logic_error(precondition);
  }
}

}  // namespace simrun
