// The selected order's way through the plant: a line from each step to the next, with what it waits in between.

// Drawn over all the lanes, so it needs them laid out first.
function drawWay(chart) {
  const { scale } = chart;
  const steps = [...chart.way].map((name) => chart.bars.get(name)).filter((bar) => bar.follows);
  if (!steps.length) return null;
  const box = (bar) => {
    const { top, height } = chart.layouts[bar.line].rowOf(bar.product).bars;
    return { top: chart.laneNodes[bar.line].offsetTop + top, height };
  };
  const links = steps.map((bar) => {
    const before = chart.bars.get(bar.follows);
    if (!scale.shows(endOf(before), startOf(bar))) return null;
    const [[left, right], from, to] = [scale.edges(endOf(before), startOf(bar)), box(before), box(bar)];
    // It leaves and arrives at the bars' near edges, and waits just outside the later one.
    const isUp = to.top < from.top;
    const [leaves, arrives] = [from.top + (to.top > from.top ? from.height : 0), to.top + (isUp ? to.height : 0)];
    const back = isUp ? 1 : -1;
    const level = arrives + 9 * back;
    const half = textPixels(bar.wait) / 2 + 2;
    const label = { x: clamp((left + right) / 2, half, scale.width - half), y: level + 9 * back, class: "label" };
    return svg(
      "g",
      { "data-to": bar.name },
      svg("path", { class: "link", d: `M${left},${leaves}V${level}H${right}V${arrives}` }),
      svg("path", { class: "arrow", d: `M${right},${arrives}l-4,${7 * back}h8z` }),
      bar.batch === chart.bars.get(chart.focus).batch && svg("text", label, bar.wait),
    );
  });
  const last = chart.laneNodes.at(-1);
  return svg("svg", { class: "way", width: scale.width, height: last.offsetTop + last.offsetHeight }, links);
}

// The same in the order's panel, as order_panel.py words it. A click opens that step.
function wayList(board, steps) {
  const { chart } = board;
  const items = steps.map(({ name, title, times, wait }) => {
    const parts = [html("b", {}, title), html("div", { class: "quiet" }, times)];
    const open = () => board.pick({ bar: chart.bars.get(name), lot: false }, { reveal: true });
    return html(
      "li",
      {},
      wait && html("div", { class: "wait quiet" }, icon("south"), wait),
      name
        ? button(parts, open, { class: "step", "data-step": name, "aria-current": String(name === chart.focus) })
        : html("div", { class: "step" }, parts),
    );
  });
  return [html("h4", {}, chart.words.way), html("ul", { class: "steps" }, items)];
}
