// What every chart has around it: buttons that steer it, and its key.

const MOST_IN_KEY = 12; // products; more have colours in common

function swatch(chart, product) {
  return html("i", { class: "swatch", style: `background:${chart.scene.colours[product][0]}` });
}

class Controls {
  constructor(chart) {
    this.chart = chart;
    this.node = html("div", { class: "controls" });
    this.key = html("div", { class: "key" });
  }

  // Once for each scene. `refresh` then follows the view.
  build() {
    const { chart } = this;
    const { words, steering, view, scene } = chart;
    const focusInSight = () =>
      [chart.bars.get(chart.focus)]
        .filter(Boolean)
        .map(startOf)
        .find((x) => chart.scale.shows(x));
    this.modes = ["day", "week", "whole"].map((mode) =>
      button(words[mode], () => steering.show(mode, focusInSight()), { "data-mode": mode }),
    );
    const hasNow = chart.now !== null && chart.now >= 0 && chart.now < scene.reach;
    const group = (...buttons) => html("div", { class: "group" }, buttons);
    refill(
      this.node,
      group(this.modes),
      group(
        iconButton("chevron_left", words.earlier, () => steering.step(-1)),
        hasNow && button(words.now, () => steering.show(view.mode === "day" ? "day" : "week", chart.now)),
        iconButton("chevron_right", words.later, () => steering.step(1)),
      ),
      group(
        iconButton("remove", words.zoom_out, () => steering.zoom(1 / 1.6)),
        iconButton("add", words.zoom_in, () => steering.zoom(1.6)),
      ),
    );
    this.folding = html("input", { type: "checkbox", onchange: () => view.change({ folded: this.folding.checked }) });
    this.resources = html("input", {
      type: "checkbox",
      onchange: () => view.change({ showsResources: this.resources.checked }),
    });
    const products = new Set(scene.lanes.flatMap((lane) => lane.products));
    const colours = [...products]
      .sort()
      .map((product) => html("span", {}, swatch(chart, product), shortened(product, 130)));
    this.colours = html("div", { class: "colours" }, products.size <= MOST_IN_KEY && colours);
    refill(
      this.key,
      this.colours,
      this.entries(),
      html(
        "div",
        { class: "switches" },
        scene.resources.length > 0 && html("label", {}, this.resources, words.resources),
        scene.folds.length > 0 && html("label", {}, this.folding, words.fold),
      ),
    );
  }

  refresh() {
    const { view, scene } = this.chart;
    this.colours.hidden = scene.lanes.length === 1 && view.opened !== null; // its rows name them
    for (const mode of this.modes) mode.setAttribute("aria-pressed", mode.dataset.mode === view.mode);
    this.folding.checked = view.folded;
    this.resources.checked = view.showsResources;
  }

  // Only for the marks that this plan has.
  entries() {
    const { words, scene } = this.chart;
    const bars = [...this.chart.bars.values()];
    const box = (kind) => svg("path", { class: kind, d: boxPath(2, 16, 2, 12) });
    const order = (attributes, ...more) => svg("g", { class: "bar", ...attributes }, box("fill any"), more);
    const hasLate = bars.some((bar) => bar.late);
    const gaps = bars.filter((bar) => bar.gap).map((bar) => bar.gap[4]);
    const holds = new Set(bars.flatMap(holdsOf));
    const marks = {
      changeover: bars.some((bar) => bar.setup.length) && box("setup"),
      gap: gaps.length > 0 && svg("g", { class: "gap", "data-resource-gap": gaps.includes(true) }, box("")),
      due: bars.length > 0 && svg("path", { class: "due", d: "M4,5h10l-5,7z" }),
      late_order: hasLate && order({ "data-late": true }, box("edge")),
      lateness: hasLate && svg("path", { class: "lateness", d: "M1,5v6m0,-3H17m0,-3v6" }),
      forecast: bars.some((bar) => bar.forecast) && order({}, box("dots")),
      ...Object.fromEntries([...holds].map((kind) => [kind, badges([kind], 0, 18, 7)])),
      pause: scene.origin && scene.lanes.some((lane) => lane.pauses.length) && box("pauses"),
    };
    const shown = Object.entries(marks).filter(([, mark]) => mark);
    return shown.map(([name, mark]) =>
      html("span", {}, svg("svg", { width: 18, height: 16, "aria-hidden": "true" }, mark), words[name]),
    );
  }
}
