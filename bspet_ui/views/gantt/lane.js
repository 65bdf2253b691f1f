// Draws one line. Only what is in sight is drawn, and marks that need no hint share one path.

const BADGES = { broken: "priority_high", pinned: "push_pin", promised: "flag", frozen: "ac_unit" };
const BADGE = 14;
const BRIDGED = 5; // pixels of pause that are drawn through, lest one order look like two

const startOf = (bar) => bar.pieces[0][0];
const endOf = (bar) => bar.pieces.at(-1)[1];
const setupStartOf = (bar) => bar.setup[0]?.[0] ?? startOf(bar);
const widestOf = (boxes) => boxes.reduce((best, box) => (box[1] - box[0] > best[1] - best[0] ? box : best), [0, 0]);
const holdsOf = (bar) => Object.keys(BADGES).filter((kind) => (kind === "promised" ? bar.promise !== null : bar[kind]));

class LaneDrawing {
  // `chart` gives the scene, scale, words and dates, the grid, now, and which orders stand out.
  constructor(chart, lane, layout) {
    Object.assign(this, { chart, lane, layout, scale: chart.scale, words: chart.words });
    this.shown = lane.bars.filter((bar) => this.scale.shows(setupStartOf(bar), endOf(bar)));
  }

  head(onclick) {
    const { lane, layout, words } = this;
    const at = ({ top, height }, text, kind) => html("div", { class: kind, title: text, style: `top:${top}px;line-height:${height}px` }, text);
    const name = html(
      "button",
      { class: "line-name", onclick, title: `${lane.name}: ${words.rows}`, "aria-expanded": String(layout.isOpen), disabled: !lane.bars.length },
      icon(layout.isOpen ? "expand_more" : "chevron_right"),
      html("span", {}, lane.name),
    );
    const top = layout.isOpen ? layout.blocks.top : layout.due.top;
    const notes = layout.isOpen ? [] : lane.notes.map((note) => html("div", { class: "note" }, note));
    return html(
      "div",
      { class: "head" },
      html("div", { class: "title", style: `top:${top}px` }, name, notes),
      layout.isOpen ? lane.products.map((product) => at(layout.rowOf(product).bars, product, "product")) : at(layout.lots, words.lot, "strip"),
      at(layout.blocks, words.block, "strip"),
      lane.load.length > 0 && at(layout.load, words.load, "strip"),
    );
  }

  plot() {
    const { chart, scale, layout } = this;
    const upright = (places) => places.map((x) => `M${scale.pixel(x).toFixed(1)},0V${layout.height}`).join("");
    const lastFrozen = this.lane.bars.findLast((bar) => bar.frozen);
    return svg(
      "svg",
      { class: "plot", width: scale.width, height: layout.height },
      svg("path", { class: "pauses", d: scale.path(this.lane.pauses, 0, layout.height) }),
      svg("path", { class: "grid", d: upright(chart.grid) }),
      this.blocks(),
      this.lane.overtime.map((span) => this.overtime(span)),
      this.lane.stops.map((span) => this.stop(span)),
      this.load(),
      this.setups(),
      !layout.isOpen && this.lots(),
      this.shown.toSorted((a, b) => chart.prominence(a) - chart.prominence(b)).map((bar) => this.bar(bar)),
      this.dueMarks(),
      lastFrozen && svg("path", { class: "frozen-edge", d: upright([endOf(lastFrozen)].filter((x) => scale.shows(x))) }),
      chart.showsNow && svg("path", { class: "now", d: upright([chart.now]) }),
    );
  }

  // Runs of orders that are in sight, each with its left and right.
  runs(key) {
    const runs = runsOf(this.lane.bars, key).map((bars) => ({ bars, span: [setupStartOf(bars[0]), endOf(bars.at(-1))] }));
    return runs.filter(({ span }) => this.scale.shows(...span)).map((run) => ({ ...run, edges: this.scale.edges(...run.span) }));
  }

