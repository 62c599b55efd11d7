// The sanitizer build is some fifty times slower, so the longest tests try fewer seeds there.
#pragma once

namespace simrun::test {

#if !defined(__has_feature)
inline constexpr bool is_sanitized = false;
#else
inline constexpr bool is_sanitized = __has_feature(address_sanitizer);
#endif

}  // namespace simrun::test
