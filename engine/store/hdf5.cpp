#include "engine/store/hdf5.hpp"

#include <hdf5.h>

#include <cstdlib>

#include "engine/core/error.hpp"
#include "engine/simulation/recorder.hpp"

namespace simrun::h5 {
namespace {

static_assert(std::is_same_v<Id, hid_t>);
static_assert(std::endian::native == std::endian::little, "logs and digests are little-endian");

using Kind = Type::Kind;

// The innermost error is the cause. If it quotes the system's message, that says it all.
std::string last_error() {
  std::string cause = "HDF5 gave no reason";
  const auto keep = [](unsigned, const H5E_error2_t* error, void* text) {
    *static_cast<std::string*>(text) = error->desc;
    return 1;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep, &cause);
  constexpr std::string_view lead = "error message = '";
  const std::size_t quote = cause.find(lead);
  if (quote == std::string::npos) return cause;
  cause.erase(0, quote + lead.size());
  return cause.substr(0, cause.find('\''));
}

Handle untimed(Id property_class) {
  Handle properties(H5Pcreate(property_class));
  checked(H5Pset_obj_track_times(properties, false));
  return properties;
}

Handle utf8_names() {
  Handle properties(H5Pcreate(H5P_LINK_CREATE));
  checked(H5Pset_char_encoding(properties, H5T_CSET_UTF8));
  return properties;
}

void write_attribute(Id object, std::string_view name, Id type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  Handle attribute(
      H5Acreate2(object, std::string(name).c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, value));
  attribute.close();
}

void write_dataset(Id parent, std::string_view name, Id type, Id space, const void* data) {
  Handle dataset(H5Dcreate2(parent, std::string(name).c_str(), type, space, utf8_names(),
                            dataset_creation(), H5P_DEFAULT));
  // By default, HDF5 would clear a buffer of two megabytes to convert one string.
  const Handle transfer(H5Pcreate(H5P_DATASET_XFER));
  checked(H5Pset_buffer(transfer, 1024, nullptr, nullptr));
  checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, transfer, data));
  dataset.close();
}

Handle enum_type(Id base, std::span<const std::string_view> names) {
  Handle type(H5Tenum_create(base));
  for (std::size_t index = 0; index < names.size(); ++index) {
    const auto value = static_cast<std::uint8_t>(index);
    checked(H5Tenum_insert(type, std::string(names[index]).c_str(), &value));
  }
  return type;
}

Handle integer_type(const Type& type) {
  const bool is_signed = type.kind == Kind::Signed;
  const std::array sizes{
      is_signed ? H5T_STD_I8LE : H5T_STD_U8LE, is_signed ? H5T_STD_I16LE : H5T_STD_U16LE,
      is_signed ? H5T_STD_I32LE : H5T_STD_U32LE, is_signed ? H5T_STD_I64LE : H5T_STD_U64LE};
  return Handle(H5Tcopy(sizes[std::countr_zero(type.size)]));
}

Handle with_fields(Handle compound, const Type& type, std::size_t offset) {
  for (const Field& field : type.fields) {
    checked(H5Tinsert(compound, std::string(field.name).c_str(), offset + field.offset,
                      type_for(*field.type)));
  }
  return compound;
}

}  // namespace

Id checked(Id result) {
  if (result < 0) throw SystemError(last_error());
  return result;
}

Handle::~Handle() {
  if (is_open()) H5Idec_ref(id_);
}

void Handle::close() {
  if (is_open()) checked(H5Idec_ref(std::exchange(id_, none)));
}

Handle file_access() {
  // After a failed write, the library's exit handler crashes on the file it could not close.
  H5dont_atexit();
  unsetenv("HDF5_USE_FILE_LOCKING");  // it would overrule the property below
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_file_locking(access, false, true));
  return access;
}

Handle create_file(const std::filesystem::path& path) {
  const Handle access = file_access();
  // Whole chunks are written at once, so a cache would only copy them.
  checked(H5Pset_cache(access, 0, 0, 0, 1));
  // The page cache takes an aligned chunk in one piece, which is twice as fast.
  checked(H5Pset_alignment(access, chunk_bytes - chunk_bytes / 8, chunk_bytes));
  // ext4 flushes a truncated file to disk when it is closed, which is slow. So the empty temporary
  // file is removed instead of being truncated.
  std::filesystem::remove(path);
  return Handle(H5Fcreate(path.c_str(), H5F_ACC_EXCL, untimed(H5P_FILE_CREATE), access));
}

Handle create_group(Id parent, std::string_view name) {
  return Handle(H5Gcreate2(parent, std::string(name).c_str(), H5P_DEFAULT,
                           untimed(H5P_GROUP_CREATE), H5P_DEFAULT));
}

std::int64_t file_bytes(Id file) {
  hsize_t bytes = 0;
  checked(H5Fget_filesize(file, &bytes));
  return static_cast<std::int64_t>(bytes);
}

Handle dataset_creation() { return untimed(H5P_DATASET_CREATE); }

void set_attribute(Id object, std::string_view name, std::string_view text) {
  const std::string terminated(text);
  const char* start = terminated.c_str();
  write_attribute(object, name, text_type(H5T_VARIABLE), &start);
}

void set_attribute(Id object, std::string_view name, std::int64_t value) {
  write_attribute(object, name, H5T_STD_I64LE, &value);
}

void set_attribute(Id object, std::string_view name, double value) {
  write_attribute(object, name, H5T_IEEE_F64LE, &value);
}

void write_text(Id parent, std::string_view name, const std::string& text) {
  const char* start = text.c_str();
  write_dataset(parent, name, text_type(H5T_VARIABLE), Handle(H5Screate(H5S_SCALAR)), &start);
}

void write_bytes(Id parent, std::string_view name, std::string_view bytes) {
  const hsize_t length = bytes.size();
  write_dataset(parent, name, H5T_STD_U8LE, Handle(H5Screate_simple(1, &length, nullptr)),
                bytes.data());
}

Handle text_type(std::size_t bytes) {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, bytes));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  if (bytes != H5T_VARIABLE) checked(H5Tset_strpad(type, H5T_STR_NULLPAD));
  return type;
}

Handle type_for(const Type& type) {
  switch (type.kind) {
    case Kind::Bool:
      return enum_type(H5T_STD_I8LE, name_list("FALSE", "TRUE"));
    case Kind::Enum:
      return enum_type(H5T_STD_U8LE, type.names);
    case Kind::Float:
      return Handle(H5Tcopy(type.size == sizeof(float) ? H5T_IEEE_F32LE : H5T_IEEE_F64LE));
    case Kind::Text:
      return text_type(type.size);
    case Kind::Array: {
      const hsize_t length = type.length();
      return Handle(H5Tarray_create2(type_for(*type.element), 1, &length));
    }
    case Kind::Struct:
      return with_fields(Handle(H5Tcreate(H5T_COMPOUND, type.size)), type, 0);
    default:
      return integer_type(type);
  }
}

Handle message_row_type(const Type& payload) {
  Handle row(H5Tcreate(H5T_COMPOUND, sizeof(MessageStamp) + payload.size));
  checked(H5Tinsert(row, "tick", offsetof(MessageStamp, tick), H5T_STD_I64LE));
  checked(H5Tinsert(row, "seq", offsetof(MessageStamp, seq), H5T_STD_I64LE));
  return with_fields(std::move(row), payload, sizeof(MessageStamp));
}

Handle without_padding(Handle compound) {
  checked(H5Tpack(compound));
  return compound;
}

}  // namespace simrun::h5
