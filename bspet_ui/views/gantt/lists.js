// The lists beside the board's chart: late orders, what need not be made, and the results of a search.

const AT_ONCE = 100;

const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Those whose order, step, product, customer or note holds the text as typed, or failing any, each of its words.
function matching(entries, query) {
  const holding = (parts) =>
    entries.filter((entry) => {
      entry.searched ??= searchable([entry.name, entry.label, entry.product, entry.customer, entry.note].join("\n"));
      return parts.every((part) => entry.searched.includes(part));
    });
  const exact = holding([searchable(query)]);
  return exact.length ? exact : holding(searchable(query).split(/\s+/));
}

// An entry is a bar, or one of the scene's unplanned orders.
function listItem(board, entry, cause) {
  const { chart } = board;
  const bar = chart.bars.get(entry.name);
  const late = !entry.kind && chart.lastStepOf(entry).late;
  const verdict = entry.kind ? "" : late || chart.words.on_time;
  const parts = [
    html(
      "div",
      { class: "between" },
      html("b", {}, entry.kind ? entry.name : entry.is_last ? entry.batch : entry.label),
      html("span", { class: late ? "late" : "quiet" }, verdict),
    ),
    html(
      "div",
      { class: "one-line" },
      swatch(chart, entry.product),
      [entry.product, entry.customer].filter(Boolean).join(" · "),
    ),
    entry.note && html("div", { class: "one-line remark" }, entry.note),
    (entry.share || cause) && html("div", { class: "quiet" }, entry.share || cause),
  ];
  const attributes = { class: "item", "data-item": entry.name };
  return html(
    "li",
    {},
    bar
      ? button(parts, () => board.pick({ bar, lot: false }, { reveal: true }), attributes)
      : html("div", attributes, parts),
  );
}

function longList(board, entries, causes = new Map()) {
  const list = html("ul");
  const showMore = () => {
    list.append(
      ...entries
        .slice(list.children.length, list.children.length + AT_ONCE)
        .map((entry) => listItem(board, entry, causes.get(entry.name))),
    );
    more.hidden = list.children.length === entries.length;
  };
  const more = button(board.chart.words.more, showMore, { class: "wide" });
  showMore();
  return [list, more];
}

const counted = (title, entries, words) => `${title} (${localNumber(entries.length, words)})`;

// `late` pairs each late order's name with its cause, the longest delay first.
function lateList(board, late) {
  const { words, scene, bars } = board.chart;
  const unplanned = ["stock", "made"].map((kind) => {
    const entries = scene.unplanned.filter((entry) => entry.kind === kind);
    return (
      entries.length > 0 &&
      html(
        "details",
        { "data-list": kind, open: bars.size === 0 },
        html("summary", {}, counted(words[kind], entries, words)),
        longList(board, entries),
      )
    );
  });
  return [
    html("h3", {}, counted(words.late_orders, late, words)),
    html(
      "div",
      { class: "scrolling", "data-list": "late" },
      late.length
        ? longList(
            board,
            late.map(([name]) => bars.get(name)),
            new Map(late),
          )
        : html("p", {}, bars.size ? words.none_late : words.none_to_make),
    ),
    unplanned,
    bars.size > 0 && html("p", { class: "quiet advice" }, words.advice),
  ];
}

function resultList(board, found) {
  const { words } = board.chart;
  return [
    html("h3", {}, counted(words.found, found, words)),
    html(
      "div",
      { class: "scrolling", "data-list": "found" },
      found.length ? longList(board, found) : html("p", {}, words.none_found),
    ),
  ];
}
