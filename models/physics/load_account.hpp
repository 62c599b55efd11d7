// Splits the energy of the drivetrain's constant load between auxiliary_w and the extra loads. The
// kernel serves them as one, so an extra load costs it nothing.
#pragma once

namespace simrun {

/// Written by Drivetrain. `served_j` is what the kernel has served in all, so far.
class LoadAccount {
 public:
  void set_extra_share(double share, double served_j) {
    if (share == extra_share_) return;
    auxiliary_j_ = auxiliary_j(served_j);
    extra_j_ = extra_j(served_j);
    settled_j_ = served_j;
    extra_share_ = share;
  }

  [[nodiscard]] double auxiliary_j(double served_j) const {
    return auxiliary_j_ + (served_j - settled_j_) * (1 - extra_share_);
  }
  [[nodiscard]] double extra_j(double served_j) const {
    return extra_j_ + (served_j - settled_j_) * extra_share_;
  }

 private:
  double extra_share_ = 0;
  double settled_j_ = 0;  // What had been served when the share last changed.
  double auxiliary_j_ = 0;
  double extra_j_ = 0;
};

}  // namespace simrun
