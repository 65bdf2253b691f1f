// What a chart is looking at. A view outlasts its chart, so zoom and place survive edits and changes of page.
// Charts that name the same view move together.

const views = new Map();

class View {
  static named(name, scene, opening) {
    if (!views.has(name)) views.set(name, new View(scene, opening));
    return views.get(name);
  }

  constructor(scene, [since, until]) {
    const mode = until === scene.whole[1] && since === scene.whole[0] ? "whole" : "week";
    Object.assign(this, {
      since,
      until,
      mode,
      folded: true,
      showsResources: true,
      opened: scene.opened_line,
      scrolled: 0,
      charts: new Set(),
    });
  }

  change(changes) {
    Object.assign(this, changes);
    for (const chart of this.charts) chart.drawSoon();
  }
}

// The ways to move a view over one scene. `mode` is day, week, whole, or empty after a free zoom.
class Steering {
  constructor(view, scene) {
    Object.assign(this, { view, scene, days: new Folding(scene.folds), unfolded: new Folding([]) });
    if (view.mode === "whole") [view.since, view.until] = scene.whole;
  }

  get folding() {
    return this.view.folded ? this.days : this.unfolded;
  }

  get lengths() {
    return [this.view.since, this.view.until].map(this.folding.length);
  }

  show(mode, x = Math.max(this.view.since, 0)) {
    if (mode === "whole") return this.view.change({ mode, since: this.scene.whole[0], until: this.scene.whole[1] });
    const midnight = DAY * Math.floor(x / DAY);
    const since = mode === "day" ? this.workingDay(midnight, 1) : midnight;
    this.view.change({ mode, since, until: since + (mode === "day" ? DAY : WEEK) });
  }

  workingDay(midnight, direction) {
    const isInside = (x) => x >= 0 && x < this.scene.reach;
    while (isInside(midnight + direction * DAY) && this.days.isFolded(midnight, midnight + DAY))
      midnight += direction * DAY;
    return midnight;
  }

  step(direction) {
    const { mode, since } = this.view;
    if (mode !== "day" && mode !== "week") return this.pan(0.8 * direction);
    const next = clamp(since + direction * (mode === "day" ? DAY : WEEK), 0, this.scene.reach - DAY);
    this.show(mode, mode === "day" ? this.workingDay(next, direction) : next);
  }

  // By a share of the width.
  pan(share) {
    const [first, last] = this.lengths;
    this.showLengths(first + share * (last - first), last - first);
  }

  // The point at this share of the width stays where it is.
  zoom(factor, share = 0.5) {
    const [first, last] = this.lengths;
    const least = Math.min(0.25, (this.scene.whole[1] - this.scene.whole[0]) / 10);
    const most = this.folding.length(this.scene.reach);
    const width = clamp((last - first) / factor, least, most);
    this.showLengths(first + share * (last - first - width), width);
  }

  showLengths(first, width) {
    first = clamp(first, 0, Math.max(0, this.folding.length(this.scene.reach) - width));
    this.view.change({ mode: "", since: this.folding.place(first), until: this.folding.place(first + width) });
  }

  // Brings all of a span into sight, zooming out if it must.
  revealAll(since, until) {
    const [[first, last], [from, to]] = [this.lengths, [since, until].map(this.folding.length)];
    if (from >= first && to <= last) return;
    const width = Math.max(last - first, 1.2 * (to - from));
    this.showLengths((from + to - width) / 2, width);
  }

  // Brings a place into sight, at the same zoom.
  reveal(x) {
    const { mode, since, until } = this.view;
    if (x >= since && x < until) return;
    if (mode === "day") return this.show(mode, x);
    if (mode === "week") return this.show(mode, Math.max(0, since + WEEK * Math.floor((x - since) / WEEK)));
    const [first, last] = this.lengths;
    this.showLengths(this.folding.length(x) - (last - first) / 3, last - first);
  }
}
