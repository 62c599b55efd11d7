// Puts a plot that zooms in place of each static figure against time. The static one stays for
// print. Names come from users, so they reach the page through textContent alone, and never
// through dygraphs, which would take them for HTML.

const PANEL_HEIGHT_PX = 104;
const LANE_HEIGHT_PX = 17;
const SHORTEST_VIEW_S = 0.05;
const page = JSON.parse(document.getElementById("rows").textContent);

function add(parent, tag, className = "", text = "") {
  return parent.appendChild(
    Object.assign(document.createElement(tag), {className, textContent: text}));
}

// Holds the span of time that a group of plots shows, and tells their rows when that changes.
class Clock {
  rows = [];

  constructor(end_s) {
    this.end_s = end_s;
    this.view = [0, end_s];
  }

  get isZoomed() { return this.view[1] - this.view[0] < this.end_s; }

  show(from, until) {
    const length = Math.min(Math.max(until - from, SHORTEST_VIEW_S), this.end_s);
    const start = Math.min(Math.max((from + until - length) / 2, 0), this.end_s - length);
    this.view = [start, start + length];
    this.isDrawing = true;
    for (const row of this.rows) row.draw();
    this.isDrawing = false;
    this.point(NaN);
  }

  // Multiplies the view's length by `factor`, and moves it by `shift` times its length.
  adjust(factor, shift = 0) {
    const [from, until] = this.view;
    const middle = (from + until) / 2 + shift * (until - from);
    this.show(middle - factor * (until - from) / 2, middle + factor * (until - from) / 2);
  }

  // Gives the readout for a time, or clears it for NaN.
  point(time) {
    for (const row of this.rows) row.point(time);
  }
}

// One dygraph on a clock. By itself it is the time axis.
class Row {
  constructor(plot, className, height_px, options = {}) {
    this.clock = plot.clock;
    this.box = add(plot.box, "div", className);
    const frame = this.frame = add(this.box, "div", "frame");
    const holder = add(frame, "div");
    holder.style.cssText = `width: 100%; height: ${height_px}px`;
    this.cursor = add(frame, "div", "cursor");
    const {mousedown, willDestroyContextMyself} = Dygraph.defaultInteractionModel;
    this.graph = new Dygraph(holder, [[0, null]], {
      labels: ["time", "none"], dateWindow: this.clock.view, valueRange: [0, 1],
      legend: "never", highlightCircleSize: 0, rightGap: 12, axisLabelFontSize: 11,
      gridLineColor: "#e8ebee", gridLineWidth: 1, axisLineColor: "#7b8691",
      interactionModel: {mousedown, willDestroyContextMyself},
      axes: {
        x: {ticker: timeTicks, drawAxis: className === "axis", axisLabelWidth: 110},
        y: {axisLabelWidth: plot.margin_px, pixelsPerLabel: 18, digitsAfterDecimal: 6,
          maxNumberWidth: 7, ...(className !== "panel" && {ticker: () => []})},
      },
      underlayCallback: (context, area) => this.graph && this.paint(context, area),
      drawCallback: () => this.graph && this.follow(),
      ...options,
    });
    frame.addEventListener("dblclick", () => this.clock.show(0, this.clock.end_s));
    frame.addEventListener("pointerleave", () => this.clock.point(NaN));
    frame.addEventListener("pointermove", (event) => this.clock.point(
      this.snapped(this.graph.toDataXCoord(event.clientX - holder.getBoundingClientRect().left))));
    this.clock.rows.push(this);
  }

  // Passes a drag in this row on to all rows.
  follow() {
    const view = this.graph.xAxisRange();
    if (!this.clock.isDrawing && String(view) !== String(this.clock.view)) this.clock.show(...view);
  }

  draw(options = {valueRange: [0, 1]}) {
    this.graph.updateOptions({dateWindow: [...this.clock.view], ...options});
  }

  point(time) {
    this.cursor.hidden = !(this.clock.view[0] <= time && time <= this.clock.view[1]);
    this.cursor.style.left = `${this.graph.toDomXCoord(time)}px`;
  }

  snapped(time) { return Math.round(100 * time) / 100; }

  paint() {}

