#include "engine/core/data_folder.hpp"

#include "engine/core/error.hpp"

namespace simrun {
namespace {

namespace fs = std::filesystem;

const char* fallback = "";

}  // namespace

void set_fallback_data_folder(const char* folder) { fallback = folder; }

fs::path data_folder() {
  const fs::path program_folder = fs::read_symlink("/proc/self/exe").parent_path();
  const fs::path in_build_tree = program_folder / "share/simrun";
  const fs::path installed = program_folder.parent_path() / "share/simrun";
  for (const fs::path& folder : {in_build_tree, installed, fs::path(fallback)}) {
    if (!folder.empty() && fs::is_directory(folder / "python")) return folder;
  }
  throw SystemError("cannot find " + installed.string() + "; install simrun again");
}

}  // namespace simrun