  blocks() {
    const { scale, layout, words } = this;
    const [runs, { top, height }] = [this.runs((bar) => bar.block), layout.blocks];
    const band = scale.path(runs.map(({ span }) => span), top, layout.load.top - top);
    const numbered = runs.map(({ bars, span, edges }) => {
      const hint = () => [`${words.block} ${bars[0].block}`, `${words.orders}: ${bars.length}`];
      const number = String(bars[0].block);
      const fits = textPixels(number) + 4 < edges[1] - edges[0];
      return [svg("path", { class: "block", d: scale.path([span], top, height - 1), hint }), fits && boxLabel(number, ...edges, top, height - 1)];
    });
    return svg("g", { class: "blocks" }, svg("path", { class: "band", d: band }), numbered);
  }

  lots() {
    const { scale, chart, words } = this;
    const [top, height] = [this.layout.lots.top + 2, this.layout.lots.height - 2];
    return this.runs((bar) => bar.lot).map(({ bars }) => {
      const [first, pieces] = [bars[0], bars.flatMap((bar) => bar.pieces)];
      const [left, right] = widestOf(scale.boxes(pieces, BRIDGED));
      if (right - left < 4) return null;
      const [fill, ink] = chart.scene.colours[first.product];
      const hint = () => [`${words.lot} ${first.lot}`, first.product, `${words.orders}: ${bars.length}`];
      return svg(
        "g",
        { class: "lot", "data-lot": first.name, "data-dim": !bars.some(chart.isLit), hint, grip: { bar: first, lot: true } },
        svg("path", { d: scale.path(pieces, top, height, BRIDGED), fill }),
        boxLabel(first.product, left, right, top, height, { fill: ink }),
      );
    });
  }

  setups() {
    const [hatched, slivers] = [[], []];
    for (const bar of this.shown.filter(({ setup }) => setup.length)) {
      const { top, height } = this.layout.rowOf(bar.product).bars;
      const [d, [left, right]] = [this.scale.path(bar.setup, top, height, BRIDGED), this.scale.edges(setupStartOf(bar), startOf(bar))];
      if (right - left < 2) slivers.push(d);
      else hatched.push(svg("path", { class: "setup", d, hint: () => [bar.setup_facts] }));
    }
    return [hatched, svg("path", { class: "slivers", d: slivers.join("") })];
  }

  bar(bar) {
    const { chart, scale, words } = this;
    const { top, height } = this.layout.rowOf(bar.product).bars;
    const [d, [fill, ink], holds] = [scale.path(bar.pieces, top, height, BRIDGED), chart.scene.colours[bar.product], holdsOf(bar)];
    const [left, right] = widestOf(scale.boxes(bar.pieces, BRIDGED));
    const tags = [...holds, ...(bar.forecast ? ["forecast"] : [])].map((kind) => words[kind]).join(", ");
    const [isThin, inset] = [right - left < 5, holds.length && height > 44 ? BADGE / 2 : 0];
    return svg(
      "g",
      {
        class: isThin ? "bar thin" : "bar",
        role: chart.onPick ? "button" : "img",
        "aria-label": [bar.name, this.lane.name, ...bar.facts, tags].filter(Boolean).join(", "),
        "data-order": bar.name,
        "data-place": bar.place,
        "data-late": Boolean(bar.late),
        "data-marked": chart.marked.has(bar.name),
        "data-picked": chart.picked.has(bar.name),
        "data-dim": !chart.isLit(bar),
        ...Object.fromEntries(holds.map((kind) => [`data-${kind}`, true])),
        hint: () => [tags ? `${bar.name} (${tags})` : bar.name, ...bar.facts],
        grip: { bar, lot: false },
      },
      svg("path", { class: "fill", d, fill }),
      bar.forecast && svg("path", { class: "dots", d }),
      chart.prominence(bar) > 0 && [
        // The rim keeps an outline apart from a product of the same colour.
        right - left > 14 && svg("path", { class: "rim", d: boxPath(left + 1.5, right - 1.5, top + 1.5, height - 3) }),
        svg("path", { class: "edge", d }),
      ],
      boxLabel(bar.name, left, right, top + inset, height - inset, { keepTail: true, fill: ink, stroke: bar.forecast && fill }),
      badges(holds, left, right, top),
    );
  }

