// A smoothing spline over distance, as stiff as the noise that the track itself shows demands.
#include "models/world/tracks/smoothing.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "models/world/tracks/ground.hpp"

namespace simrun {
namespace {

// Noise costs energy only where it makes the vehicle brake, so the slopes that are left of it must
// stay below the rolling resistance, which is 1 % or more.
constexpr double harmless_slope = 0.005;

// White noise of spectral density S leaves a spline of bandwidth b with a variance of this times
// S / b^3 in its slope, and of this times S / b^5 in its curvature.
constexpr double spline_noise_gain = 0.0884;

constexpr double knot_spacing_m = 10;

struct Height {
  double along_m;
  double elevation_m;
};
using Heights = std::vector<Height>;

/// Returns the means of runs that are each about `width_m` long, and no closer than half of that.
Heights pooled(const Heights& heights, double width_m) {
  Heights means;
  double count = 0;
  for (const Height& height : heights) {
    if (means.empty() || height.along_m - means.back().along_m > 0.6 * width_m) {
      means.push_back(height);
      count = 0;
    }
    Height& mean = means.back();
    ++count;
    mean.along_m += (height.along_m - mean.along_m) / count;
    mean.elevation_m += (height.elevation_m - mean.elevation_m) / count;
  }
  return means;
}

/// Keeps heights that are at least `spacing_m` apart, and the last. Unlike means, they keep their
/// noise.
Heights thinned(const Heights& heights, double spacing_m) {
  Heights kept;
  for (const Height& height : heights) {
    if (kept.empty() || height.along_m - kept.back().along_m >= spacing_m ||
        &height == &heights.back())
      kept.push_back(height);
  }
  return kept;
}

double ascent_m(const Heights& heights) {
  double sum_m = 0;
  for (std::size_t index = 1; index < heights.size(); ++index) {
    sum_m += std::max(heights[index].elevation_m - heights[index - 1].elevation_m, 0.0);
  }
  return sum_m;
}

struct Roughness {
  double density_m3 = 0;  // The variance of an elevation times the spacing.
  bool is_noise = false;
};

/// Fourth differences cancel any smooth hill. Those of noise change sign four times out of five.
Roughness roughness_of(const Heights& heights) {
  constexpr std::size_t window = 5;
  constexpr double longest_window_m = 250;
  constexpr std::size_t fewest_windows = 16;
  constexpr double median_of_chi_squared = 0.455;
  std::vector<double> densities_m3;
  std::size_t sign_changes = 0;
  double last = 0;
  for (std::size_t first = 0; first + window <= heights.size(); ++first) {
    const double span_m = heights[first + window - 1].along_m - heights[first].along_m;
    if (span_m > longest_window_m) continue;
    double difference = 0;
    double gain = 0;
    for (std::size_t one = first; one < first + window; ++one) {
      double weight = 1;
      for (std::size_t other = first; other < first + window; ++other) {
        if (other != one) weight /= heights[one].along_m - heights[other].along_m;
      }
      difference += weight * heights[one].elevation_m;
      gain += weight * weight;
    }
    densities_m3.push_back(difference * difference / gain * span_m / (window - 1));
    if (std::exchange(last, difference) * difference < 0) ++sign_changes;
  }
  const std::size_t count = densities_m3.size();
  return {median_of(std::move(densities_m3)) / median_of_chi_squared,
          count >= fewest_windows && 5 * sign_changes >= 3 * count};
}

/// A receiver's error lingers from one point to the next, so it shows in full only over longer
/// runs.
double noise_density_m3(const Heights& heights) {
  constexpr double density_of_rounding_m3 = 0.025;  // That of 5 cm at every knot.
  if (roughness_of(pooled(heights, knot_spacing_m)).density_m3 < density_of_rounding_m3) return 0;
  std::array<double, 3> densities_m3{};
  double width_m = knot_spacing_m;
  for (double& density_m3 : densities_m3) {
    const Roughness roughness = roughness_of(pooled(heights, width_m));
    if (roughness.is_noise) density_m3 = roughness.density_m3;
    width_m *= 2;
  }
  // Still longer runs would take hills for noise, so a steady growth is carried on instead. That
  // of a random walk is fourfold for each doubling.
  const auto [fine, middle, coarse] = densities_m3;
  const bool grows = fine > 0 && middle > 1.5 * fine && coarse > 1.5 * middle;
  return grows ? coarse * std::min(coarse / middle, 4.0) : std::max({fine, middle, coarse});
}

/// The weights that give the curvature at a knot from its own elevation and its two neighbours'.
std::array<double, 3> curvature_weights(const Heights& knots, std::size_t knot) {
  const double before_m = knots[knot].along_m - knots[knot - 1].along_m;
  const double after_m = knots[knot + 1].along_m - knots[knot].along_m;
  const double mean_m = (before_m + after_m) / 2;
  return {1 / (before_m * mean_m), -2 / (before_m * after_m), 1 / (after_m * mean_m)};
}

/// Minimises the integral of error^2 + stiffness * curvature^2. The equations form a symmetric band
/// of five diagonals, so elimination takes linear time.
Heights fit_spline(const Heights& knots, const std::vector<double>& stiffness_m4) {
  const std::size_t count = knots.size();
  std::vector<std::array<double, 3>> band(count + 2);  // The diagonal, and the two to its right.
  std::vector<double> solution(count + 2);
  for (std::size_t knot = 0; knot < count; ++knot) {
    const double share_m = (knots[std::min(knot + 1, count - 1)].along_m -
                            knots[std::max<std::size_t>(knot, 1) - 1].along_m) /
                           2;
    band[knot][0] += share_m;
    solution[knot] = share_m * knots[knot].elevation_m;
    if (knot == 0 || knot + 1 == count) continue;
    const auto weights = curvature_weights(knots, knot);
    for (std::size_t row = 0; row < 3; ++row) {
      for (std::size_t column = row; column < 3; ++column) {
        band[knot - 1 + row][column - row] +=
            stiffness_m4[knot] * share_m * weights[row] * weights[column];
      }
    }
  }
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t below = 1; below < 3; ++below) {
      const double factor = band[row][below] / band[row][0];
      for (std::size_t column = below; column < 3; ++column) {
        band[row + below][column - below] -= factor * band[row][column];
      }
      solution[row + below] -= factor * solution[row];
    }
  }
  Heights fitted = knots;
  for (std::size_t row = count; row-- > 0;) {
    solution[row] -= band[row][1] * solution[row + 1] + band[row][2] * solution[row + 2];
    solution[row] /= band[row][0];
    fitted[row].elevation_m = solution[row];
  }
  return fitted;
}

