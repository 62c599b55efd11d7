#include "models/world/routes/track.hpp"

#include <fmt/core.h>

#include "engine/core/error.hpp"

namespace simrun {

Track read_track(std::string_view bytes, std::string_view file_name, Warnings& warnings) {
  Warnings of_decoding;  // These are kept apart, because the table reader decodes the bytes itself.
  const std::string text = decode_text(bytes, file_name, of_decoding);
  const std::size_t first = text.find_first_not_of(" \t\n");
  const bool is_xml = first != std::string::npos && text[first] == '<';
  if (is_xml) warnings.insert(warnings.end(), of_decoding.begin(), of_decoding.end());
  Track track =
      is_xml ? read_gpx(text, file_name, warnings) : read_track_table(bytes, file_name, warnings);
  if (track.points.size() > max_track_points) {
    throw InputError(
        fmt::format("{}: more than {} points, the limit", file_name, max_track_points));
  }
  return track;
}

}  // namespace simrun
