#include "engine/sweep/case_table.hpp"

#include <doctest/doctest.h>

#include "engine/simulation/simulator.hpp"
#include "tests/support/runs.hpp"

namespace simrun {
namespace {

std::vector<Axis> axes_of_table(const std::string& text, Warnings& warnings) {
  return read_case_table({"f", std::make_shared<const std::string>(text)}, warnings,
                         test::simulator().schema);
}

TEST_CASE("case table: a column is ignored only if it is near no key") {
  const auto is_ignored = [](const std::string& heading) {
    Warnings warnings;
    const auto axes = axes_of_table(heading + ",duration_s\n1,2\n3,4\n", warnings);
    CHECK(axes.size() + warnings.size() == 2);
    return axes.size() == 1;
  };
  for (const std::string heading :
       {"Remarks", "Notes", "No.", "Case", "Date", "", "Approx. cost", "run_id"}) {
    CAPTURE(heading);
    CHECK(is_ignored(heading));
  }
  for (const std::string heading :
       {"drivetrain.payload_kg", "drivtrain.payload", "payload_kg", "Payload (kg)", "payload",
        "drivetrain payload_kg", "duratoin_s"}) {
    CAPTURE(heading);
    CHECK_FALSE(is_ignored(heading));
  }
}

TEST_CASE("case table: cells may repeat their key's unit, but have no other") {
  Warnings warnings;
  CHECK(axes_of_table("drivetrain.payload_kg\n5 kg\n600 kg\n", warnings).at(0).node(1).number ==
        600);
  CHECK_THROWS_AS(axes_of_table("duration_s\n5 min\n0\n", warnings), InputError);
}

}  // namespace
}  // namespace simrun
