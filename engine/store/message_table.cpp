#include "engine/store/message_table.hpp"

#include <fmt/format.h>

#include <sstream>

#include "engine/fields/value.hpp"
#include "engine/simulation/listener.hpp"
#include "engine/store/hdf5_reading.hpp"

namespace simrun {
namespace {

constexpr const char* padding_attribute = "padding";

bool nests_structs(const Type& payload) {
  return std::any_of(payload.fields.begin(), payload.fields.end(), [](const Field& field) {
    const Type& inner = field.type->kind == Type::Kind::Array ? *field.type->element : *field.type;
    return inner.kind == Type::Kind::Struct;
  });
}

h5::Handle stored_row_type(const Type& payload, const RowPadding& padding) {
  h5::Handle row = h5::message_row_type(payload);
  return padding.empty() ? std::move(row) : h5::without_padding(std::move(row));
}

}  // namespace

RowPadding RowPadding::of_message(const Type& payload) {
  RowPadding padding;
  if (!nests_structs(payload)) return padding;
  padding.padded_row_bytes_ = sizeof(MessageStamp) + payload.size;
  const std::vector<std::byte> mask = field_mask(payload);
  for (std::size_t at = 0; at < mask.size(); ++at) {
    if (mask[at] == std::byte{0}) padding.offsets_.push_back(sizeof(MessageStamp) + at);
  }
  return padding;
}

RowPadding RowPadding::of_table(h5::Id dataset, std::size_t stored_row_bytes) {
  RowPadding padding;
  if (!h5::has_attribute(dataset, padding_attribute)) return padding;
  std::vector<std::size_t>& offsets = padding.offsets_;
  std::istringstream text(h5::text_attribute(dataset, padding_attribute));
  for (std::size_t offset = 0; text >> offset;) {
    const bool ascends = offsets.empty() || offset > offsets.back();
    if (!ascends || offset > stored_row_bytes + offsets.size()) {
      throw SystemError("the attribute padding has an impossible value");
    }
    offsets.push_back(offset);
  }
  padding.padded_row_bytes_ = stored_row_bytes + offsets.size();
  return padding;
}

void RowPadding::label(h5::Column& column) const {
  if (!empty()) column.label(padding_attribute, fmt::format("{}", fmt::join(offsets_, " ")));
}

void RowPadding::for_each_stored_stretch(auto visit) const {
  std::size_t start = 0;
  for (const std::size_t offset : offsets_) {
    if (offset > start) visit(start, offset - start);
    start = offset + 1;
  }
  visit(start, padded_row_bytes_ - start);
}

std::span<const std::byte> RowPadding::remove(std::span<const std::byte> rows) {
  if (empty()) return rows;
  converted_.resize(rows.size());
  std::byte* end = converted_.data();
  for (; !rows.empty(); rows = rows.subspan(padded_row_bytes_)) {
    for_each_stored_stretch([&](std::size_t start, std::size_t bytes) {
      end = std::copy_n(rows.data() + start, bytes, end);
    });
  }
  return {converted_.data(), end};
}

std::span<const std::byte> RowPadding::restore(std::span<const std::byte> rows) {
  if (empty()) return rows;
  const std::size_t count = rows.size() / (padded_row_bytes_ - offsets_.size());
  converted_.assign(count * padded_row_bytes_, std::byte{0});
  for (std::size_t row = 0; row < count; ++row) {
    for_each_stored_stretch([&](std::size_t start, std::size_t bytes) {
      std::copy_n(rows.data(), bytes, converted_.data() + row * padded_row_bytes_ + start);
      rows = rows.subspan(bytes);
    });
  }
  return converted_;
}

MessageTable::MessageTable(h5::Id group, std::string_view name, const Type& payload, bool compress)
    : padding_(RowPadding::of_message(payload)),
      column_(group, name, stored_row_type(payload, padding_), compress) {
  padding_.label(column_);
}

}  // namespace simrun
