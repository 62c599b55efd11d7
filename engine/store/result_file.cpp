#include "engine/store/result_file.hpp"

#include "engine/core/version.hpp"
#include "engine/scenario/compile.hpp"

namespace simrun {

ResultFile::ResultFile(const std::filesystem::path& target, std::string_view kind,
                       std::string_view name, const Source& source)
    : target_(target), atomic_(target), reservation_(atomic_.temporary()) {
  writing([&] {
    file_ = h5::create_file(atomic_.temporary());
    h5::set_attribute(file_, "format_version", format_version);
    h5::set_attribute(file_, "simrun_version", version());
    h5::set_attribute(file_, "kind", kind);
    h5::set_attribute(file_, "name", name);
    h5::set_attribute(file_, "dt_us", dt_us);
    h5::write_text(file_, "scenario", source.toml);
    const h5::Handle inputs = h5::create_group(file_, "inputs");
    for (const auto& [input, kept] : source.inputs.files()) {
      h5::write_bytes(inputs, input, *kept.bytes);
    }
  });
}

std::filesystem::path ResultFile::commit(RunStatus status, Tick ticks, std::string_view digest) {
  writing([&] {
    h5::set_attribute(file_, "ticks", ticks);
    h5::set_attribute(file_, "digest", digest);
    h5::set_attribute(file_, "status", name_of(status));
    file_.close();
  });
  reservation_.release();
  return atomic_.commit(status == RunStatus::Complete ? "" : name_of(status));
}

}  // namespace simrun
