// A small owning layer over HDF5's C API. Files that it writes hold no clock time, so the same
// calls give the same bytes. The library is not thread-safe: one thread at a time may use it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "engine/fields/field.hpp"

namespace simrun::h5 {

using Id = std::int64_t;

inline constexpr std::size_t chunk_bytes = 131'072;

/// Throws SystemError with the library's reason if `result` is negative.
Id checked(Id result);

class Handle {
 public:
  Handle() = default;
  /// Takes the result of a call that opens something.
  explicit Handle(Id id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, none)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle();

  operator Id() const { return id_; }  // NOLINT(*-explicit-*): it is passed to every C call
  [[nodiscard]] bool is_open() const { return id_ != none; }

  /// Unlike the destructor, reports what closing fails to write.
  void close();

 private:
  static constexpr Id none = -1;
  Id id_ = none;
};

/// File access without locks, which network file systems may lack. It also sets up the library,
/// so it comes before any other call.
Handle file_access();

Handle create_file(const std::filesystem::path& path);
Handle create_group(Id parent, std::string_view name);

/// How long the file is, with all that has a place in it but is not yet written.
std::int64_t file_bytes(Id file);

/// Properties for making a dataset.
Handle dataset_creation();

void set_attribute(Id object, std::string_view name, std::string_view text);
void set_attribute(Id object, std::string_view name, std::int64_t value);
void set_attribute(Id object, std::string_view name, double value);

void write_text(Id parent, std::string_view name, const std::string& text);
void write_bytes(Id parent, std::string_view name, std::string_view bytes);

/// The type in memory and in the file. Bools are h5py's enum of FALSE and TRUE.
Handle type_for(const Type& type);

/// UTF-8 text of that many bytes, padded with zeros.
Handle text_type(std::size_t bytes);

/// `tick` and `seq`, then the payload's fields.
Handle message_row_type(const Type& payload);

/// Closes all gaps between members, at every depth.
Handle without_padding(Handle compound);

}  // namespace simrun::h5
