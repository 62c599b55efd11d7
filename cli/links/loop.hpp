// The one poll loop of a live session.
#pragma once

#include <optional>

#include "cli/links/session.hpp"

namespace simrun {

/// Serves the links until the session is over or a signal comes. With a `speed`, virtual time runs
/// that many times as fast as the wall clock; without, only clients move it.
void serve_links(Session& session, std::span<const std::unique_ptr<Link>> links,
                 std::optional<double> speed);

}  // namespace simrun
