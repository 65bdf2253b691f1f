// What lies behind and beneath a line's orders: blocks, stops, overtime and each day's load.

class Backdrop {
  constructor(chart, lane, layout) {
    Object.assign(this, { chart, lane, layout, scale: chart.scale, words: chart.words });
  }

  draw() {
    const { lane } = this;
    return [
      this.blocks(),
      lane.overtime.map((span) => this.overtime(span)),
      lane.stops.map((span) => this.stop(span)),
      this.load(),
    ];
  }

  blocks() {
    const { scale, layout, words } = this;
    const [runs, { top, height }] = [runsInSight(scale, this.lane.bars, "block"), layout.blocks];
    const band = scale.path(
      runs.map(({ span }) => span),
      top,
      layout.load.top - top,
    );
    const numbered = runs.map(({ bars, span, edges }) => {
      const hint = () => [`${words.block} ${bars[0].block}`, `${words.orders}: ${bars.length}`];
      const number = String(bars[0].block);
      const fits = textPixels(number) + 4 < edges[1] - edges[0];
      return [
        svg("path", { class: "block", d: scale.path([span], top, height - 1), hint }),
        fits && boxLabel(number, ...edges, top, height - 1),
      ];
    });
    return svg("g", { class: "blocks" }, svg("path", { class: "band", d: band }), numbered);
  }

  stop([since, until, name]) {
    if (!this.scale.shows(since, until)) return null;
    const [{ top }, [left, right]] = [this.layout.blocks, this.scale.edges(since, until)];
    const height = this.layout.load.top - top;
    const d = this.scale.path([[since, until]], top, height);
    return svg(
      "g",
      { class: right - left < 3 ? "stop thin" : "stop", hint: () => this.spanHint(name, since, until) },
      svg("path", { d }),
      boxLabel(name, left, right, top, Math.min(height, 300)),
    );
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
      const hours = [busy, available]
        .map((value) => `${localNumber(Math.round(10 * value) / 10, words)} h`)
        .join(" / ");
      const hint = () => [
        `${words.load}: ${percent}`,
        chart.dates?.day(DAY * day) ?? `${chart.when(DAY * day)} → ${chart.when(DAY * (day + 1))}`,
        hours,
      ];
      const label =
        right - left > 27 && svg("text", { class: "label", x: (left + right) / 2, y: top + height / 2 }, percent);
      days.push(
        svg(
          "g",
          { "data-day": day, hint },
          svg("path", { class: "day", d: boxPath(left + gap, right - gap, top, height) }),
          label,
        ),
      );
    }
    return svg("g", { class: "load" }, svg("path", { class: "busy", d: columns.join("") }), days);
  }
}
