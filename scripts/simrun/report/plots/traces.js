// Unpacks what packing.py wrote, and picks the points to draw. Nothing here touches the page.
"use strict";

const BANDS = 100;
const MINUTE_S = 60;
const HOUR_S = 3600;

// Undoes packed_words, and returns the running sums of the steps.
async function unpackWords(text) {
  const deflated = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  const stream = deflated.stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = planes.length / 4;
  const sums = new Float64Array(count);
  for (let row = 0, sum = 0; row < count; row++) {
    sum += planes[row] | planes[count + row] << 8 | planes[2 * count + row] << 16 |
      planes[3 * count + row] << 24;
    sums[row] = sum;
  }
  return sums;
}

// Replaces the packed times and values of a line or a lane with arrays of numbers.
async function unpack(item) {
  if (item.times) {
    const {counts, per_s} = item.times;
    item.times = (await unpackWords(counts)).map((count) => count / per_s);
  }
  if (item.values !== undefined) {
    item.values = new Float32Array(new Uint32Array(await unpackWords(item.values)).buffer);
  }
}

// Returns how many of the times are at or before this one.
function countUpTo(times, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

// Returns the row that is nearest to the time, or -1 if the time is outside the line.
function nearestRow({times}, time) {
  if (!(times[0] <= time && time <= times.at(-1))) return -1;
  const row = countUpTo(times, time) - 1;
  return times[row + 1] - time < time - times[row] ? row + 1 : row;
}

// Sums up each of `count` equal parts of the time from row `first` to row `last`.
function partsOf({times, values}, first, last, count) {
  const width = (times[last] - times[first]) / count;
  const parts = [];
  for (let row = first; row <= last;) {
    const part = {first: row, lowest: row, highest: row, area: 0, length: 0};
    const next = Math.floor((times[row] - times[first]) / width) + 1;
    const end = next < count ? times[first] + next * width : Infinity;
    do {
      if (Number.isNaN(values[row])) continue;
      if (!(values[part.lowest] <= values[row])) part.lowest = row;
      if (!(values[part.highest] >= values[row])) part.highest = row;
      const weight = times[Math.min(row + 1, last)] - times[Math.max(row - 1, first)] + 1e-12;
      part.area += values[row] * weight;
      part.length += weight;
    } while (++row <= last && times[row] < end);
    parts.push({...part, last: row - 1});
  }
  return parts;
}

// Returns [time, [lowest, value, highest]] for each point to draw between two times. A line that
// crosses its own range too often to be seen becomes a band about its mean, as in static.py.
function pointsOf(line, [from, until], pixels, maxCrossings) {
  const {times, values} = line;
  if (!(times[0] <= until && from <= times.at(-1))) return [];
  const first = Math.max(countUpTo(times, from) - 1, 0);
  const last = Math.min(countUpTo(times, until), times.length - 1);
  let [lowest, highest, travel] = [Infinity, -Infinity, 0];
  for (let row = first; row <= last; row++) {
    if (values[row] < lowest) lowest = values[row];
    if (values[row] > highest) highest = values[row];
    if (row > first) travel += Math.abs(values[row] - values[row - 1]) || 0;
  }
  if (travel > maxCrossings * (highest - lowest)) {
    return partsOf(line, first, last, BANDS).flatMap((part) => {
      const band = [values[part.lowest], part.area / part.length, values[part.highest]];
      return [[times[part.first], band], [times[part.last], band]];
    });
  }
  return partsOf(line, first, last, pixels)
    .flatMap((part) => [...new Set([part.first, part.lowest, part.highest, part.last])])
    .sort((one, other) => one - other)
    .map((row) => [times[row], Array(3).fill(values[row])]);
}

// Returns [start, end, height] for each bar of a lane between two times. If there are too many
// spans to be seen, a bar's height is their share of its time, as in lanes.py.
function barsOf({times}, [from, until], maxBars) {
  const bars = [];
  for (let row = countUpTo(times, from - 1e-9) & ~1; times[row] <= until; row += 2) {
    bars.push([Math.max(times[row], from), Math.min(times[row + 1], until), 1]);
  }
  if (bars.length <= maxBars) return bars;
  const width = (until - from) / BANDS;
  const shares = Array(BANDS).fill(0);
  for (const [start, end] of bars) {
    for (let part = Math.floor((start - from) / width); from + part * width < end; part++) {
      const partStart = from + part * width;
      shares[part] += (Math.min(end, partStart + width) - Math.max(start, partStart)) / width;
    }
  }
  return shares.slice(0, BANDS).map((share, part) =>
    [from + part * width, from + (part + 1) * width, share && Math.max(share, 0.15)]);
}

// Returns a time such as "6 h 32 min 7.26 s", without the parts at its end that are 0.
function timeText(time) {
  const milliseconds = Math.round(1000 * time);
  const parts = [[Math.floor(milliseconds / (1000 * HOUR_S)), "h"],
    [Math.floor(milliseconds / (1000 * MINUTE_S)) % 60, "min"],
    [milliseconds % (1000 * MINUTE_S) / 1000, "s"]];
  const isUsed = ([count]) => count > 0;
  return parts.slice(parts.findIndex(isUsed), parts.findLastIndex(isUsed) + 1)
    .map((part) => part.join(" ")).join(" ") || "0";
}

// Puts ticks at round seconds, minutes or hours. dygraphs calls it.
function timeTicks(from, until, pixels) {
  const label_px = until - from > HOUR_S ? 80 : 115;
  const least = (until - from) * Math.min(label_px / pixels, 1);
  const decimal = (unit) => [1, 2, 5, 10]
    .map((digit) => digit * unit * 10 ** Math.floor(Math.log10(least / unit)))
    .find((step) => step >= least);
  const steps = [15, 30, ...[1, 2, 5, 10, 15, 30, 60].map((count) => count * MINUTE_S)];
  const step = least <= 10 ? decimal(1) : steps.find((each) => each >= least) ?? decimal(HOUR_S);
  const ticks = [];
  for (let index = Math.ceil(from / step); index * step <= until; index++) {
    ticks.push({v: index * step, label: timeText(index * step)});
  }
  return ticks;
}