Heights without_noise(const Heights& knots, double density_m3) {
  constexpr double widest_bandwidth_m = 120;
  const double bandwidth_m = std::min(
      math::pow(spline_noise_gain * density_m3 / (harmless_slope * harmless_slope), 1.0 / 3),
      widest_bandwidth_m);
  const double usual_m4 = bandwidth_m * bandwidth_m * bandwidth_m * bandwidth_m;
  const double noise_curvature2 = spline_noise_gain * density_m3 / (usual_m4 * bandwidth_m);
  std::vector<double> stiffness_m4(knots.size(), usual_m4);
  Heights fitted = fit_spline(knots, stiffness_m4);

  // The spline is made softer where it bends more than noise explains, so that a crest keeps its
  // height, and stiffer elsewhere. This much stiffness doubles the bandwidth.
  constexpr double stiffening = 16;
  constexpr int rounds = 3;
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t knot = 1; knot + 1 < knots.size(); ++knot) {
      const auto [before, own, after] = curvature_weights(knots, knot);
      const double curvature = before * fitted[knot - 1].elevation_m +
                               own * fitted[knot].elevation_m +
                               after * fitted[knot + 1].elevation_m;
      const double factor = stiffening / (1 + 2 * curvature * curvature / noise_curvature2);
      stiffness_m4[knot] = usual_m4 * std::max(factor, 1 / stiffening);
    }
    fitted = fit_spline(knots, stiffness_m4);
  }

  // A spline is least sure of its ends. A net climb within 2.5 standard errors counts as none.
  const Height start = fitted.front();
  const double climb_m = fitted.back().elevation_m - start.elevation_m;
  if (std::abs(climb_m) < 2.5 * std::sqrt(2 * density_m3 / bandwidth_m)) {
    const double slope = climb_m / (fitted.back().along_m - start.along_m);
    for (Height& knot : fitted) knot.elevation_m -= slope * (knot.along_m - start.along_m);
  }
  return fitted;
}

}  // namespace

std::optional<Ascent> smooth_elevations(Track& track) {
  std::vector<double> along_m = legs_m(places_of(track));
  std::partial_sum(along_m.begin(), along_m.end(), along_m.begin());
  Heights recorded;
  for (std::size_t index = 0; index < along_m.size(); ++index) {
    const double elevation_m = track.points[index].elevation_m;
    if (is_set(elevation_m)) recorded.push_back({along_m[index], elevation_m});
  }
  const double density_m3 = noise_density_m3(recorded);
  if (density_m3 == 0) return std::nullopt;
  const Heights smooth = without_noise(pooled(recorded, knot_spacing_m), density_m3);

  // Slopes are taken over 20 m or more in any case, so finer noise does no harm.
  constexpr double harmless_ascent_per_m = 0.002;
  const double false_ascent_m = ascent_m(thinned(recorded, 2 * knot_spacing_m)) - ascent_m(smooth);
  if (false_ascent_m < harmless_ascent_per_m * (smooth.back().along_m - smooth.front().along_m))
    return std::nullopt;

  std::size_t next = 1;
  for (std::size_t index = 0; index < along_m.size(); ++index) {
    if (!is_set(track.points[index].elevation_m)) continue;
    while (next + 1 < smooth.size() && smooth[next].along_m < along_m[index]) ++next;
    const Height& from = smooth[next - 1];
    const double share = (along_m[index] - from.along_m) / (smooth[next].along_m - from.along_m);
    track.points[index].elevation_m =
        from.elevation_m + share * (smooth[next].elevation_m - from.elevation_m);
  }
  return Ascent{ascent_m(recorded), ascent_m(smooth)};
}

}  // namespace simrun
