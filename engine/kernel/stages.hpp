// A step is written as a list of stages, and a stage runs only in the groups that need it. That is
// how a vehicle that stands, goes straight or lacks a part is spared the work of one that does not.
#pragma once

#include "engine/kernel/groups.hpp"

namespace simrun::lanes {

/// What is true of a group until a model acts, as a set of bits. A stage that a group skips for a
/// trait must not change a bit of the result, because a lane's neighbours decide its group's
/// traits.
using Traits = std::uint16_t;

/// In every lane, the motion of one step repeats in the next. Steps define the other traits.
inline constexpr Traits steady = 1;
/// The vehicle may turn in some lane.
inline constexpr Traits turning = 2;
/// A band or a check follows a value that a steady group would leave behind.
inline constexpr Traits watched = 4;

/// Whether a group with these traits leaves some sums behind, to catch up after the last step.
constexpr bool defers(Traits traits) { return (traits & (steady | turning | watched)) == steady; }

/// How a group is to be stepped, and for how many steps at most before that is decided anew.
struct Plan {
  Traits traits;
  Tick ticks;
};

/// The traits of all groups, in one register.
class GroupTraits {
 public:
  void add(std::size_t group, Traits traits) { bits_ |= std::uint64_t{traits} << (group * 16); }
  [[nodiscard]] Traits of(std::size_t group) const { return Traits(bits_ >> (group * 16)); }
  [[nodiscard]] bool any_has(Traits traits) const { return (bits_ & in_each(traits)) != 0; }
  [[nodiscard]] bool all_have(Traits traits, std::size_t groups) const {
    return (~bits_ & (in_each(traits) >> (64 - groups * 16))) == 0;
  }
  /// Keeps the compiler from making each test once, and then reading its result from memory.
  void keep_packed() { asm volatile("" : "+r"(bits_)); }

 private:
  static constexpr std::uint64_t in_each(Traits traits) { return traits * 0x1'0001'0001'0001U; }

  std::uint64_t bits_ = 0;
};

/// What a stage knows of the group that it works on. Every group is known to have the traits
/// `Present` and to lack `Absent`, which lets the compiler drop their tests.
template <class Held, Traits Present, Traits Absent>
struct Group {
  Traits traits;
  const Held& held;  ///< What was worked out beforehand, if the group is steady.

  /// Whether the group has any of these traits.
  [[nodiscard]] bool is(Traits any) const {
    return (any & Present) != 0 || (traits & any & ~Absent) != 0;
  }
  [[nodiscard]] bool defers() const { return lanes::defers((traits | Present) & ~Absent); }
};

/// Runs the stages of one step. Each runs for all groups before the next begins, because the
/// processor overlaps only instructions that are near each other.
template <class Steps, class Real, std::size_t Count, Traits Present, Traits Absent>
class Stages {
  using All = Groups<Steps, Real, Count>;
  using Plant = typename All::Plant;
  using Held = typename Steps::template Held<Real>;
  static_assert(Count <= 4, "GroupTraits has room for four groups");

 public:
  Stages(Plant* plants, const Held* held, GroupTraits traits)
      : plants_(plants), held_(held), traits_(traits) {}

  /// A stage takes a plant, the scratch values that its stages pass on, and its `Group`.
  void operator()(auto stage) {
    traits_.keep_packed();
    All::each([&](std::size_t g) {
      stage(plants_[g], scratch_[g], Group<Held, Present, Absent>{traits_.of(g), held_[g]});
    });
    // The plants cannot fit in the registers, so they are best read where they lie. Left to itself,
    // the compiler keeps a second copy on the stack, and the two overflow the first-level cache.
    if constexpr (Count > 1) asm volatile("" : : "r"(plants_) : "memory");
  }

 private:
  Plant* plants_;
  const Held* held_;
  GroupTraits traits_;
  typename Steps::template Scratch<Real> scratch_[Count]{};
};

}  // namespace simrun::lanes
