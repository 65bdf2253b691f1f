// Dragging an order, or its lot, along its line or to another that can make it.

const SNAPS = [1 / 12, 0.25, 0.5, 1]; // hours
const SNAP_PIXELS = 2;
const EDGE_MS = 60; // how often the chart moves on while the pointer rests beyond an edge

// The lines that every one of these orders can go on.
function sharedLines(scene, bars) {
  return bars
    .map((bar) => scene.line_sets[bar.lines])
    .reduce((shared, own) => shared.filter((line) => own.includes(line)));
}

class Drag {
  // `onDrop(line, x)` is given where the first order's processing should start.
  constructor(chart, bars, down, onDrop) {
    Object.assign(this, { chart, bars, onDrop, lines: sharedLines(chart.scene, bars) });
    const [left, right] = [startOf(bars[0]), endOf(bars.at(-1))].map(chart.scale.pixel);
    this.width = Math.max(right - left, 4);
    this.heldAt = down.clientX - this.plotLeft() - left;
    this.caption = html("span");
    this.ghost = chart.node.appendChild(html("div", { class: "ghost" }, this.caption));
    this.bar(new Set([...chart.scene.lanes.keys()].filter((line) => !this.lines.includes(line))));
    this.timer = setInterval(() => this.moveOnAtEdges(), EDGE_MS);
  }

  plotLeft = () => this.chart.axis.getBoundingClientRect().left;

  bar(lines) {
    this.chart.barred = lines;
    this.chart.node.toggleAttribute("data-dragging", Boolean(lines));
    this.chart.laneNodes.forEach((lane, line) =>
      lane.toggleAttribute("data-barred", Boolean(lines?.has(line))),
    );
  }

  move(pointer) {
    const { chart, bars } = this;
    const { scale, words } = chart;
    this.pointer = pointer;
    const [frame, lanes] = [chart.lanes.getBoundingClientRect(), chart.laneNodes];
    const y = clamp(pointer.clientY, frame.top, frame.bottom);
    const line = Math.max(
      0,
      lanes.findLastIndex((lane) => lane.getBoundingClientRect().top <= y),
    );
    const snap = chart.dates
      ? (SNAPS.find((hours) => hours * scale.hourPixels >= SNAP_PIXELS) ?? 1)
      : 10 ** Math.ceil(-Math.log10(scale.hourPixels));
    const under = scale.place(clamp(pointer.clientX - this.plotLeft(), 0, scale.width) - this.heldAt);
    const x = Math.max(0, snap * Math.round(under / snap));
    const isAllowed = this.lines.includes(line);
    this.target = isAllowed && { line, x };

    const layout = chart.layouts[line];
    const { top, height } = (layout.rowOf(bars[0].product) ?? layout).bars;
    const origin = chart.node.getBoundingClientRect();
    const left = this.plotLeft() - origin.left + scale.pixel(x);
    const ghostTop = lanes[line].getBoundingClientRect().top - origin.top + top;
    this.ghost.style.cssText = `left:${left}px;top:${ghostTop}px;width:${this.width}px;height:${height}px`;
    this.ghost.toggleAttribute("data-barred", !isAllowed);
    this.caption.textContent = `${chart.scene.lanes[line].name} · ${isAllowed ? chart.when(x) : words.cannot_make}`;
    this.caption.style.left = `${clamp(0, -left, origin.width - left - this.caption.offsetWidth)}px`;
  }

  moveOnAtEdges() {
    const [{ clientX, clientY }, frame] = [this.pointer, this.chart.lanes.getBoundingClientRect()];
    const [across, down] = [
      (clientX > frame.right) - (clientX < this.plotLeft()),
      (clientY > frame.bottom) - (clientY < frame.top),
    ];
    if (across) this.chart.steering.pan(0.02 * across);
    this.chart.lanes.scrollTop += 25 * down;
    if (across || down) this.move(this.pointer);
  }

  // After a drop the ghost stays, until the board clears it with the new plan.
  end(isDropped) {
    clearInterval(this.timer);
    this.bar(null);
    if (isDropped && this.target) this.onDrop(this.target.line, this.target.x);
    else this.ghost.remove();
  }
}
