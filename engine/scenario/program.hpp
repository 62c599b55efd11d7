// A scenario and its files, read once. Every case is made from one, be it a single run or a row of
// a sweep, so the two cannot come to differ.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "engine/scenario/draft.hpp"
#include "engine/scenario/field_reader.hpp"

namespace simrun {

/// Something that was true while the files were read, and that a case's values could make false.
using Assumption = std::function<bool(const Scenario&)>;

class Program {
 public:
  /// A fragment is a file that others extend, so it need not be complete. If it says `fragment =
  /// true`, the files that it names are not read.
  enum class Kind : std::uint8_t { Scenario, Fragment, MarkedFragment };

  /// The values of marked nodes are left open, for `make_case` to fill in. Throws InputError, or
  /// KeyError for keys that contradict each other.
  Program(const Schema& schema, Draft& draft, Kind kind = Kind::Scenario);

  /// The scenario with defaults in place of the open values. It is not fit to run.
  [[nodiscard]] const Scenario& base() const { return base_; }
  /// Where each open value goes, by its marker.
  [[nodiscard]] const Slots& slots() const { return slots_; }

  /// Turns a copy of `base`, or another case of this program, into the case that has
  /// `values[marker]` in each slot. Throws KeyError if that case is not valid. Returns false if the
  /// values break an assumption: that case needs a program of its own, with no value left open.
  [[nodiscard]] bool make_case(std::span<const double> values, Scenario& scenario) const;

  /// Fills in the keys that follow from others, as `make_case` does.
  static void derive_values(Scenario& scenario);

 private:
  friend class FileReading;

  void read_name(const Node& root);
  void read_files(Draft& draft);
  void choose_models();

  Scenario base_;
  Slots slots_;
  std::vector<Assumption> assumptions_;
  // The events whose message has rules between its fields.
  std::vector<std::size_t> checked_events_;
  bool has_open_times_ = false;
};

/// All that a model may do while it reads files. It cannot write a value, because it does not know
/// the values of a sweep's cases: only text, lists and `structural` keys are final at this point.
class FileReading {
 public:
  FileReading(Program& program, Draft& draft) : program_(program), draft_(draft) {}

  [[nodiscard]] const Scenario& scenario() const { return program_.base_; }
  [[nodiscard]] Draft& draft() const { return draft_; }

  /// Keeps `data` for all cases, which find it with `Scenario::attachment`.
  template <class Data>
  void attach(Data data) {
    program_.base_.attachments.push_back(
        {&type_tag<Data>, std::make_shared<const Data>(std::move(data))});
  }

  /// Declares that the model's `derive_values` fills in keys of that table. The table then counts
  /// as given.
  template <class Params>
  void will_derive() {
    const std::size_t table = scenario().schema->table_index(type_of<Params>);
    program_.base_.is_given[table] = true;
    program_.base_.is_derived[table] = true;
  }

  /// Says that what was read holds only for the cases of which `assumption` is true.
  void assume(Assumption assumption) { program_.assumptions_.push_back(std::move(assumption)); }

 private:
  Program& program_;
  Draft& draft_;
};

}  // namespace simrun
