#include "cli/command_line.hpp"
#include "models/order.hpp"

int main(int argc, char** argv) {
  return simrun::run_command_line(simrun::vehicle_simulator(), argc, argv);
}
