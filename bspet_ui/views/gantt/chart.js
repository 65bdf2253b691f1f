// The chart: an axis over a lane for each line, stage by stage, and the rows of tools and people.

const HEAD_PIXELS = { least: 112, most: 160 };

class Chart {
  // With `onPick(grip)` its bars answer a click, and with `onDrag(grip, event)` they can be dragged.
  constructor({ onPick, onDrag, onDraw }) {
    Object.assign(this, {
      onDraw,
      isClickable: Boolean(onPick),
      marked: new Set(),
      picked: new Set(),
      way: new Set(),
      focus: null,
      now: null,
    });
    this.axis = svg("svg", { class: "axis", height: 2 * AXIS_ROW });
    this.lanes = html("div", {
      class: "lanes",
      tabindex: 0,
      role: "group",
      onscroll: () => (this.view.scrolled = this.lanes.scrollTop),
    });
    this.node = html("div", { class: "chart" }, patterns(), this.axis, this.lanes);
    new Pointer(this, { onPick, onDrag });
    this.sizes = new ResizeObserver(() => this.drawnAt !== this.size() && this.drawSoon());
    this.sizes.observe(this.lanes);
  }

  // `fills` is whether the lanes share out the height that the chart is given.
  show(scene, { view, words, fills }) {
    this.view?.charts.delete(this);
    Object.assign(this, { scene, view, words, fills, steering: new Steering(view, scene) });
    this.dates = scene.origin && new Dates(scene, words.calendar);
    this.lanes.setAttribute("aria-label", words.chart);
    this.bars = new Map();
    scene.lanes.forEach((lane, line) =>
      lane.bars.forEach((bar, place) => this.bars.set(bar.name, Object.assign(bar, { line, place }))),
    );
    this.following = new Map([...this.bars.values()].filter((bar) => bar.follows).map((bar) => [bar.follows, bar]));
    view.charts.add(this);
  }

  close() {
    this.sizes.disconnect();
    this.view?.charts.delete(this);
  }

  size = () => `${this.lanes.clientWidth} ${this.fills && this.lanes.clientHeight}`;
  when = (x) => (this.dates ? `${this.dates.day(x)} ${this.dates.clock(x)}` : `${localNumber(x, this.words)} h`);
  lotOf = (bar) => this.scene.lanes[bar.line].bars.filter((other) => other.lot === bar.lot);
  lastStepOf = (bar) => (bar.is_last ? bar : this.lastStepOf(this.following.get(bar.name)));
  standsOut = (bar) => (this.way.size ? this.way : this.marked).has(bar.name);
  isLit = (bar) => !(this.marked.size || this.way.size) || this.standsOut(bar) || this.picked.has(bar.name);
  prominence = (bar) => 4 * this.picked.has(bar.name) + 2 * this.standsOut(bar) + Boolean(bar.late);

  // The steps of all its order's batches, or none if it has only one step.
  wayOf(bar) {
    if (bar.is_last && !bar.follows) return [];
    return [...this.bars.values()].filter((other) => other.order === bar.order);
  }

  drawSoon() {
    this.frame ??= requestAnimationFrame(() => this.draw());
  }

