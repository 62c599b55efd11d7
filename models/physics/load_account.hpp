// Splits the energy of the drivetrain's constant load between auxiliary_w, the extra loads, and
// heating and cooling. The kernel serves them as one, so the last two cost it nothing.
#pragma once

namespace simrun {

/// Written by Drivetrain. `served_j` is what the kernel has served in all, so far.
class LoadAccount {
 public:
  struct Energies {
    double auxiliary_j = 0;
    double extra_j = 0;
    double climate_j = 0;
  };

  void set_shares(double extra_share, double climate_share, double served_j) {
    if (extra_share == extra_share_ && climate_share == climate_share_) return;
    settled_ = split(served_j);
    settled_j_ = served_j;
    extra_share_ = extra_share;
    climate_share_ = climate_share;
  }

  [[nodiscard]] Energies split(double served_j) const {
    const double since_j = served_j - settled_j_;
    return {settled_.auxiliary_j + since_j * (1 - extra_share_ - climate_share_),
            settled_.extra_j + since_j * extra_share_,
            settled_.climate_j + since_j * climate_share_};
  }

 private:
  double extra_share_ = 0;
  double climate_share_ = 0;
  double settled_j_ = 0;  // What had been served when a share last changed.
  Energies settled_;
};

}  // namespace simrun
