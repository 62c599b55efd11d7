// A run's signals as ROS 2 topics, with one message on each for every row.
#include <fmt/format.h>

#include "cli/console/console.hpp"
#include "cli/exports/log_export.hpp"
#include "cli/exports/mcap_writer.hpp"
#include "cli/exports/named_signal.hpp"
#include "cli/exports/place_on_earth.hpp"
#include "cli/exports/ros_types.hpp"

namespace simrun {
namespace {

using ros::CdrWriter;

constexpr std::string_view ground_frame = "odom";
constexpr std::string_view vehicle_frame = "base_link";

// The vehicle at one row of the log. What the log does not hold is NaN.
struct Sample {
  Tick tick = 0;
  double x_m = unset;
  double y_m = unset;
  double heading_rad = unset;
  double speed_mps = unset;
  double voltage_v = unset;
  double current_a = unset;
  double soc_percent = unset;
  double battery_temp_c = unset;
  double yaw_rate_rad_s = 0;
  math::SinCos half_heading{};
  std::optional<GeoPoint> place;
  std::vector<double> signals;
};

class SampleReader {
 public:
  SampleReader(const StoredLog& run, std::span<const std::string> signals,
               const std::optional<LocalFrame>& frame)
      : signals_(open_signals(run, signals)), frame_(frame) {
    const auto open = [&](const char* name, double Sample::*member) {
      if (missing_signals(run, {name}).empty()) members_.push_back({member, {run, name}});
    };
    open("x_m", &Sample::x_m);
    open("y_m", &Sample::y_m);
    open("heading_rad", &Sample::heading_rad);
    open("speed_mps", &Sample::speed_mps);
    open("voltage_v", &Sample::voltage_v);
    open("current_a", &Sample::current_a);
    open("soc_percent", &Sample::soc_percent);
    open("battery_temp_c", &Sample::battery_temp_c);
  }

  [[nodiscard]] std::string signal_fields() const {
    std::string fields = "std_msgs/Header header\n";
    for (const NamedSignal& signal : signals_) fields += fmt::format("float64 {}\n", signal.name);
    return fields;
  }

  /// Rows must come in order, as the yaw rate is the mean since the row before.
  const Sample& read(std::size_t row, Tick tick) {
    const double heading_before_rad = sample_.heading_rad;
    const double elapsed_s = to_seconds(tick - std::exchange(sample_.tick, tick));
    for (Member& each : members_) sample_.*each.member = each.values[row];
    if (row > 0) sample_.yaw_rate_rad_s = (sample_.heading_rad - heading_before_rad) / elapsed_s;
    sample_.half_heading = math::sin_cos(sample_.heading_rad / 2);
    if (frame_) sample_.place = place_on_earth(*frame_, sample_.x_m, sample_.y_m);
    sample_.signals.clear();
    for (NamedSignal& signal : signals_) sample_.signals.push_back(signal.values[row]);
    return sample_;
  }

 private:
  struct Member {
    double Sample::*member;
    StoredSignal values;
  };

