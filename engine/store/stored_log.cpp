#include "engine/store/stored_log.hpp"

#include <fmt/core.h>

#include "engine/core/hasher.hpp"
#include "engine/input/toml.hpp"
#include "engine/store/hdf5_reading.hpp"
#include "engine/store/message_table.hpp"
#include "engine/store/result_file.hpp"

namespace simrun {

StoredLog::StoredLog(std::string path) : path_(std::move(path)), file_(h5::open_file(path_)) {
  h5::reading(path_, "/", [&] { read_header(); });
  if (!header_.is_sweep) check_times();
}

void StoredLog::read_header() {
  if (!h5::has_attribute(file_, "format_version") || !h5::has_attribute(file_, "simrun_version")) {
    throw InputError(path_ + " is not a simrun log: it lacks format_version or simrun_version");
  }
  const std::int64_t format = h5::integer_attribute(file_, "format_version");
  if (format > format_version) {
    throw InputError(
        fmt::format("{} has format version {}; this simrun reads up to {}, so use a "
                    "newer one",
                    path_, format, format_version));
  }
  const auto expect = [](bool is_sound, const char* attribute) {
    if (!is_sound) throw SystemError(fmt::format("{} has an impossible value", attribute));
  };
  expect(format >= 1, "format_version");
  expect(h5::integer_attribute(file_, "dt_us") == dt_us, "dt_us");

  const std::string kind = h5::text_attribute(file_, "kind");
  if (kind == "fit") throw InputError(path_ + " holds a fit, which only `simrun report` reads");
  expect(kind == "run" || kind == "sweep", "kind");
  header_.is_sweep = kind == "sweep";
  header_.name = h5::text_attribute(file_, "name");
  header_.simrun_version = h5::text_attribute(file_, "simrun_version");
  header_.digest = h5::text_attribute(file_, "digest");
  header_.ticks = h5::integer_attribute(file_, "ticks");
  if (header_.is_sweep) header_.cases = h5::integer_attribute(file_, "cases");

  constexpr auto statuses = enum_names(RunStatus{});
  const auto* status =
      std::find(statuses.begin(), statuses.end(), h5::text_attribute(file_, "status"));
  expect(status != statuses.end(), "status");
  header_.status = static_cast<RunStatus>(status - statuses.begin());
}

// Logs that keep only some rows are aligned by their times, so the times must be valid.
void StoredLog::check_times() {
  StoredTable times = table("/signals/time_s");
  const StoredCell& cell = times.cell("", Type::Kind::Float);
  signal_rows_ = times.rows();
  double last_s = -1;
  for (std::size_t row = 0; row < signal_rows_; ++row) {
    const double time_s = cell.number(times.row(row));
    const bool is_next = row == 0 ? time_s == 0 : time_s > last_s && time_s <= max_time_s;
    if (!is_next || to_seconds(to_ticks(time_s)) != time_s) {
      times.refuse(fmt::format("row {} holds {}", row, time_s));
    }
    last_s = time_s;
  }
  if (last_s < 0 || last_s != to_seconds(header_.ticks)) {
    times.refuse(fmt::format("it does not end at the last tick, {}", header_.ticks));
  }
}

std::vector<std::string> StoredLog::names(const std::string& group) const {
  return h5::reading(path_, group, [&] { return h5::member_names(file_, group); });
}

StoredTable StoredLog::signal(const std::string& name) const {
  StoredTable values = table("/signals/" + name);
  std::ignore = values.cell("", Type::Kind::Float);
  if (values.rows() != signal_rows_) {
    values.refuse(fmt::format("it has {} rows and time_s has {}", values.rows(), signal_rows_));
  }
  return values;
}

std::vector<std::string> StoredLog::signal_names() const {
  std::vector<std::string> signals = names("/signals");
  std::erase(signals, "time_s");
  return signals;
}

std::map<std::string, double> StoredLog::summary() const {
  return h5::reading(path_, "/summary", [&] {
    const h5::Handle group = h5::open_object(file_, "/summary");
    std::map<std::string, double> values;
    for (const std::string& key : h5::attribute_names(group)) {
      values[key] = h5::number_attribute(group, key);
    }
    return values;
  });
}

std::string StoredLog::digest_of_rows() const {
  Hasher digest;
  const auto add_line = [&](const std::string& path, StoredTable rows) {
    Hasher hasher;
    RowPadding padding = h5::reading(path_, path, [&] {
      return RowPadding::of_table(h5::open_dataset(file_, path), rows.row_bytes());
    });
    rows.for_each_chunk(
        [&](std::span<const std::byte> chunk) { hasher.add(padding.restore(chunk)); });
    digest.add(fmt::format("{} {}\n", path, hasher.hex()));
  };
  for (const std::string& name : names("/messages")) {
    add_line("messages/" + name, table("/messages/" + name));
  }
  for (const std::string& name : signal_names()) add_line("signals/" + name, signal(name));
  return digest.hex();
}

Draft StoredLog::draft() const {
  Draft draft;
  const std::string toml =
      h5::reading(path_, "/scenario", [&] { return h5::read_text(file_, "/scenario"); });
  if (!is_utf8(toml)) h5::refuse_damaged(path_, "/scenario", "it is not UTF-8");
  draft.root = parse_toml(toml, Origin::named(path_ + ":/scenario"));
  for (const std::string& name : names("/inputs")) {
    StoredTable input = table("/inputs/" + name);
    if (input.row_bytes() != 1 || input.rows() > max_input_file_bytes) {
      input.refuse("it is not the bytes of an input file");
    }
    std::string bytes;
    input.for_each_chunk([&](std::span<const std::byte> chunk) {
      bytes.append(reinterpret_cast<const char*>(chunk.data()), chunk.size());
    });
    draft.inputs.add(name, std::move(bytes));
  }
  return draft;
}

}  // namespace simrun