  paintBars(context, lane, top, height, maxBars, least_px) {
    context.beginPath();
    for (const [start, end, share] of barsOf(lane, this.clock.view, maxBars)) {
      const [left, right] = [start, end].map((time) => Math.round(this.graph.toDomXCoord(time)));
      const width = Math.max(right - left, least_px);
      context.rect((left + right - width) / 2, top + height * (1 - share), width, height * share);
    }
    context.fillStyle = lane.colour;
    context.fill();
  }
}

class Lanes extends Row {
  constructor(plot, {lanes, areEvents}) {
    super(plot, "lanes", LANE_HEIGHT_PX * lanes.length,
      {drawGrid: false, axisLineColor: "transparent"});
    Object.assign(this, {lanes, areEvents});
    const names = add(this.frame, "div", "names");
    names.style.cssText = `width: ${plot.margin_px}px; line-height: ${LANE_HEIGHT_PX}px`;
    this.names = lanes.map(({name, times}) =>
      Object.assign(add(names, "div", times ? "" : "heading", name), {title: name}));
  }

  paint(context) {
    this.lanes.forEach((lane, index) => {
      if (!lane.times) return;
      this.paintBars(context, lane, index * LANE_HEIGHT_PX + 2, LANE_HEIGHT_PX - 4,
        this.areEvents ? Infinity : page.maxBars, this.areEvents ? 2 : 3);
    });
  }

  point(time) {
    super.point(time);
    this.lanes.forEach(({times}, index) =>
      this.names[index].classList.toggle("now", !!times && countUpTo(times, time) % 2 === 1));
  }
}

class Panel extends Row {
  constructor(plot, panel) {
    super(plot, "panel", PANEL_HEIGHT_PX * panel.height);
    Object.assign(this, panel);
    const legend = add(this.box, "div", "legend");
    this.box.prepend(legend);
    add(legend, "strong", "", this.unit ? `${this.title} (${this.unit})` : this.title);
    const addKey = (name, colour, style) => {
      const key = add(legend, "span");
      if (name) add(key, "i").style.borderTop = `${style} ${colour}`;
      key.append(name);
      return key;
    };
    this.readouts = this.lines.map(({name, colour, dashes, isBackdrop}) => add(
      isBackdrop ? addKey(name, paler(colour), "5px solid") :
        addKey(name, colour, dashes.length ? "2px dashed" : "2px solid"), "output"));
    new Map(this.levels.map(({name, colour}) => [name, colour]))
      .forEach((colour, name) => addKey(name, colour, "1px dashed"));
  }

  draw() {
    const [from, until] = this.clock.view;
    const pixels = Math.max(this.graph.getArea().w, 100);
    const file = this.lines.flatMap((line, index) =>
      pointsOf(line, this.clock.view, pixels, page.maxCrossings).map(([time, value]) =>
        [time, ...this.lines.map((_, column) => column === index ? value : null)]));
    file.sort((one, other) => one[0] - other[0]);
    const levels = this.levels.filter((level) => level.from_s <= until && level.until_s >= from);
    const values = [...file.flatMap((row) => row.slice(1).flat()),
      ...(this.clock.isZoomed ? [] : levels.map((level) => level.value))].filter(Number.isFinite);
    const lowest = values.reduce((one, other) => Math.min(one, other), values[0] ?? 0);
    const highest = values.reduce((one, other) => Math.max(one, other), lowest);
    // The values have five digits, so a narrower axis would only show their rounding.
    const room = Math.max(0.08 * (highest - lowest), 2e-4 * Math.abs(highest)) || 1;
    const styleOf = ({colour, dashes, isBackdrop}) => ({
      color: isBackdrop ? paler(colour) : colour, strokeWidth: isBackdrop ? 4 : 1.5,
      strokePattern: dashes.length ? dashes.map((length) => 1.5 * length) : null,
    });
    super.draw({
      file: file.length ? file : [[from, ...this.lines.map(() => null)]],
      labels: ["time", ...this.lines.map((_, index) => `line ${index}`)],
      series: Object.fromEntries(this.lines.map((line, index) => [`line ${index}`, styleOf(line)])),
      customBars: true, connectSeparatedPoints: true, fillAlpha: 0.2 / this.lines.length,
      valueRange: !this.clock.isZoomed && this.extent || [lowest - room, highest + room],
    });
  }