  dueMarks() {
    const { chart, scale, layout } = this;
    const [marks, delays, picked] = [new Set(), [], []];
    const half = this.shown.length > scale.width / 4 ? 1.5 : 4;
    for (const bar of this.lane.bars) {
      const row = layout.rowOf(bar.product);
      if (scale.shows(bar.due)) marks.add(`M${Math.round(scale.pixel(bar.due)) - half},${row.due + 1}h${2 * half}l${-half},6z`);
      if (bar.late && scale.shows(bar.due, endOf(bar))) {
        // Three heights in turn, so that neighbours' lines do not hide each other.
        const y = row.lateness.top + 3 + ((delays.length % 3) * (row.lateness.height - 5)) / 2;
        const [left, right] = scale.edges(bar.due, endOf(bar));
        delays.push(`M${left},${y - 2.5}v5m0,-2.5H${right}m0,-2.5v5`);
      }
      if (bar.name === chart.focus && scale.shows(bar.due)) picked.push(`M${scale.pixel(bar.due)},${row.due}V${row.lateness.top + row.lateness.height}`);
    }
    return [
      svg("path", { class: "due", d: [...marks].join("") }),
      svg("path", { class: half < 4 ? "lateness thin" : "lateness", d: delays.join("") }),
      svg("path", { class: "own-due", d: picked.join("") }),
    ];
  }

  stop([since, until, name]) {
    if (!this.scale.shows(since, until)) return null;
    const [{ top }, [left, right]] = [this.layout.blocks, this.scale.edges(since, until)];
    const height = this.layout.load.top - top;
    const d = this.scale.path([[since, until]], top, height);
    return svg("g", { class: "stop", hint: () => this.spanHint(name, since, until) }, svg("path", { d }), boxLabel(name, left, right, top, Math.min(height, 300)));
  }

  overtime([since, until, name]) {
    if (!this.scale.shows(since, until)) return null;
    const [{ top, height }, [left, right]] = [this.layout.overtime, this.scale.edges(since, until)];
    const half = textPixels(name) / 2;
    const middle = clamp((left + right) / 2, half, this.scale.width - half);
    const isClear = !(middle - half < this.namedUpTo);
    if (isClear) this.namedUpTo = middle + half + 4;
    return svg(
      "g",
      { class: "overtime", hint: () => this.spanHint(name, since, until) },
      svg("path", { d: this.scale.path([[since, until]], top, this.layout.load.top - top) }),
      isClear && svg("text", { class: "label", x: middle, y: top + height / 2 - 1 }, name),
    );
  }

  spanHint(name, since, until) {
    return [name, `${this.chart.when(since)} → ${this.chart.when(until)}`];
  }

  load() {
    const { scale, words, chart } = this;
    const [top, height] = [this.layout.load.top + 1, this.layout.load.height - 1];
    const [columns, days] = [[], []];
    for (const [day, busy, available] of this.lane.load) {
      if (!scale.shows(DAY * day, DAY * (day + 1))) continue;
      const [[left, right], share] = [scale.edges(DAY * day, DAY * (day + 1)), Math.min(busy / available, 1)];
      const gap = right - left > 6 ? 1 : 0;
      columns.push(boxPath(left + gap, right - gap, top + height * (1 - share), height * share));
      if (!gap) continue;
      const percent = `${Math.round(100 * share)}%`;
      const hours = [busy, available].map((value) => `${localNumber(Math.round(10 * value) / 10, words)} h`).join(" / ");
      const hint = () => [`${words.load}: ${percent}`, chart.dates?.day(DAY * day) ?? `${chart.when(DAY * day)} → ${chart.when(DAY * (day + 1))}`, hours];
      const label = right - left > 27 && svg("text", { class: "label", x: (left + right) / 2, y: top + height / 2 }, percent);
      days.push(svg("g", { "data-day": day, hint }, svg("path", { class: "day", d: boxPath(left + gap, right - gap, top, height) }), label));
    }
    return svg("g", { class: "load" }, svg("path", { class: "busy", d: columns.join("") }), days);
  }
}

// Side by side on the bar's top edge, or one under another where the bar is narrow.
function badges(kinds, left, right, top) {
  const inRow = right - left >= BADGE * kinds.length;
  return kinds.map((kind, at) => {
    const x = (left + right) / 2 + (inRow ? BADGE * (at - (kinds.length - 1) / 2) : 0);
    const transform = `translate(${x.toFixed(1)},${top + 1 + (inRow ? 0 : BADGE * at)})`;
    return svg("g", { class: `badge ${kind}`, transform }, svg("circle", { r: BADGE / 2 }), svg("text", { "aria-hidden": "true" }, BADGES[kind]));
  });
}
