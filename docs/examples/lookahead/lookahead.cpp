// How fast can the second half of a trip be driven without overheating the motor?
// `lookahead first` drives the first half and saves its state. `lookahead second` restores that,
// tries each speed on a copy, drives the best, and writes the log of the whole trip.
#include <simrun/simulation.hpp>

#include <fstream>
#include <iostream>
#include <iterator>

namespace {

simrun::MotorSequence drive_at(int rpm) {
  const simrun::MotorSubCmd step{static_cast<std::int16_t>(rpm), 30'000'000};
  return {.cmd_id = 2, .num_steps = 1, .steps = {step}};
}

bool passes_at(int rpm, simrun::Simulation branch) {
  branch.send(drive_at(rpm));
  branch.run();
  return branch.outcome().passed();
}

void drive_first_half(simrun::Simulation& simulation) {
  simulation.step(simrun::to_ticks(30));
  const std::vector<std::byte> bytes = simulation.save();
  std::ofstream("halfway.state", std::ios::binary)
      .write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
}

void drive_second_half(simrun::Simulation& simulation) {
  std::ifstream file("halfway.state", std::ios::binary);
  const std::vector<char> bytes(std::istreambuf_iterator<char>(file), {});
  simulation.restore(std::as_bytes(std::span(bytes)));

  int rpm = 0;
  while (rpm < 6000 && passes_at(rpm + 10, simulation)) rpm += 10;
  simulation.send(drive_at(rpm));
  simulation.run();
  simulation.write_log("climb.h5");
  std::cout << rpm << " rpm ends at " << simulation.signal("motor_temp_c") << " degC\n";
}

}  // namespace

int main(int argc, char** argv) {
  try {
    simrun::Simulation simulation("climb.toml");
    if (argc > 1 && std::string_view(argv[1]) == "first") {
      drive_first_half(simulation);
    } else {
      drive_second_half(simulation);
    }
  } catch (const simrun::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
