// One line of the chart. Only what is in sight is drawn, and marks that need no hint share one path.

// The line's name, which opens and closes it, and the names of its rows and strips.
function laneHead({ words }, lane, layout, onclick) {
  const at = ({ top, height }, text, kind) =>
    html("div", { class: kind, title: text, style: `top:${top}px;line-height:${height}px` }, text);
  const name = html(
    "button",
    {
      class: "line-name",
      onclick,
      title: `${lane.name}: ${words.rows}`,
      "aria-expanded": String(layout.isOpen),
      disabled: !lane.bars.length,
    },
    icon(layout.isOpen ? "expand_more" : "chevron_right"),
    html("span", {}, lane.name),
  );
  const top = layout.isOpen ? layout.blocks.top : layout.due.top;
  const notes = layout.isOpen ? [] : lane.notes.map((note) => html("div", { class: "note" }, note));
  return html(
    "div",
    { class: "head" },
    html("div", { class: "title", style: `top:${top}px` }, name, notes),
    layout.isOpen
      ? lane.products.map((product) => at(layout.rowOf(product).bars, product, "product"))
      : at(layout.lots, words.lot, "strip"),
    at(layout.blocks, words.block, "strip"),
    lane.load.length > 0 && at(layout.load, words.load, "strip"),
  );
}

const uprights = (scale, places, height) => places.map((x) => `M${scale.pixel(x).toFixed(1)},0V${height}`).join("");

function lanePlot(chart, lane, layout) {
  const { scale } = chart;
  const upright = (places) => uprights(scale, places, layout.height);
  const lastFrozen = lane.bars.findLast((bar) => bar.frozen);
  return svg(
    "svg",
    { class: "plot", width: scale.width, height: layout.height },
    svg("path", { class: "pauses", d: scale.path(lane.pauses, 0, layout.load.top) }),
    svg("path", { class: "grid", d: upright(chart.grid) }),
    new Backdrop(chart, lane, layout).draw(),
    new Bars(chart, lane, layout).draw(),
    lastFrozen &&
      scale.shows(endOf(lastFrozen)) &&
      svg("path", { class: "frozen-edge", d: upright([endOf(lastFrozen)]) }),
    chart.showsNow && svg("path", { class: "now", d: upright([chart.now]) }),
  );
}

// The lots or the blocks that are in sight, each with its bars, its span, and its left and right.
function runsInSight(scale, bars, kind) {
  const runs = [];
  for (const bar of bars) {
    if (runs.at(-1)?.[0][kind] === bar[kind]) runs.at(-1).push(bar);
    else runs.push([bar]);
  }
  return runs
    .map((run) => ({ bars: run, span: [setupStartOf(run[0]), endOf(run.at(-1))] }))
    .filter(({ span }) => scale.shows(...span))
    .map((run) => ({ ...run, edges: scale.edges(...run.span) }));
}
