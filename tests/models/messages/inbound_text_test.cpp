// A live session is recorded through to_node, so what that writes has to read back as it was sent.
#include <doctest/doctest.h>

#include "engine/input/toml.hpp"
#include "engine/scenario/field_writer.hpp"
#include "models/messages/rover.hpp"
#include "models/messages/trajectory.hpp"
#include "tests/support/runs.hpp"

namespace simrun::test {
namespace {

template <class Message>
Message read_back(const Message& message) {
  Node sent = to_node(type_of<Message>, reinterpret_cast<const std::byte*>(&message));
  sent.set("send", Node::of_text(Message::info.name));
  Node root = Node::table();
  root.set("event", Node::array()).items.push_back(sent);
  return run("duration_s = 1\n" + write_toml(root)).all<Message>().at(0);
}

TEST_CASE("rover commands read back from their TOML") {
  const auto drive = read_back(DrivingBoardMotorMessage{-0.1F, 3.3F});
  CHECK(drive.distance_to_go == -0.1F);
  CHECK(drive.turning_radius == 3.3F);
  CHECK(read_back(BasestationControlMode{RoverMode::Manual}).mode == RoverMode::Manual);
  CHECK(read_back(BasestationControlMode{RoverMode::Auto}).mode == RoverMode::Auto);
}

TEST_CASE("a plan reads back from its TOML") {
  CHECK(read_back(TrajectoryPlan{}).num_points == 0);
  TrajectoryPlan plan{{{1'800'000'000, 999'999'999}, "odom", 7}, "lap", 2};
  plan.points[1] = {0.1, {{1.0 / 3, 2, 3}, {0, 0, 1, 0}}, {{4, 5, 6}, {7, 8, 9}}};
  plan.omega_max = 0.7;
  const TrajectoryPlan read = read_back(plan);
  CHECK(read.header.timestamp.nanosec == 999'999'999);
  CHECK(read.header.seq == 7);
  CHECK(read.plan_id == plan.plan_id);
  CHECK(read.num_points == 2);
  CHECK(read.points[1].pose.position.x == 1.0 / 3);
  CHECK(read.points[1].pose.orientation.w == 0);
  CHECK(read.points[1].velocity.angular.z == 9);
  CHECK(read.omega_max == 0.7);
}

}  // namespace
}  // namespace simrun::test
