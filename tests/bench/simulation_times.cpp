// Times the calls of a Simulation halfway through a scenario, and prints seconds as JSON.
#include <chrono>

#include "cli/simulation.hpp"

namespace {

double seconds_for_each(int count, auto work) {
  const auto start = std::chrono::steady_clock::now();
  for (int done = 0; done < count; ++done) work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / count;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  simrun::Simulation simulation(argv[1]);
  simulation.step(simulation.scenario().ticks() / 2);
  simrun::Tick ticks = 0;  // Read from each result, so that the work cannot be left out.
  const double copy_s =
      seconds_for_each(100'000, [&] { ticks += simrun::Simulation(simulation).tick(); });
  simulation.take_messages();
  const double restore_s = seconds_for_each(1000, [&] { simulation.restore(simulation.save()); });
  fmt::print(R"({{"copy_s": {}, "save_and_restore_s": {}, "bytes": {}, "ticks": {}}})", copy_s,
             restore_s, simulation.save().size(), ticks);
}