  draw() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    const { scene, view, lanes } = this;
    if (!scene || !lanes.clientWidth) return;
    this.drawnAt = this.size();
    const head = this.headPixels();
    this.node.style.setProperty("--head", `${head}px`);
    const scale = (this.scale = new Scale(
      this.steering.folding,
      view.since,
      view.until,
      Math.max(lanes.clientWidth - head, 50),
    ));
    const rows = axisRows(scale, this.dates, this.words);
    this.grid = gridLines(rows, this.dates).filter((x) => scale.shows(x));
    this.showsNow = this.now !== null && scale.shows(this.now);
    this.axis.setAttribute("width", scale.width);
    refill(this.axis, drawAxis(rows, scale, this.showsNow ? this.nowEdges() : []), this.showsNow && this.nowFlag());
    const resources = view.showsResources ? scene.resources : [];
    this.layouts = laneLayouts(scene, view.opened, this.fills ? lanes.clientHeight : null, resources);
    this.laneNodes = scene.lanes.map((lane, line) => this.drawLane(lane, line));
    const heading = (text) => text && html("div", { class: "stage", style: `height:${HEADING}px` }, text);
    const scrolled = view.scrolled;
    refill(
      lanes,
      scene.lanes.map((lane, line) => [heading(lane.stage), this.laneNodes[line]]),
      resources.length > 0 && heading(this.words.resources),
      resources.map((row) => resourceRow(this, row)),
    );
    lanes.append(drawWay(this) ?? "");
    lanes.scrollTop = scrolled;
    this.onDraw?.();
  }

  drawLane(lane, line) {
    const layout = this.layouts[line];
    const toggle = () => {
      this.view.change({ opened: layout.isOpen ? null : line });
      this.draw();
      this.laneNodes[line].querySelector(".line-name").focus();
    };
    const attributes = {
      class: "lane",
      "data-line": lane.name,
      "data-barred": this.barred?.has(line),
      style: `height:${layout.height}px`,
    };
    return html("div", attributes, laneHead(this, lane, layout, toggle), lanePlot(this, lane, layout));
  }

  headPixels() {
    const opened = this.scene.lanes[this.view.opened];
    const widths = this.scene.lanes.map((lane) => 1.25 * textPixels(lane.name) + (lane === opened ? 70 : 30));
    const rows = [...(opened?.products ?? []), ...this.scene.resources.map((row) => `${row.name} ${row.note}`)];
    const longest = Math.max(...widths, ...rows.map((name) => 1.1 * textPixels(name) + 14));
    return Math.round(clamp(longest, HEAD_PIXELS.least, HEAD_PIXELS.most));
  }

  nowEdges() {
    const half = textPixels(this.words.now) / 2 + 5;
    const middle = clamp(this.scale.pixel(this.now), half, this.scale.width - half);
    return [middle - half, middle + half];
  }

  nowFlag() {
    const [left, right] = this.nowEdges();
    const box = svg("rect", { x: left, y: AXIS_ROW + 2, width: right - left, height: AXIS_ROW - 2, rx: 3 });
    const label = svg("text", { class: "label", x: (left + right) / 2, y: 1.5 * AXIS_ROW + 1 }, this.words.now);
    return svg("g", { class: "now-flag" }, box, label);
  }

  reveal(bar) {
    const way = this.wayOf(bar);
    if (way.length) this.steering.revealAll(Math.min(...way.map(setupStartOf)), Math.max(...way.map(endOf)));
    else this.steering.reveal(startOf(bar));
    this.draw();
    const { top, height } = this.layouts[bar.line].rowOf(bar.product).bars;
    const y = this.laneNodes[bar.line].offsetTop + top;
    this.lanes.scrollTop = this.view.scrolled = clamp(
      this.lanes.scrollTop,
      y + height + 50 - this.lanes.clientHeight,
      y - 30,
    );
  }
}

function patterns() {
  const tile = (id, size, turn, ...marks) =>
    svg(
      "pattern",
      { id, width: size, height: size, patternUnits: "userSpaceOnUse", patternTransform: `rotate(${turn})` },
      marks,
    );
  return svg(
    "svg",
    { class: "patterns", "aria-hidden": "true" },
    tile(
      "hatching",
      4,
      45,
      svg("rect", { width: 4, height: 4, fill: "#E4E7EB" }),
      svg("rect", { width: 1.7, height: 4, fill: "#3D4450" }),
    ),
    tile(
      "dots",
      6,
      0,
      svg("circle", { cx: 3, cy: 3, r: 1.3, fill: "#14202E", stroke: "#FFFFFF", "stroke-width": 0.5, opacity: 0.6 }),
    ),
    tile(
      "stopped",
      8,
      -45,
      svg("rect", { width: 8, height: 8, fill: "#E08A00", opacity: 0.14 }),
      svg("rect", { width: 2, height: 8, fill: "#E08A00", opacity: 0.3 }),
    ),
  );
}
