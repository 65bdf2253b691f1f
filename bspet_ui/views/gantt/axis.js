// The axis's two rows of labels, whose units follow the zoom.

const AXIS_ROW = 18;
const TICK_PIXELS = 40;
const CLOCK_STEPS = [1 / 60, 1 / 12, 0.25, 0.5, 1, 2, 3, 4, 6, 12];

// A row is a list of cells {since, until, texts}. The first text that fits is shown. A tick has no `until`.
function axisRows(scale, dates, words) {
  if (!dates) return [[{ since: scale.since, until: scale.until, texts: [words.hours] }], numberTicks(scale, words)];
  const dayPixels = (DAY * scale.width) / (scale.until - scale.since);
  const days = (texts) => cells(multiples(scale, DAY), texts);
  const months = (texts) => cells(monthStarts(scale, dates, 1), texts);
  const monthAndYear = (x) => [`${dates.month(x)} ${dates.year(x)}`, dates.month(x)];
  const date = (x) => String(dates.at(x).getUTCDate());
  if (dayPixels >= 60) return [days((x) => [dates.day(x), dates.weekday(x), date(x)]), clockTicks(scale, dates)];
  if (dayPixels >= 14) return [months(monthAndYear), days((x) => [dates.weekday(x), date(x)])];
  if (dayPixels >= 3) {
    const firstMonday = DAY * ((8 - dates.at(0).getUTCDay()) % 7);
    const mondays = multiples(scale, WEEK, firstMonday).map((x) => ({ since: x, texts: [dates.weekday(x), date(x)] }));
    return [months(monthAndYear), mondays];
  }
  const years = cells(monthStarts(scale, dates, 12 * Math.ceil(0.12 / dayPixels)), (x) => [dates.year(x)]);
  return [years, dayPixels >= 0.3 ? months((x) => [dates.month(x), dates.month(x)[0]]) : []];
}

// The edges of the finest row of days, months or years. Times of day get none.
function gridLines([upper, lower], dates) {
  const row = dates && lower[0]?.until === undefined ? upper : lower;
  return row.map((cell) => cell.since);
}

const cells = (edges, texts) =>
  edges.slice(1).map((until, at) => ({ since: edges[at], until, texts: texts(edges[at]) }));

// From the last before the plot to the first after it.
function multiples(scale, step, offset = 0) {
  const first = Math.floor((scale.since - offset) / step);
  const count = Math.ceil((scale.until - offset) / step) - first + 1;
  return Array.from({ length: count }, (_, at) => offset + (first + at) * step);
}

function monthStarts(scale, dates, step) {
  const first = dates.at(scale.since);
  const edges = [];
  for (let month = step === 1 ? first.getUTCMonth() : 0; !(edges.at(-1) >= scale.until); month += step) {
    edges.push(dates.place(Date.UTC(first.getUTCFullYear(), month)));
  }
  return edges;
}

function clockTicks(scale, dates) {
  const step = CLOCK_STEPS.find((hours) => hours * scale.hourPixels >= TICK_PIXELS) ?? 12;
  const reopenings = scale.folding.places.filter((x, at) => at && at % 2 === 0 && scale.shows(x));
  const isClear = (x) => !reopenings.some((opens) => Math.abs(scale.pixel(opens) - scale.pixel(x)) < TICK_PIXELS - 6);
  const regular = multiples(scale, step).filter((x) => !scale.folding.isFolded(x, x + 0.01) && isClear(x));
  return [...reopenings, ...regular].sort((a, b) => a - b).map((x) => ({ since: x, texts: [dates.clock(x)] }));
}

function numberTicks(scale, words) {
  const least = (1.6 * TICK_PIXELS) / scale.hourPixels;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  return multiples(scale, step).map((x) => ({ since: x, texts: [localNumber(x, words)] }));
}

const localNumber = (x, words) =>
  (x + 0).toLocaleString(words.language, { maximumFractionDigits: 4, useGrouping: true });

// The lower row leaves the pixels `taken` to the flag for now.
function drawAxis(rows, scale, taken) {
  return rows.map((row, level) => {
    const edges = row.map((cell, at) => scale.edges(cell.since, cell.until ?? row[at + 1]?.since ?? scale.until));
    // No cell gets a longer form than the widest could give to all.
    const widest = Math.max(...edges.map(([left, right]) => right - left));
    const form = row[0]?.texts.findIndex((_, at) => row.every((cell) => fitsIn(cell.texts[at], widest)));
    return row.map((cell, at) =>
      drawCell(cell.texts.slice(Math.max(form, 0)), edges[at], {
        level,
        isTick: cell.until === undefined,
        width: scale.width,
        taken: level ? taken : [],
      }),
    );
  });
}

const fitsIn = (text, pixels) => textPixels(text) + 3 <= pixels;

function drawCell(texts, [left, right], { level, isTick, width, taken }) {
  if (isTick && left < 0) return null;
  const [from, to, bottom] = [Math.max(left, 0), Math.min(right, width), (level + 1) * AXIS_ROW];
  const text = texts.find((option) => fitsIn(option, to - from)) ?? "";
  const x = isTick ? left + 3 + textPixels(text) / 2 : (from + to) / 2;
  const isCovered = x + textPixels(text) / 2 > taken[0] && x - textPixels(text) / 2 < taken[1];
  return [
    left > 0 && svg("path", { class: "grid", d: `M${left},${bottom - AXIS_ROW + 3}V${2 * AXIS_ROW}` }),
    text && !isCovered && svg("text", { class: isTick ? "tick" : "cell", x, y: bottom - 5 }, text),
  ];
}
