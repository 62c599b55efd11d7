#include "engine/store/hdf5_reading.hpp"

#include <fmt/core.h>
#include <hdf5.h>
#include <unistd.h>

#include <cerrno>

namespace simrun::h5 {
namespace {

void expect(bool is_sound, const std::string& problem) {
  if (!is_sound) throw SystemError(problem);
}

void expect_one_value(Id space, const std::string& name) {
  expect(H5Sget_simple_extent_npoints(space) == 1, name + " is not a single value");
}

void read_attribute(Id object, const std::string& name, Id type, void* value) {
  expect(has_attribute(object, name), "the attribute " + name + " is missing");
  const Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT));
  expect_one_value(Handle(H5Aget_space(attribute)), name);
  checked(H5Aread(attribute, type, value));
}

std::string take_text(char* text) {
  std::string copy = text != nullptr ? text : "";
  H5free_memory(text);
  return copy;
}

// The library's callback for each link or attribute.
template <class Info>
herr_t add_name(Id /*object*/, const char* name, const Info* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

}  // namespace

void refuse_damaged(std::string_view file, std::string_view part, std::string_view problem) {
  throw InputError(fmt::format("{} is damaged: {}: {}", file, part, problem));
}

Handle open_file(const std::string& path) {
  if (access(path.c_str(), R_OK) != 0) {
    throw InputError(
        fmt::format("cannot read {}: {}", path, std::generic_category().message(errno)));
  }
  if (!std::filesystem::is_regular_file(path)) throw InputError(path + " is not a regular file");
  const Handle properties = file_access();
  // Whole chunks are read at once, so a cache would only copy them.
  checked(H5Pset_cache(properties, 0, 0, 0, 1));
  checked(H5PLset_loading_state(0));  // logs need no plug-in
  const ReadInProgress mark(path);
  if (H5Fis_hdf5(path.c_str()) <= 0) {
    throw InputError(path + " is not a simrun log: it is not an HDF5 file");
  }
  try {
    return Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, properties));
  } catch (const SystemError& error) {
    throw InputError(fmt::format("{} is truncated or damaged: {}", path, error.what()));
  }
}

Handle open_object(Id file, const std::string& path) {
  const Handle links(H5Pcreate(H5P_LINK_ACCESS));
  const auto refuse = [](const char*, const char*, const char*, const char*, unsigned*, Id, void*) {
    return -1;
  };
  checked(H5Pset_elink_cb(links, refuse, nullptr));
  return Handle(H5Oopen(file, path.c_str(), links));
}

Handle open_dataset(Id file, const std::string& path) {
  Handle dataset = open_object(file, path);
  const Handle creation(H5Dget_create_plist(dataset));
  expect(H5Pget_layout(creation) != H5D_VIRTUAL && H5Pget_external_count(creation) == 0,
         "its data lie in another file");
  return dataset;
}

std::vector<std::string> member_names(Id file, const std::string& group) {
  std::vector<std::string> names;
  checked(H5Literate(open_object(file, group), H5_INDEX_NAME, H5_ITER_INC, nullptr,
                     add_name<H5L_info_t>, &names));
  return names;
}

std::vector<std::string> attribute_names(Id object) {
  std::vector<std::string> names;
  checked(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, nullptr, add_name<H5A_info_t>, &names));
  return names;
}

bool has_attribute(Id object, const std::string& name) {
  return checked(H5Aexists(object, name.c_str())) > 0;
}

std::string text_attribute(Id object, const std::string& name) {
  char* text = nullptr;
  read_attribute(object, name, text_type(H5T_VARIABLE), &text);
  return take_text(text);
}

std::int64_t integer_attribute(Id object, const std::string& name) {
  std::int64_t value = 0;
  read_attribute(object, name, H5T_STD_I64LE, &value);
  return value;
}

double number_attribute(Id object, const std::string& name) {
  double value = 0;
  read_attribute(object, name, H5T_IEEE_F64LE, &value);
  return value;
}

std::string read_text(Id file, const std::string& path) {
  const Handle dataset = open_dataset(file, path);
  expect_one_value(Handle(H5Dget_space(dataset)), path);
  char* text = nullptr;
  checked(H5Dread(dataset, text_type(H5T_VARIABLE), H5S_ALL, H5S_ALL, H5P_DEFAULT, &text));
  return take_text(text);
}

}  // namespace simrun::h5
