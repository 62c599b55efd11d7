#include "cli/simrun.hpp"
#include "engine/core/heap.hpp"

int main(int argc, char** argv) {
  simrun::start_heap_on_huge_pages();
  return simrun::run_program(argc, argv);
}
