#include "cli/simrun.hpp"

int main(int argc, char** argv) { return simrun::run_program(argc, argv); }
