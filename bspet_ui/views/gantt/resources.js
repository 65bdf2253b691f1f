// The rows beneath the lines: who has each tool and each crew, and the operators at work against their limit.

const RESOURCE = { slot: 17, mostSlots: 6, operators: 46 };

const slotsOf = (row) => row.holds.reduce((most, [, , slot]) => Math.max(most, slot + 1), 1);
const resourceHeight = (row) =>
  row.kind === "operators" ? RESOURCE.operators : 2 + RESOURCE.slot * Math.min(slotsOf(row), RESOURCE.mostSlots);

function resourceRow(chart, row) {
  const [{ scale, scene }, height] = [chart, resourceHeight(row)];
  const title = [row.name, row.note].filter(Boolean).join(" ");
  const name = html("div", { class: "product", title }, row.name, " ", html("span", { class: "quiet" }, row.note));
  return html(
    "div",
    { class: "resource", "data-resource": row.name, style: `height:${height}px` },
    html("div", { class: "head" }, name),
    svg(
      "svg",
      { class: "plot", width: scale.width, height },
      svg("path", { class: "grid", d: uprights(scale, chart.grid, height) }),
      row.kind === "operators" ? drawLevels(chart, row, height) : drawHolds(chart, row, height),
      svg("path", { class: "pauses", d: scale.path(scene.folds, 0, height) }),
      chart.showsNow && svg("path", { class: "now", d: uprights(scale, [chart.now], height) }),
    ),
  );
}

function drawHolds(chart, row, rowHeight) {
  const { scale, words } = chart;
  const height = (rowHeight - 2) / slotsOf(row);
  return row.holds
    .filter(([since, until]) => scale.shows(since, until))
    .map(([since, until, slot, line, tasks, clashes]) => {
      const [bars, top] = [tasks.map((name) => chart.bars.get(name)), 1.5 + slot * height];
      const labels = bars.slice(0, 8).map((bar) => bar.label);
      const hint = () => [
        `${row.name} · ${line}`,
        `${chart.when(since)} → ${chart.when(until)}`,
        `${words.orders}: ${labels.join(", ")}${bars.length > labels.length ? "…" : ""}`,
        ...(clashes ? [words.clash] : []),
      ];
      return svg(
        "g",
        { class: "hold", "data-clash": clashes, "data-dim": !bars.some(chart.isLit), hint },
        svg("path", { d: scale.path([[since, until]], top, height - 1) }),
        height > 11 && boxLabel(line, ...scale.edges(since, until), top, height - 1, { keepTail: true }),
      );
    });
}

function drawLevels(chart, row, height) {
  const { scale, words } = chart;
  const most = row.levels.reduce((found, [, , people]) => Math.max(found, people), row.limit);
  const y = (people) => height - ((height - 6) * people) / most;
  const levels = row.levels
    .filter(([since, until]) => scale.shows(since, until))
    .map(([since, until, people]) => {
      const [count, isOver] = [localNumber(people, words), people > row.limit];
      const hint = () => [
        `${row.name}: ${count} / ${localNumber(row.limit, words)}`,
        `${chart.when(since)} → ${chart.when(until)}`,
        ...(isOver ? [words.clash] : []),
      ];
      return svg(
        "g",
        { class: "level", "data-clash": isOver, hint },
        svg("path", { d: scale.path([[since, until]], y(people), height - y(people)) }),
        boxLabel(count, ...scale.edges(since, until), height - 14, 14),
      );
    });
  return [levels, svg("path", { class: "limit", d: `M0,${y(row.limit)}H${scale.width}` })];
}
