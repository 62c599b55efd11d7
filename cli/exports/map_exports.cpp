// The path on Earth, as GeoJSON (RFC 7946) and as GPX 1.1. Both are written point by point.
#include <fmt/chrono.h>
#include <fmt/format.h>

#include <cmath>

#include "cli/console/console.hpp"
#include "cli/exports/log_export.hpp"
#include "cli/exports/named_signal.hpp"
#include "cli/exports/place_on_earth.hpp"

namespace simrun {
namespace {

// Map programs become slow at about this size.
constexpr std::size_t many_points = 200'000;

LocalFrame required_frame(const StoredLog& run, const Simulator& simulator) {
  if (const auto missing = missing_signals(run, {"x_m", "y_m"}); !missing.empty()) {
    throw InputError(fmt::format("{} holds no path, as [log] left out {}", run.path(),
                                 fmt::join(missing, " and ")));
  }
  if (const auto frame = frame_of_run(run, simulator)) return *frame;
  throw InputError(fmt::format(
      "{} has no place on Earth. Give the scenario a [site] with the latitude and longitude of "
      "x = 0, y = 0, or run it with --set site.latitude=47.07 --set site.longitude=15.44",
      run.path()));
}

std::vector<std::string> speed_and_charge(const StoredLog& run) {
  std::vector<std::string> names{"speed_mps", "soc_percent"};
  for (const std::string& name : missing_signals(run, names)) {
    print_warning(fmt::format("the path has no {}, as [log] left it out", name));
    std::erase(names, name);
  }
  return names;
}

class EarthPath {
 public:
  EarthPath(const LogExport& source, const ExportRequest& request)
      : source_(source),
        frame_(required_frame(source.run(), *request.simulator)),
        x_m_(source.run(), "x_m"),
        y_m_(source.run(), "y_m"),
        signals_(open_signals(source.run(), request.signals.empty() ? speed_and_charge(source.run())
                                                                    : source.signals_or({}))) {
    for_each_point([&](std::size_t /*row*/, Tick /*tick*/) { ++point_count_; });
    if (point_count_ > many_points && !request.every_s) {
      print_warning(fmt::format("{} points may be too many for a map; --every 1 keeps one a second",
                                point_count_));
    }
  }

  /// Calls `visit(row, tick)`. It skips the last row of a failed run if that has no position.
  void for_each_point(const std::function<void(std::size_t, Tick)>& visit) {
    for_each_kept_row(source_.run(), source_.every_ticks(), [&](std::size_t row, Tick tick) {
      if (std::isfinite(x_m_[row]) && std::isfinite(y_m_[row])) visit(row, tick);
    });
  }

  GeoPoint place_at(std::size_t row) {
    if (const auto place = place_on_earth(frame_, x_m_[row], y_m_[row])) return *place;
    throw InputError(fmt::format("{}: the path goes over {} km from its origin, too far for a map",
                                 source_.run().path(), farthest_mapped_m / 1000));
  }

  [[nodiscard]] std::size_t point_count() const { return point_count_; }
  std::span<NamedSignal> signals() { return signals_; }
  [[nodiscard]] std::string name() const { return as_plain_text(source_.run().header().name); }

 private:
  const LogExport& source_;
  LocalFrame frame_;
  StoredSignal x_m_;
  StoredSignal y_m_;
  std::vector<NamedSignal> signals_;
  std::size_t point_count_ = 0;
};

// A run has no date, so it starts when Unix time does.
std::string iso_time(Tick tick) {
  return fmt::format("{:%Y-%m-%dT%H:%M:%S}.{:03}Z", fmt::gmtime(std::time_t{tick / ticks_per_s}),
                     tick % ticks_per_s * dt_us / 1000);
}

// `escapes` has a replacement for each character of `special`.
std::string with_escapes(std::string_view text, std::string_view special,
                         std::span<const std::string_view> escapes) {
  std::string safe;
  for (const char& c : text) {
    const std::size_t index = special.find(c);
    safe += index == std::string_view::npos ? std::string_view(&c, 1) : escapes[index];
  }
  return safe;
}

void write_geojson(EarthPath& path, const ExportStream& out) {
  const auto write_list = [&](std::string_view key, auto item_at) {
    out.write(fmt::format("\"{}\":[", key));
    std::string_view separator;
    path.for_each_point([&](std::size_t row, Tick tick) {
      out.write(std::exchange(separator, ","));
      out.write(item_at(row, tick));
    });
    out.write("]");
  };
  out.write(fmt::format(R"({{"type":"FeatureCollection","features":[{{"type":"Feature",)"
                        "\n"
                        R"("geometry":{{"type":"{}",)",
                        path.point_count() > 1 ? "LineString" : "MultiPoint"));
  write_list("coordinates", [&](std::size_t row, Tick /*tick*/) {
    const GeoPoint place = path.place_at(row);
    return fmt::format("[{:.9f},{:.9f}]", place.longitude, place.latitude);
  });
  out.write(fmt::format("}},\n\"properties\":{{\"name\":\"{}\",\n",
                        with_escapes(path.name(), "\"\\\n", name_list("\\\"", "\\\\", "\\n"))));
  write_list("time_s",
             [](std::size_t /*row*/, Tick tick) { return fmt::to_string(to_seconds(tick)); });
  for (NamedSignal& signal : path.signals()) {
    out.write(",\n");
    write_list(signal.name, [&](std::size_t row, Tick /*tick*/) {
      const double value = signal.values[row];
      return std::isfinite(value) ? fmt::to_string(value) : "null";
    });
  }
  out.write("}}]}\n");
}

void write_gpx(EarthPath& path, const ExportStream& out) {
  out.write(fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="simrun" xmlns="http://www.topografix.com/GPX/1/1"
     xmlns:gpxtpx="http://www.garmin.com/xmlschemas/TrackPointExtension/v2"
     xmlns:simrun="urn:simrun:signals">
<trk><name>{}</name><trkseg>
)",
                        with_escapes(path.name(), "&<>", name_list("&amp;", "&lt;", "&gt;"))));
  path.for_each_point([&](std::size_t row, Tick tick) {
    const GeoPoint place = path.place_at(row);
    out.write(fmt::format(R"(<trkpt lat="{:.9f}" lon="{:.9f}"><time>{}</time><extensions>)",
                          place.latitude, place.longitude, iso_time(tick)));
    for (NamedSignal& signal : path.signals()) {
      const double value = signal.values[row];
      if (!std::isfinite(value)) continue;
      out.write(fmt::format("<simrun:{0}>{1}</simrun:{0}>", signal.name, value));
      if (signal.name != "speed_mps") continue;
      // GPX 1.1 has no speed of its own, and viewers look for it in this extension.
      out.write(
          fmt::format("<gpxtpx:TrackPointExtension><gpxtpx:speed>{:.6f}</gpxtpx:speed>"
                      "</gpxtpx:TrackPointExtension>",
                      std::abs(value)));
    }
    out.write("</extensions></trkpt>\n");
  });
  out.write("</trkseg></trk>\n</gpx>\n");
}

void export_path(const ExportRequest& request, void (*write)(EarthPath&, const ExportStream&)) {
  const LogExport source(request);
  EarthPath path(source, request);
  source.write([&](const ExportStream& out) { write(path, out); });
}

}  // namespace

void export_geojson(const ExportRequest& request) { export_path(request, write_geojson); }

void export_gpx(const ExportRequest& request) { export_path(request, write_gpx); }

}  // namespace simrun
