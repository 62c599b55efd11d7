// A live protocol. It only translates between its clients and the bus, and never blocks.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/links/options.hpp"
#include "engine/simulation/bus.hpp"

namespace simrun {

class Session;

class Link {
 public:
  virtual ~Link() = default;

  /// "udp 127.0.0.1:9000" or the like, for each of its sockets.
  [[nodiscard]] virtual std::vector<std::string> endpoints() const = 0;

  /// The descriptors that turn readable when it may have input.
  [[nodiscard]] virtual std::vector<int> descriptors() const = 0;

  /// Handles one piece of input, if there is one, and says whether there was. The loop calls this
  /// until there is none before it waits on the descriptors.
  virtual bool receive(Session& session) = 0;

  /// Called for each message on the bus, as it is delivered. Of the session, the link may read only
  /// the scenario and the vehicle.
  virtual void on_message(const Session& session, Tick tick, const Envelope& envelope) = 0;

  /// Called after each step and its events.
  virtual void on_tick(const Session& /*session*/) {}

  /// Says what the link received and what it dropped. It is printed at the end of a session.
  [[nodiscard]] virtual std::string tally() const = 0;
};

struct LinkKind {
  std::string_view name;  ///< The link's command-line option, without the dashes.
  /// The scenario tables of the models that the link switches on.
  std::vector<std::string_view> tables;
  /// Binds its sockets. Throws SystemError if a port is in use, and InputError for a bad address.
  std::unique_ptr<Link> (*open)(const LinkOptions& options, const Schema& schema);
};

/// The links that this program has.
const std::vector<LinkKind>& link_kinds();

/// A link in external/ defines one of these, and so is listed in any program that it is part of.
struct LinkRegistration {
  explicit LinkRegistration(LinkKind kind);
};

}  // namespace simrun
