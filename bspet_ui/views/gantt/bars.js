// A line's orders, with their changeovers, forced gaps, lots, due times and lateness.

const BADGES = { broken: "priority_high", pinned: "push_pin", promised: "flag", frozen: "ac_unit" };
const BADGE = 14;
const BRIDGED = 5; // pixels of pause that are drawn through, lest one order look like two

const startOf = (bar) => bar.pieces[0][0];
const endOf = (bar) => bar.pieces.at(-1)[1];
const setupStartOf = (bar) => bar.setup[0]?.[0] ?? startOf(bar);
const widestOf = (boxes) => boxes.reduce((best, box) => (box[1] - box[0] > best[1] - best[0] ? box : best), [0, 0]);
const holdsOf = (bar) => Object.keys(BADGES).filter((kind) => (kind === "promised" ? bar.promise !== null : bar[kind]));

class Bars {
  constructor(chart, lane, layout) {
    Object.assign(this, { chart, lane, layout, scale: chart.scale, words: chart.words });
    this.shown = lane.bars.filter((bar) => this.scale.shows(setupStartOf(bar), endOf(bar)));
  }

  // Outlined bars come last, so that no neighbour covers an outline.
  draw() {
    const { chart } = this;
    const bars = this.shown.toSorted((a, b) => chart.prominence(a) - chart.prominence(b));
    const lots = !this.layout.isOpen && this.lots();
    return [this.gaps(), this.setups(), lots, bars.map((bar) => this.bar(bar)), this.dueMarks()];
  }

  gaps() {
    const { scale, chart } = this;
    return this.lane.bars
      .filter(({ gap }) => gap && scale.shows(gap[0], gap[1]))
      .map((bar) => {
        const [since, until, sentence, brief, isForResource] = bar.gap;
        const [{ top, height }, [left, right]] = [this.layout.rowOf(bar.product).bars, scale.edges(since, until)];
        if (right - left < 2) return null;
        const text = textPixels(sentence) + 3 < right - left ? sentence : brief;
        return svg(
          "g",
          {
            class: "gap",
            role: "img",
            "aria-label": `${bar.label}: ${sentence}`,
            "data-resource-gap": isForResource,
            "data-dim": !chart.isLit(bar),
            hint: () => [`${bar.label}: ${sentence}`, `${chart.when(since)} → ${chart.when(until)}`],
          },
          svg("path", { d: boxPath(left, right, top + 2, height - 4) }),
          boxLabel(text, left, right, top, height),
        );
      });
  }

  lots() {
    const { scale, chart, words } = this;
    const [top, height] = [this.layout.lots.top + 2, this.layout.lots.height - 2];
    return runsInSight(scale, this.lane.bars, "lot").map(({ bars }) => {
      const [first, pieces] = [bars[0], bars.flatMap((bar) => bar.pieces)];
      const boxes = scale.boxes(pieces, BRIDGED);
      const [left, right] = widestOf(boxes);
      if (right - left < 4) return null;
      const [fill, ink] = chart.scene.colours[first.product];
      const hint = () => [`${words.lot} ${first.lot}`, first.product, `${words.orders}: ${bars.length}`];
      return svg(
        "g",
        {
          class: "lot",
          "data-lot": first.name,
          "data-dim": !bars.some(chart.isLit),
          hint,
          grip: { bar: first, lot: true },
        },
        svg("path", { d: scale.path(pieces, top, height, BRIDGED), fill }),
        boxes.map((box) => boxLabel(first.product, ...box, top, height, { fill: ink })),
      );
    });
  }

  setups() {
    const [hatched, slivers] = [[], []];
    for (const bar of this.shown.filter(({ setup }) => setup.length)) {
      const { top, height } = this.layout.rowOf(bar.product).bars;
      const [d, [left, right]] = [
        this.scale.path(bar.setup, top, height, BRIDGED),
        this.scale.edges(setupStartOf(bar), startOf(bar)),
      ];
      if (right - left < 2) slivers.push(d);
      else hatched.push(svg("path", { class: "setup", d, hint: () => [bar.setup_facts] }));
    }
    return [hatched, svg("path", { class: "slivers", d: slivers.join("") })];
  }

