#include "cli/exports/ros_types.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "engine/core/error.hpp"

namespace simrun::ros {
namespace {

struct StandardType {
  std::string_view name;
  std::string_view fields;
};

// Constants take no room in a message, so they are left out.
constexpr auto standard_types = std::to_array<StandardType>({
    {"builtin_interfaces/Time", "int32 sec\nuint32 nanosec\n"},
    {"std_msgs/Header", "builtin_interfaces/Time stamp\nstring frame_id\n"},
    {"geometry_msgs/Point", "float64 x\nfloat64 y\nfloat64 z\n"},
    {"geometry_msgs/Vector3", "float64 x\nfloat64 y\nfloat64 z\n"},
    {"geometry_msgs/Quaternion", "float64 x\nfloat64 y\nfloat64 z\nfloat64 w\n"},
    {"geometry_msgs/Pose", "geometry_msgs/Point position\ngeometry_msgs/Quaternion orientation\n"},
    {"geometry_msgs/PoseStamped", "std_msgs/Header header\ngeometry_msgs/Pose pose\n"},
    {"geometry_msgs/PoseWithCovariance", "geometry_msgs/Pose pose\nfloat64[36] covariance\n"},
    {"geometry_msgs/Twist", "geometry_msgs/Vector3 linear\ngeometry_msgs/Vector3 angular\n"},
    {"geometry_msgs/TwistWithCovariance", "geometry_msgs/Twist twist\nfloat64[36] covariance\n"},
    {"geometry_msgs/Transform",
     "geometry_msgs/Vector3 translation\ngeometry_msgs/Quaternion rotation\n"},
    {"geometry_msgs/TransformStamped",
     "std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/Transform transform\n"},
    {"tf2_msgs/TFMessage", "geometry_msgs/TransformStamped[] transforms\n"},
    {"nav_msgs/Odometry",
     "std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/PoseWithCovariance pose\n"
     "geometry_msgs/TwistWithCovariance twist\n"},
    {"sensor_msgs/NavSatStatus", "int8 status\nuint16 service\n"},
    {"sensor_msgs/NavSatFix",
     "std_msgs/Header header\nsensor_msgs/NavSatStatus status\nfloat64 latitude\n"
     "float64 longitude\nfloat64 altitude\nfloat64[9] position_covariance\n"
     "uint8 position_covariance_type\n"},
    {"sensor_msgs/BatteryState",
     "std_msgs/Header header\nfloat32 voltage\nfloat32 temperature\nfloat32 current\n"
     "float32 charge\nfloat32 capacity\nfloat32 design_capacity\nfloat32 percentage\n"
     "uint8 power_supply_status\nuint8 power_supply_health\nuint8 power_supply_technology\n"
     "bool present\nfloat32[] cell_voltage\nfloat32[] cell_temperature\nstring location\n"
     "string serial_number\n"},
});

// Each line is a type, a space and a name. Only the types that are messages have a slash.
void add_used_types(std::string_view fields, std::vector<std::string_view>& used) {
  for (; !fields.empty(); fields.remove_prefix(fields.find('\n') + 1)) {
    const std::string_view type = fields.substr(0, fields.find_first_of(" ["));
    if (type.find('/') == std::string_view::npos || std::ranges::count(used, type) > 0) continue;
    used.push_back(type);
    add_used_types(fields_of(type), used);
  }
}

}  // namespace

std::string_view fields_of(std::string_view type) {
  const auto* found = std::ranges::find(standard_types, type, &StandardType::name);
  require(found != standard_types.end(), "no such standard type");
  return found->fields;
}

std::string full_definition(std::string_view fields) {
  std::vector<std::string_view> used;
  add_used_types(fields, used);
  std::string text(fields);
  for (const std::string_view type : used) {
    text += fmt::format("{:=<80}\nMSG: {}\n{}", "", type, fields_of(type));
  }
  return text;
}

}  // namespace simrun::ros
