#include "cli/links/vehicle_bus.hpp"

#include <fmt/core.h>

#include "cli/links/session.hpp"
#include "cli/links/step_messages.hpp"
#include "cli/links/udp_socket.hpp"
#include "cli/links/wire.hpp"
#include "models/messages/route.hpp"
#include "models/messages/telemetry.hpp"

namespace simrun {
namespace {

constexpr Tick heartbeat_ticks = to_ticks(0.5);
constexpr Tick status_ticks = to_ticks(1);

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
    const auto datagram = socket_.receive(client_);
    if (!datagram) return false;
    if (datagram->empty()) return true;  // a client says where it is
    ++(take(*datagram, session) ? accepted_ : dropped_);
    return true;
  }

  void on_message(Tick /*tick*/, const Envelope& envelope) override {
    const MessageSpec& message = schema_.messages[schema_.message_index(envelope.id)];
    if (message.info.direction != Direction::Outbound || !is_on_vehicle_bus(message.info)) return;
    // Clients take each StateData for the answer to their request, so a script's must not show.
    if (envelope.id == StateData::info.id && !std::exchange(awaits_state_, false)) return;
    send(envelope.id, *message.type, envelope.payloads);
  }

  [[nodiscard]] std::string tally() const override {
    return fmt::format("udp: {} datagrams accepted, {} dropped, {} could not be sent", accepted_,
                       dropped_, unsent_);
  }

 private:
  bool take(std::span<const std::byte> datagram, Session& session) {
    std::uint16_t id = 0;
    if (datagram.size() < sizeof id) return false;
    std::memcpy(&id, datagram.data(), sizeof id);
    const auto payload = datagram.subspan(sizeof id);
    if (id == StepRequest::info.id) return take_steps(payload, session);

    const auto message = std::find_if(schema_.messages.begin(), schema_.messages.end(),
                                      [&](const MessageSpec& spec) { return spec.info.id == id; });
    if (message == schema_.messages.end() || message->info.direction != Direction::Inbound ||
        !is_on_vehicle_bus(message->info) || !is_well_formed(*message->type, payload)) {
      return false;
    }
    awaits_state_ = awaits_state_ || id == StateRequest::info.id;
    return session.send(Envelope{payload.data(), 1, id, outside});
  }

  bool take_steps(std::span<const std::byte> payload, Session& session) {
    StepRequest request;
    if (payload.size() != sizeof request) return false;
    std::memcpy(&request, payload.data(), sizeof request);
    if (request.ticks > 0 && !session.step_on_request(request.ticks)) return false;
    send_periodic_logs(session);
    send(StepDone{session.tick()});
    return true;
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
    if (client_.length > 0 && !socket_.send(to_datagram(id, type, payload), client_)) ++unsent_;
  }

  const Schema& schema_;
  UdpSocket socket_;
  SocketAddress client_;  // whoever sent the last datagram
  bool awaits_state_ = false;
  Tick logged_tick_ = 0;
  std::size_t accepted_ = 0;
  std::size_t dropped_ = 0;
  std::size_t unsent_ = 0;
};

}  // namespace

bool is_on_vehicle_bus(const MessageInfo& message) {
  return message.direction != Direction::Internal &&
         (message.id <= AutoDriveStatus::info.id || message.id >= first_own_id);
}

std::unique_ptr<Link> open_vehicle_bus(const LinkOptions& options, const Schema& schema) {
  return std::make_unique<VehicleBus>(options, schema);
}

}  // namespace simrun