  paint(context, area) {
    context.save();
    if (this.shading) {
      context.globalAlpha = 0.15;
      this.paintBars(context, this.shading, area.y, area.h, Infinity, 1);
      context.globalAlpha = 1;
    }
    for (const {value, from_s, until_s, colour} of this.levels ?? []) {
      const [left, y] = this.graph.toDomCoords(from_s, value);
      context.strokeStyle = colour;
      context.setLineDash(from_s < until_s ? [5, 3] : []);
      context.beginPath();
      if (from_s < until_s) {
        context.moveTo(Math.max(left, area.x), y);
        context.lineTo(Math.min(this.graph.toDomXCoord(until_s), area.x + area.w), y);
      } else {
        for (const [right, up] of [[-4, 0], [0, 4], [4, 0], [0, -4], [-4, 0]]) {
          context.lineTo(left + right, y + up);
        }
      }
      context.stroke();
    }
    context.restore();
  }

  snapped(time) {
    const line = this.lines.find((each) => nearestRow(each, time) >= 0);
    return line ? line.times[nearestRow(line, time)] : super.snapped(time);
  }

  point(time) {
    super.point(time);
    this.lines.forEach((line, index) => {
      const value = line.values[nearestRow(line, time)];
      this.readouts[index].textContent =
        Number.isFinite(value) ? `${Number(value.toPrecision(5))} ${this.unit}`.trim() : "";
    });
  }
}

// The buttons, which also serve the keyboard and touch screens, and the time under the cursor.
class Toolbar {
  constructor({box, clock}) {
    this.clock = clock;
    const bar = add(box, "div", "toolbar");
    for (const [text, title, factor, shift] of [
      ["+", "Zoom in", 1 / 4], ["−", "Zoom out", 4], ["←", "Earlier", 1, -0.5],
      ["→", "Later", 1, 0.5], ["All", "Show all", 1e15]]) {
      Object.assign(add(bar, "button", "", text), {title, ariaLabel: title})
        .addEventListener("click", () => clock.adjust(factor, shift));
    }
    add(bar, "span", "note", "Drag to zoom, Shift-drag to move, double-click to show all.");
    this.time = add(bar, "output");
    clock.rows.push(this);
  }

  draw() {}

  point(time) {
    const [from, until] = this.clock.view;
    const rounded = (each) => timeText(until - from > 60 ? Math.round(each) : +each.toFixed(2));
    this.time.textContent = from <= time && time <= until ? `at ${timeText(time)}` :
      `${rounded(from)} to ${rounded(until)}`;
  }
}

// Mixes a colour such as "#0072b2" with white.
function paler(colour) {
  const channels = colour.match(/\w\w/g).map((hex) => Math.round(153 + 0.4 * parseInt(hex, 16)));
  return `rgb(${channels})`;
}

async function start() {
  const rows = page.plots.flatMap((plot) => plot.rows);
  await Promise.all(rows.flatMap((row) => row.lanes ?? [...row.lines, row.shading ?? {}])
    .map(unpack));
  const letters = rows.flatMap((row) => row.lanes ?? []).map((lane) => lane.name.length);
  const margin_px = Math.min(Math.max(52, ...letters.map((count) => 7.5 * count + 6)), 220);
  const clocks = new Map();
  document.querySelectorAll("figure.time").forEach((figure, index) => {
    const {clock: name, end_s, remark, rows: ownRows} = page.plots[index];
    if (!clocks.has(name)) clocks.set(name, new Clock(end_s));
    const plot = {box: add(figure, "div", "zoom"), clock: clocks.get(name), margin_px};
    figure.prepend(plot.box);
    new Toolbar(plot);
    for (const row of ownRows) new (row.lanes ? Lanes : Panel)(plot, row);
    new Row(plot, "axis", 20);
    if (remark) add(plot.box, "div", "note", remark);
  });
  for (const clock of clocks.values()) clock.show(0, clock.end_s);
  document.body.classList.add("zooms");
  return clocks;
}

// If anything fails, as in an old browser, the style sheet keeps showing the static figures.
const started = start().catch((error) => {
  for (const box of document.querySelectorAll(".zoom")) box.remove();
  throw error;
});