  std::vector<Member> members_;
  std::vector<NamedSignal> signals_;
  std::optional<LocalFrame> frame_;
  Sample sample_;
};

void add_header(const Sample& sample, std::string_view frame, CdrWriter& cdr) {
  cdr.add(static_cast<std::int32_t>(sample.tick / ticks_per_s),
          static_cast<std::uint32_t>(sample.tick % ticks_per_s * dt_us * 1000), frame);
}

// A Pose and a Transform have the same bytes: a position, then a quaternion.
void add_pose(const Sample& sample, CdrWriter& cdr) {
  cdr.add(sample.x_m, sample.y_m, 0.0, 0.0, 0.0, sample.half_heading.sin, sample.half_heading.cos);
}

void encode_odometry(const Sample& sample, CdrWriter& cdr) {
  constexpr std::size_t covariance_entries = 36;
  add_header(sample, ground_frame, cdr);
  cdr.add(vehicle_frame);
  add_pose(sample, cdr);
  cdr.add_zeros(covariance_entries);
  cdr.add(sample.speed_mps, 0.0, 0.0, 0.0, 0.0, sample.yaw_rate_rad_s);
  cdr.add_zeros(covariance_entries);
}

void encode_transform(const Sample& sample, CdrWriter& cdr) {
  const std::uint32_t transform_count = 1;
  cdr.add(transform_count);
  add_header(sample, ground_frame, cdr);
  cdr.add(vehicle_frame);
  add_pose(sample, cdr);
}

void encode_pose(const Sample& sample, CdrWriter& cdr) {
  add_header(sample, ground_frame, cdr);
  add_pose(sample, cdr);
}

// ROS counts a discharging current as negative, and the charge from 0 to 1.
void encode_battery(const Sample& sample, CdrWriter& cdr) {
  constexpr std::uint8_t unknown = 0;
  constexpr std::uint8_t charging = 1;
  constexpr std::uint8_t discharging = 2;
  constexpr std::uint8_t not_charging = 3;
  constexpr std::uint32_t no_cells = 0;
  std::uint8_t status = unknown;
  if (sample.current_a < 0) status = charging;
  if (sample.current_a > 0) status = discharging;
  if (sample.current_a == 0) status = not_charging;
  add_header(sample, vehicle_frame, cdr);
  // The charge and the two capacities, in Ah, are not in the log.
  for (const double value : {sample.voltage_v, sample.battery_temp_c, 0 - sample.current_a, unset,
                             unset, unset, sample.soc_percent / 100}) {
    cdr.add(static_cast<float>(value));
  }
  const bool is_present = true;
  cdr.add(status, unknown, unknown, is_present, no_cells, no_cells, "", "");
}

void encode_fix(const Sample& sample, CdrWriter& cdr) {
  constexpr std::uint16_t gps_service = 1;
  constexpr std::size_t covariance_entries = 9;
  constexpr std::uint8_t covariance_unknown = 0;
  const std::int8_t status = sample.place ? 0 : -1;
  const GeoPoint place = sample.place.value_or(GeoPoint{unset, unset, unset});
  add_header(sample, vehicle_frame, cdr);
  cdr.add(status, gps_service, place.latitude, place.longitude, place.altitude);
  cdr.add_zeros(covariance_entries);
  cdr.add(covariance_unknown);
}

void encode_signals(const Sample& sample, CdrWriter& cdr) {
  add_header(sample, vehicle_frame, cdr);
  for (const double value : sample.signals) cdr.add(value);
}

struct Topic {
  std::string_view name;
  std::string type;
  void (*encode)(const Sample&, CdrWriter&);
  std::vector<std::string> needed_signals;
  std::string own_fields;  // Only a type that is not a standard one has these.
  std::uint16_t channel = 0;
};

std::vector<Topic> topics_of(const StoredLog& run, bool is_on_earth, std::string signal_fields) {
  const std::vector<std::string> pose{"x_m", "y_m", "heading_rad"};
  std::vector<Topic> topics{
      {"/tf", "tf2_msgs/TFMessage", encode_transform, pose},
      {"/odom", "nav_msgs/Odometry", encode_odometry, {"x_m", "y_m", "heading_rad", "speed_mps"}},
      {"/pose", "geometry_msgs/PoseStamped", encode_pose, pose},
      {"/battery_state", "sensor_msgs/BatteryState", encode_battery, {"voltage_v"}},
      {"/signals", "simrun_msgs/Signals", encode_signals, {}, std::move(signal_fields)}};
  if (is_on_earth) topics.push_back({"/fix", "sensor_msgs/NavSatFix", encode_fix, {"x_m", "y_m"}});
  std::erase_if(topics, [&](const Topic& topic) {
    const std::vector<std::string> missing = missing_signals(run, topic.needed_signals);
    if (missing.empty()) return false;
    print_warning(fmt::format("there is no topic {}, as [log] left out {}", topic.name,
                              fmt::join(missing, ", ")));
    return true;
  });
  return topics;
}

std::uint16_t add_channel(const Topic& topic, McapWriter& mcap) {
  std::string schema_name = topic.type;
  schema_name.insert(schema_name.find('/'), "/msg");
  const std::string_view fields =
      topic.own_fields.empty() ? ros::fields_of(topic.type) : topic.own_fields;
  return mcap.add_channel(topic.name, schema_name, ros::full_definition(fields));
}

}  // namespace

void export_mcap(const ExportRequest& request) {
  const LogExport source(request);
  const StoredLog& run = source.run();
  const std::optional<LocalFrame> frame = frame_of_run(run, *request.simulator);
  SampleReader samples(run, source.signals_or(run.signal_names()), frame);
  std::vector<Topic> topics = topics_of(run, frame.has_value(), samples.signal_fields());
  source.write([&](const ExportStream& out) {
    McapWriter mcap([&](std::string_view bytes) { out.write(bytes); },
                    {{"name", as_plain_text(run.header().name)},
                     {"digest", as_plain_text(run.header().digest)}});
    for (Topic& topic : topics) topic.channel = add_channel(topic, mcap);
    CdrWriter cdr;
    for_each_kept_row(run, source.every_ticks(), [&](std::size_t row, Tick tick) {
      const Sample& sample = samples.read(row, tick);
      for (const Topic& topic : topics) {
        cdr.start_message();
        topic.encode(sample, cdr);
        mcap.add_message(topic.channel, tick * dt_us * 1000, cdr.bytes());
      }
    });
    mcap.finish();
  });
  if (!frame) fmt::print("it has no /fix for a map, since the scenario has no [site]\n");
}

}  // namespace simrun
