// A controller of one's own: it drives at a commanded speed, and rests while the motor is hot.
#include <simrun/simrun.hpp>

namespace {

using simrun::Direction;
using simrun::List;

// Becomes the [governor] table of a scenario, and keys for --set and sweeps.
struct GovernorParams {
  double limit_c = 60;
  double resume_c = 50;

  static constexpr simrun::TableInfo info{"governor", "Rests the motor while it is hot."};
  static constexpr auto fields() {
    using Self = GovernorParams;
    return std::array{SIMRUN_FIELD(limit_c, "degC", "Rest above this"),
                      SIMRUN_FIELD(resume_c, "degC", "Drive again below this")};
  }
};

// Inbound, so that an event can send it. Every message is logged.
struct Cruise {
  std::int16_t speed_rpm = 0;

  static constexpr simrun::MessageInfo info{"Cruise", 2000, Direction::Inbound,
                                            "The speed to keep while the motor is cool."};
  static constexpr auto fields() {
    using Self = Cruise;
    return std::array{SIMRUN_FIELD(speed_rpm, "rpm", "0 stops").between(0, 6000).required()};
  }
};

struct GovernorSignals {
  double resting = 0;

  static constexpr auto fields() {
    using Self = GovernorSignals;
    return std::array{SIMRUN_FIELD(resting, "", "1 while the governor rests the motor")};
  }
};

struct GovernorSummary {
  double rests = 0;

  static constexpr auto fields() {
    using Self = GovernorSummary;
    return std::array{SIMRUN_FIELD(rests, "", "How often the motor had to rest")};
  }
};

class Governor : public simrun::Model<Governor> {
 public:
  static constexpr std::string_view name = "governor";
  using Tables = List<GovernorParams>;
  using Receives = List<Cruise>;
  using Publishes = List<simrun::MotorSequence>;

  static void validate(const simrun::Scenario& scenario) {
    const auto& params = scenario.params<GovernorParams>();
    if (params.resume_c >= params.limit_c) {
      throw simrun::KeyError("governor.resume_c", "must be below limit_c");
    }
  }

  void on(const Cruise& cruise, Port& port) {
    speed_rpm_ = cruise.speed_rpm;
    wake(port);
  }

  void wake(Port& port) {
    const auto& params = port.params<GovernorParams>();
    const double& motor_temp_c = port.now().motor_temp_c;
    const bool was_resting = signals_.resting != 0;
    const bool rests =
        was_resting ? motor_temp_c >= params.resume_c : motor_temp_c > params.limit_c;
    if (rests && !was_resting) {
      port.log(simrun::Severity::Info, "resting at {:.1f} degC", motor_temp_c);
      ++summary_.rests;
    }
    signals_.resting = rests ? 1 : 0;

    const simrun::MotorSubCmd step{rests ? std::int16_t{0} : speed_rpm_, 60'000'000};
    port.publish(simrun::MotorSequence{.cmd_id = 1, .num_steps = 1, .steps = {step}});

    // Sleep until there is something to do, so that sweeps stay fast. A controller that has to
    // see every step calls port.wake_in(1) instead.
    port.wake_in(simrun::to_ticks(30));
    port.wake_outside(motor_temp_c, rests ? params.resume_c : -simrun::infinity,
                      rests ? simrun::infinity : params.limit_c);
  }

  [[nodiscard]] const GovernorSignals& signals(const simrun::Vehicle& /*vehicle*/) const {
    return signals_;
  }
  [[nodiscard]] GovernorSummary summary(const Port& /*port*/) const { return summary_; }

 private:
  std::int16_t speed_rpm_ = 0;
  GovernorSignals signals_;
  GovernorSummary summary_;
};

}  // namespace

int main(int argc, char** argv) { return simrun::run_program<Governor>(argc, argv); }
