// A user's program whose controller steers towards the x axis, with a Drive at every tick.
#include <simrun/simrun.hpp>

namespace {

class LineFollower : public simrun::Model<LineFollower> {
 public:
  static constexpr std::string_view name = "line_follower";
  using Publishes = simrun::List<simrun::Drive>;

  static void start(Port& port) { wake(port); }

  static void wake(Port& port) {
    const auto& now = port.now();
    const double yaw_rate_rad_s = -0.2 * now.y_m - now.heading_rad;
    port.publish(simrun::Drive{1.5 / (1 + yaw_rate_rad_s * yaw_rate_rad_s), yaw_rate_rad_s});
    port.wake_in(1);
  }
};

}  // namespace

int main(int argc, char** argv) { return simrun::run_program<LineFollower>(argc, argv); }
