#include "cli/links/vehicle_bus.hpp"

#include <fmt/core.h>

#include <deque>

#include "cli/links/pose_messages.hpp"
#include "cli/links/session.hpp"
#include "cli/links/step_messages.hpp"
#include "cli/links/throttled_warning.hpp"
#include "cli/links/udp_socket.hpp"
#include "cli/links/wire.hpp"
#include "models/messages/route.hpp"
#include "models/messages/telemetry.hpp"
#include "models/physics/odometer.hpp"

namespace simrun {
namespace {

constexpr Tick heartbeat_ticks = to_ticks(0.5);
constexpr Tick status_ticks = to_ticks(1);

// The answer to one StepRequest must fit a client's receive queue. Linux gives that queue 208 KiB,
// and counts its own bookkeeping against it.
constexpr std::size_t burst_bytes = std::size_t{64} << 10U;
constexpr std::size_t bookkeeping_bytes = 1024;

class VehicleBus final : public Link {
 public:
  VehicleBus(const LinkOptions& options, const Schema& schema)
      : schema_(schema), socket_(SocketAddress::of(options.address, options.bus_port), "--port") {}

  [[nodiscard]] std::vector<std::string> endpoints() const override {
    return {"udp " + socket_.address().describe()};
  }

  [[nodiscard]] std::vector<int> descriptors() const override { return {socket_.descriptor()}; }

  bool receive(Session& session) override {
    send_periodic_logs(session);
    const SocketAddress last_client = client_;
    const auto datagram = socket_.receive(client_);
    if (!datagram) return false;
    if (datagram->empty() ||
        std::memcmp(&client_.storage, &last_client.storage, client_.length) != 0) {
      sent_since_done_ = 0;
    }
    if (datagram->empty()) return true;  // An empty datagram only announces the client's address.
    try {
      take(*datagram, session);
      ++accepted_;
    } catch (const InputError& error) {
      ++dropped_;
      drop_warning_.print(fmt::format("udp: dropped a datagram: {}", error.what()));
    }
    return true;
  }

  void on_message(const Session& /*session*/, Tick /*tick*/, const Envelope& envelope) override {
    const MessageSpec& message = schema_.messages[schema_.message_index(envelope.id)];
    if (message.info.direction != Direction::Outbound || !is_on_vehicle_bus(message.info)) return;
    // Clients take each StateData for the answer to their own request, so one that the scenario
    // asked for must not be sent.
    if (envelope.id == StateData::info.id && !std::exchange(awaits_state_, false)) return;
    send(envelope.id, *message.type, envelope.payloads);
  }

  [[nodiscard]] std::string tally() const override {
    return fmt::format("udp: {} datagrams accepted, {} dropped, {} could not be sent", accepted_,
                       dropped_, unsent_);
  }

 private:
  // Throws InputError with the reason to drop it.
  void take(std::span<const std::byte> datagram, Session& session) {
    std::uint16_t id = 0;
    if (datagram.size() < sizeof id) throw InputError("one byte is too short for an id");
    std::memcpy(&id, datagram.data(), sizeof id);
    const auto payload = datagram.subspan(sizeof id);
    if (id == StepRequest::info.id) return take_steps(read_ticks(payload, session), session);
    if (id == PoseRequest::info.id) return answer_pose(payload, session);

    const auto message = std::find_if(schema_.messages.begin(), schema_.messages.end(),
                                      [&](const MessageSpec& spec) { return spec.info.id == id; });
    if (message == schema_.messages.end() || message->info.direction != Direction::Inbound ||
        !is_on_vehicle_bus(message->info)) {
      throw InputError(fmt::format("{} is not the id of a message that this link takes", id));
    }
    check_payload(message->info, *message->type, payload);
    awaits_state_ = awaits_state_ || id == StateRequest::info.id;
    if (!session.send(Envelope{payload.data(), 1, id, outside})) {
      throw InputError(fmt::format("{}: {}", message->info.name, session.refusal()));
    }
  }

  static void check_payload(const MessageInfo& message, const Type& type,
                            std::span<const std::byte> payload) {
    if (payload.size() != type.size) {
      throw InputError(fmt::format("{}: the payload has {} bytes, not {}", message.name,
                                   payload.size(), type.size));
    }
    if (!is_well_formed(type, payload)) {
      throw InputError(fmt::format("{}: a count, enum or float is out of range", message.name));
    }
  }

