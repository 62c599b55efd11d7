#include "engine/store/sweep_log.hpp"

#include <algorithm>

#include "engine/store/sweep_sizing.hpp"
#include "engine/sweep/plan.hpp"

namespace simrun {
namespace {

struct FailureRow {
  std::int64_t index;
  Text<248> reason;

  static constexpr auto fields() {
    using Self = FailureRow;
    return std::array{SIMRUN_FIELD(index, "", "The case"), SIMRUN_FIELD(reason, "", "In words")};
  }
};

}  // namespace

SweepLog::SweepLog(const std::filesystem::path& target, const SweepPlan& plan,
                   const BlockLayout& layout)
    : layout_(layout),
      compress_(plan.sample().params<LogSettings>().compress),
      file_(target, "sweep", plan.sample().name, *plan.sample().source) {
  if (plan.sizing_goal()) sizing_tally_.emplace(plan, layout);
  file_.writing([&] {
    add_parameters(plan);
    add_results(plan);
  });
}

SweepLog::Output& SweepLog::add_output(h5::Id parent, std::string_view group, std::string_view name,
                                       h5::Handle type) {
  return outputs_.emplace_back(Output{fmt::format("{}{}", group, name),
                                      h5::Column(parent, name, std::move(type), compress_)});
}

void SweepLog::add_parameters(const SweepPlan& plan) {
  const h5::Id group = groups_.emplace_back(h5::create_group(file_.root(), "parameters"));
  for (const Axis& axis : plan.axes()) {
    const std::vector<std::string> labels = axis.labels();
    std::size_t bytes = labels.empty() ? 0 : 1;
    for (const std::string& label : labels) bytes = std::max(bytes, label.size());
    Output& output = add_output(group, "parameters/", axis.key(),
                                bytes > 0 ? h5::text_type(bytes) : h5::type_for(type_of<double>));
    output.column.label("units", axis.unit());
    output.label_bytes = bytes;
    for (const std::string& label : labels) {
      output.labels.append(label).append(bytes - label.size(), '\0');
    }
  }
}

void SweepLog::add_results(const SweepPlan& plan) {
  const h5::Id summary = groups_.emplace_back(h5::create_group(file_.root(), "summary"));
  for (const std::size_t key : layout_.summary_keys) {
    const Quantity& quantity = plan.simulator().schema.summary[key];
    add_output(summary, "summary/", quantity.name, h5::type_for(type_of<double>))
        .column.label("units", quantity.unit);
  }
  const h5::Id checks = groups_.emplace_back(h5::create_group(file_.root(), "checks"));
  for (std::size_t check = 0; check < layout_.checks; ++check) {
    const h5::Id group = groups_.emplace_back(h5::create_group(checks, std::to_string(check)));
    h5::set_attribute(group, "text", plan.sample().checks[check].describe());
    for (const char* name : {"value", "margin"}) {
      add_output(group, fmt::format("checks/{}/", check), name, h5::type_for(type_of<double>));
    }
  }
  Output& passed = add_output(file_.root(), "", "passed", h5::type_for(type_of<bool>));
  passed.label_bytes = 1;
  passed.labels = {'\0', '\1'};
  add_output(file_.root(), "", "failures", h5::type_for(type_of<FailureRow>));
}

void SweepLog::append(const Block& block) {
  require(block.first == cases_, "blocks must come in order");
  cases_ += block.count;
  if (sizing_tally_) sizing_tally_->add(block);
  for (const double duration_s : block.column(layout_.summary(0))) {
    if (is_set(duration_s)) ticks_ += to_ticks(duration_s);
  }
  file_.writing([&] {
    for (std::size_t index = 0; index < layout_.columns(); ++index) {
      append(outputs_[index], block.column(index));
    }
    for (const auto& [index, reason] : block.failures) {
      const FailureRow row{static_cast<std::int64_t>(index), std::string_view(reason)};
      outputs_.back().hasher.add(std::as_bytes(std::span(&row, 1)));
      outputs_.back().column.append(std::as_bytes(std::span(&row, 1)));
    }
  });
}

void SweepLog::append(Output& output, std::span<const double> values) {
  std::span<const std::byte> bytes;
  if (const std::size_t width = output.label_bytes; width > 0) {
    text_.clear();
    for (const double label : values) {
      text_.append(output.labels, static_cast<std::size_t>(label) * width, width);
    }
    bytes = std::as_bytes(std::span(text_));
  } else {
    // The sign of a NaN that arithmetic has made depends on the CPU, and the digest must not.
    numbers_.resize(values.size());
    std::ranges::transform(values, numbers_.begin(),
                           [](double value) { return is_set(value) ? value : unset; });
    bytes = std::as_bytes(std::span(numbers_));
  }
  output.hasher.add(bytes);
  output.column.append(bytes);
}

std::filesystem::path SweepLog::commit() {
  if (sizing_tally_ && cases_ == layout_.cases) sizing_ = sizing_tally_->conclude();
  Hasher digest;
  file_.writing([&] {
    for (Output& output : outputs_) {
      output.column.close();
      digest.add(fmt::format("{} {}\n", output.path, output.hasher.hex()));
    }
    for (h5::Handle& group : groups_) group.close();
    h5::set_attribute(file_.root(), "cases", static_cast<std::int64_t>(cases_));
    if (sizing_) write_sizing(file_.root(), *sizing_);
  });
  digest_ = digest.hex();
  return file_.commit(cases_ == layout_.cases ? RunStatus::Complete : RunStatus::Interrupted,
                      ticks_, digest_);
}

}  // namespace simrun
