// The vehicle bus fixes these 19 layouts. Each line is a size, then the offset of every field.
#include "engine/scenario/log_message.hpp"
#include "models/messages/environment.hpp"
#include "models/messages/motor.hpp"
#include "models/messages/route.hpp"
#include "models/messages/telemetry.hpp"

namespace simrun {
namespace {

template <class Payload>
constexpr bool has_layout(std::size_t size, std::initializer_list<std::size_t> offsets) {
  const auto fields = Payload::fields();
  return sizeof(Payload) == size &&
         std::equal(fields.begin(), fields.end(), offsets.begin(), offsets.end(),
                    [](const Field& field, std::size_t offset) { return field.offset == offset; });
}

}  // namespace

static_assert(has_layout<Log>(288, {0, 255, 256}));
static_assert(has_layout<PhysicsTick>(12, {0, 4, 8}));
static_assert(has_layout<StateRequest>(1, {0}));
static_assert(has_layout<StateData>(1, {0}));
static_assert(has_layout<MotorSequence>(48, {0, 4, 8}));
static_assert(has_layout<MotorStatus>(8, {0, 4, 6}));
static_assert(has_layout<KinematicsRequest>(1, {0}));
static_assert(has_layout<KinematicsData>(16, {0, 4, 8, 12}));
static_assert(has_layout<PowerRequest>(1, {0}));
static_assert(has_layout<PowerData>(16, {0, 4, 8, 12}));
static_assert(has_layout<ThermalRequest>(1, {0}));
static_assert(has_layout<ThermalData>(8, {0, 4}));
static_assert(has_layout<EnvironmentAck>(4, {0}));
static_assert(has_layout<EnvironmentRequest>(8, {0}));
static_assert(has_layout<EnvironmentData>(36, {0, 4, 20, 24, 28, 32}));
static_assert(has_layout<AutoDriveCommand>(180, {0, 32, 36, 40, 44, 80, 84}));
static_assert(has_layout<AutoDriveStatus>(156, {0, 4, 5, 6, 8, 136, 140}));
static_assert(has_layout<InternalEnvRequest>(8, {0, 4}));
static_assert(sizeof(InternalEnvData) == 16 && offsetof(InternalEnvData, ptr) == 0);

static_assert(has_layout<MotorSubCmd>(8, {0, 4}));
static_assert(has_layout<Point2D>(8, {0, 4}));
static_assert(has_layout<BoundingBox2D>(16, {0, 8}));
static_assert(has_layout<Vector3>(12, {0, 4, 8}));
static_assert(has_layout<ManeuverNode>(12, {0, 8}));
static_assert(has_layout<ManeuverStats>(16, {0, 4, 8, 12}));
static_assert(has_layout<EnvId>(4, {0}));

}  // namespace simrun