  void answer_pose(std::span<const std::byte> payload, const Session& session) {
    check_payload(PoseRequest::info, type_of<PoseRequest>, payload);
    const Vehicle& vehicle = session.vehicle();
    const Signals<double>& now = vehicle.plant.now;
    send(PoseData{session.tick(), now.x_m, now.y_m, now.heading_rad, now.speed_mps,
                  yaw_rate_rad_s(vehicle)});
  }

  static Tick read_ticks(std::span<const std::byte> payload, const Session& session) {
    check_payload(StepRequest::info, type_of<StepRequest>, payload);
    StepRequest request;
    std::memcpy(&request, payload.data(), sizeof request);
    if (request.ticks > max_step_ticks) {
      throw InputError(fmt::format("StepRequest: ticks must be at most {}", max_step_ticks));
    }
    if (request.ticks > 0 && !session.is_lockstep()) {
      throw InputError("StepRequest: only a server with --lockstep takes steps");
    }
    return request.ticks;
  }

  // Stops once a burst is full. What the last step sent beyond that waits for the next request.
  void take_steps(Tick ticks, Session& session) {
    std::size_t spent_bytes = 0;
    const auto send_what_fits = [&] {
      while (!held_.empty() && spent_bytes < burst_bytes)
        spent_bytes += send_oldest() + bookkeeping_bytes;
    };
    is_holding_ = true;
    send_what_fits();
    for (; ticks > 0 && spent_bytes < burst_bytes && !session.is_over(); --ticks) {
      session.step();
      send_what_fits();
    }
    send_periodic_logs(session);
    send_what_fits();
    is_holding_ = false;
    while (session.is_over() && !held_.empty()) send_oldest();  // no request can follow

    const StepDone done{session.tick(), sent_since_done_,
                        !session.is_over() && (ticks > 0 || !held_.empty()), session.is_over()};
    transmit(to_datagram(StepDone::info.id, type_of<StepDone>,
                         reinterpret_cast<const std::byte*>(&done)));
    sent_since_done_ = 0;
  }

  // They belong to this protocol, not to the run. After many steps at once, only the last is sent.
  void send_periodic_logs(const Session& session) {
    const Tick before = std::exchange(logged_tick_, session.tick());
    if (logged_tick_ / heartbeat_ticks > before / heartbeat_ticks) {
      const std::string text = fmt::format("Hello World #{}", logged_tick_ / heartbeat_ticks - 1);
      send(Log{std::string_view(text), Severity::Info, "heartbeat"});
    }
    if (logged_tick_ / status_ticks > before / status_ticks) {
      const std::string text =
          fmt::format("t={:.2f} s position={:.3f} m speed={:.3f} m/s", to_seconds(logged_tick_),
                      session.signal("x_m"), session.signal("speed_mps"));
      send(Log{std::string_view(text), Severity::Info, "kinematics"});
    }
  }

  template <class Message>
  void send(const Message& message) {
    send(Message::info.id, type_of<Message>, reinterpret_cast<const std::byte*>(&message));
  }

  void send(std::uint16_t id, const Type& type, const std::byte* payload) {
    if (client_.length == 0) return;
    held_.push_back(to_datagram(id, type, payload));
    while (!is_holding_ && !held_.empty()) send_oldest();
  }

  // Returns the size of what was sent.
  std::size_t send_oldest() {
    const std::size_t size = held_.front().size();
    transmit(held_.front());
    held_.pop_front();
    ++sent_since_done_;
    return size;
  }

  void transmit(std::span<const std::byte> datagram) {
    if (!socket_.send(datagram, client_)) ++unsent_;
  }

  const Schema& schema_;
  UdpSocket socket_;
  SocketAddress client_;  // whoever sent the last datagram
  std::deque<std::vector<std::byte>> held_;
  bool is_holding_ = false;
  std::uint32_t sent_since_done_ = 0;
  ThrottledWarning drop_warning_;
  bool awaits_state_ = false;
  Tick logged_tick_ = 0;
  std::size_t accepted_ = 0;
  std::size_t dropped_ = 0;
  std::size_t unsent_ = 0;
};

}  // namespace

bool is_on_vehicle_bus(const MessageInfo& message) {
  const bool is_of_protocol = message.id <= AutoDriveStatus::info.id;
  return message.direction != Direction::Internal &&
         (is_of_protocol || message.id == Drive::info.id || message.id >= first_own_id);
}

std::unique_ptr<Link> open_vehicle_bus(const LinkOptions& options, const Schema& schema) {
  return std::make_unique<VehicleBus>(options, schema);
}

}  // namespace simrun
