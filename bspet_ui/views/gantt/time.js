// The time axis. A place `x` is in hours, as bspet_core/charts/gantt/timeline.py defines it.

const DAY = 24;
const WEEK = 168;
const HOUR_MS = 3_600_000;
const SEAM = 0.03; // the share of its width that folded time keeps

// Places as dates. They are worked out in UTC, which never changes its clocks.
class Dates {
  constructor(scene, names) {
    Object.assign(this, { names, years: scene.years, origin: Date.parse(`${scene.origin}Z`) });
  }

  at = (x) => new Date(this.origin + Math.round(x * 60) * 60_000);
  place = (milliseconds) => (milliseconds - this.origin) / HOUR_MS;
  isoDay = (x) => this.at(x).toISOString().slice(0, 10);
  clock = (x) => this.at(x).toISOString().slice(11, 16);
  weekday = (x) => `${this.names.shortDays[this.at(x).getUTCDay()]} ${this.at(x).getUTCDate()}`;
  month = (x) => this.names.shortMonths[this.at(x).getUTCMonth()];
  year = (x) => String(this.at(x).getUTCFullYear());
  day = (x) => `${this.weekday(x)} ${this.month(x)}${this.years ? ` ${this.year(x)}` : ""}`;
}

// Shrinks the stretches in which nobody works to seams. What results is called a length.
class Folding {
  constructor(folds) {
    this.places = [0];
    this.lengths = [0];
    for (const [since, until] of folds) {
      const before = this.lengths.at(-1) + since - this.places.at(-1);
      this.places.push(since, until);
      this.lengths.push(before, before + SEAM * (until - since));
    }
  }

  length = (x) => Folding.across(x, this.places, this.lengths);
  place = (length) => Folding.across(length, this.lengths, this.places);
  isFolded = (since, until) => this.length(until) - this.length(since) < 1.01 * SEAM * (until - since);

  static across(value, from, to) {
    let [low, high] = [0, from.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (from[middle] <= value) low = middle;
      else high = middle;
    }
    const outside = value < 0 || high === from.length;
    return to[low] + (value - from[low]) * (outside ? 1 : (to[high] - to[low]) / (from[high] - from[low]));
  }
}

// Between places and the pixels of a plot that shows `since` to `until`.
class Scale {
  static MARGIN = 6;

  constructor(folding, since, until, width) {
    Object.assign(this, { folding, width, first: folding.length(since) });
    this.hourPixels = (width - 2 * Scale.MARGIN) / (folding.length(until) - this.first);
    [this.since, this.until] = [this.place(0), this.place(width)];
  }

  pixel = (x) => Scale.MARGIN + (this.folding.length(x) - this.first) * this.hourPixels;
  place = (pixel) => this.folding.place(this.first + (pixel - Scale.MARGIN) / this.hourPixels);
  shows = (since, until = since) => until >= this.since && since <= this.until;

  // The left and right of a span, cut off just outside the plot.
  edges = (since, until) => [since, until].map((x) => clamp(this.pixel(x), -2, this.width + 2));

  // The edges of the spans that are in sight. Those with under `bridged` pixels between them become one.
  boxes(spans, bridged = 0) {
    const boxes = [];
    for (const [left, right] of spans.filter((span) => this.shows(...span)).map((span) => this.edges(...span))) {
      if (left - boxes.at(-1)?.[1] < bridged) boxes.at(-1)[1] = right;
      else boxes.push([left, right]);
    }
    return boxes;
  }

  path(spans, top, height, bridged = 0) {
    return this.boxes(spans, bridged)
      .map(([left, right]) => boxPath(left, Math.max(right, left + 0.7), top, height))
      .join("");
  }
}