  bar(bar) {
    const { chart, scale, words } = this;
    const { top, height } = this.layout.rowOf(bar.product).bars;
    const [d, [fill, ink], holds] = [
      scale.path(bar.pieces, top, height, BRIDGED),
      chart.scene.colours[bar.product],
      holdsOf(bar),
    ];
    const boxes = scale.boxes(bar.pieces, BRIDGED);
    const [left, right] = widestOf(boxes);
    const lettering = { keepTail: true, fill: ink, stroke: bar.forecast && fill };
    const tags = [...holds, ...(bar.forecast ? ["forecast"] : [])].map((kind) => words[kind]).join(", ");
    const [isThin, inset] = [right - left < 5, holds.length && height > 44 && height < 80 ? BADGE / 2 : 0];
    return svg(
      "g",
      {
        class: isThin ? "bar thin" : "bar",
        role: chart.isClickable ? "button" : "img",
        "aria-label": [bar.label, this.lane.name, ...bar.facts, tags].filter(Boolean).join(", "),
        "data-order": bar.name,
        "data-place": bar.place,
        "data-late": Boolean(bar.late),
        "data-marked": chart.marked.has(bar.name),
        "data-picked": chart.picked.has(bar.name),
        "data-way": chart.way.has(bar.name),
        "data-dim": !chart.isLit(bar),
        ...Object.fromEntries(holds.map((kind) => [`data-${kind}`, true])),
        hint: () => [tags ? `${bar.label} (${tags})` : bar.label, ...bar.facts],
        grip: { bar, lot: false },
      },
      svg("path", { class: "fill", d, fill }),
      bar.forecast && svg("path", { class: "dots", d }),
      chart.prominence(bar) > 0 && [
        // The rim keeps the red outline apart from a red product.
        bar.late &&
          right - left > 14 &&
          svg("path", { class: "rim", d: boxPath(left + 1.5, right - 1.5, top + 1.5, height - 3) }),
        svg("path", { class: "edge", d }),
      ],
      boxes.map((box) => boxLabel(bar.batch, ...box, top + inset, height - inset, lettering)),
      badges(holds, left, right, top),
    );
  }

  dueMarks() {
    const { chart, scale, layout } = this;
    const [marks, delays, picked] = [new Set(), [], []];
    const half = this.shown.length > scale.width / 4 ? 1.5 : 4;
    for (const bar of this.lane.bars.filter((each) => each.is_last)) {
      const row = layout.rowOf(bar.product);
      if (scale.shows(bar.due))
        marks.add(`M${Math.round(scale.pixel(bar.due)) - half},${row.due + 1}h${2 * half}l${-half},6z`);
      if (bar.late && scale.shows(bar.due, endOf(bar))) {
        // Three heights in turn, so that neighbours' lines do not hide each other.
        const y = row.lateness.top + 3 + ((delays.length % 3) * (row.lateness.height - 5)) / 2;
        const [left, right] = scale.edges(bar.due, endOf(bar));
        delays.push(`M${left},${y - 2.5}v5m0,-2.5H${right}m0,-2.5v5`);
      }
      if ((bar.name === chart.focus || chart.way.has(bar.name)) && scale.shows(bar.due))
        picked.push(`M${scale.pixel(bar.due)},${row.due}V${row.lateness.top + row.lateness.height}`);
    }
    return [
      svg("path", { class: "due", d: [...marks].join("") }),
      svg("path", { class: half < 4 ? "lateness thin" : "lateness", d: delays.join("") }),
      svg("path", { class: "own-due", d: picked.join("") }),
    ];
  }
}

// Side by side on the bar's top edge, or one under another where the bar is narrow.
function badges(kinds, left, right, top) {
  const inRow = right - left >= BADGE * kinds.length;
  return kinds.map((kind, at) => {
    const x = (left + right) / 2 + (inRow ? BADGE * (at - (kinds.length - 1) / 2) : 0);
    const transform = `translate(${x.toFixed(1)},${top + 1 + (inRow ? 0 : BADGE * at)})`;
    return svg(
      "g",
      { class: `badge ${kind}`, transform },
      svg("circle", { r: BADGE / 2 }),
      svg("text", { "aria-hidden": "true" }, BADGES[kind]),
    );
  });
}
