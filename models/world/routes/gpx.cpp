// Reads GPX 1.0 and 1.1. pugixml expands no declared entities and fetches nothing.
#include <fmt/core.h>
#include <pugixml.hpp>

#include <charconv>
#include <cmath>

#include "engine/core/error.hpp"
#include "models/world/routes/track.hpp"

namespace simrun {
namespace {

using Elements = std::vector<pugi::xml_node>;

bool is_named(pugi::xml_node element, std::string_view name) {
  const std::string_view whole = element.name();
  // Any namespace prefix is ignored.
  return equal_ignoring_case(whole.substr(whole.find(':') + 1), name);
}

Elements children(const Elements& parents, std::string_view name) {
  Elements found;
  for (const pugi::xml_node parent : parents) {
    for (const pugi::xml_node child : parent.children()) {
      if (is_named(child, name)) found.push_back(child);
    }
  }
  return found;
}

struct GpxFile {
  std::string_view text;
  std::string_view name;

  [[noreturn]] void refuse(std::ptrdiff_t offset, std::string_view problem) const {
    const auto before = text.substr(0, static_cast<std::size_t>(offset));
    throw InputError(fmt::format("{}:{}: {}", name, std::ranges::count(before, '\n') + 1, problem));
  }

  [[nodiscard]] double number(pugi::xml_node at, std::string_view key, std::string_view written,
                              double limit) const {
    if (written.empty()) refuse(at.offset_debug(), fmt::format("<{}> needs {}", at.name(), key));
    std::string digits(written.substr(written.starts_with('+') ? 1 : 0));
    std::ranges::replace(digits, ',', '.');  // Some devices write in their owner's locale.
    double value = unset;
    const char* end = digits.data() + digits.size();
    if (std::from_chars(digits.data(), end, value).ptr != end || !(std::abs(value) <= limit)) {
      refuse(at.offset_debug(), fmt::format("{} must be a number from -{} to {}, not {}", key,
                                            limit, limit, in_quotes(written)));
    }
    return value;
  }

  [[nodiscard]] TrackPoint point(pugi::xml_node element) const {
    TrackPoint point{number(element, "lon", element.attribute("lon").value(), 180),
                     number(element, "lat", element.attribute("lat").value(), 90)};
    for (const pugi::xml_node ele : children({element}, "ele")) {
      if (!ele.text().empty()) point.elevation_m = number(ele, "ele", ele.text().get(), 1e5);
    }
    return point;
  }
};

}  // namespace

Track read_gpx(std::string_view text, std::string_view file_name, Warnings& warnings) {
  const GpxFile file{text, file_name};
  pugi::xml_document document;
  const pugi::xml_parse_result parsed = document.load_buffer(
      text.data(), text.size(),
      pugi::parse_default | pugi::parse_trim_pcdata | pugi::parse_wnorm_attribute,
      pugi::encoding_utf8);
  if (!parsed) file.refuse(parsed.offset, "not valid XML: " + lower_case(parsed.description()));
  const pugi::xml_node root = document.document_element();
  if (!is_named(root, "gpx")) {
    file.refuse(root.offset_debug(), "not GPX: its root element is " + in_quotes(root.name()));
  }

  Elements ways = children({root}, "trk");
  Elements elements = children(children(ways, "trkseg"), "trkpt");
  if (elements.empty()) {
    ways = children({root}, "rte");
    elements = children(ways, "rtept");
  }
  if (!elements.empty() && ways.size() > 1) {
    warnings.push_back(fmt::format("{} holds {} tracks or routes, which are driven as one",
                                   file_name, ways.size()));
  }
  if (elements.empty()) elements = children({root}, "wpt");
  if (elements.empty()) file.refuse(root.offset_debug(), "holds no track, route or waypoint");

  Track track;
  for (const pugi::xml_node element : elements) track.points.push_back(file.point(element));
  return track;
}

}  // namespace simrun
