// How high everything is. A lane is one line: from the top, its overtime, blocks, rows of orders, lots and load.

const HEADING = 19; // above a stage's lines, and above the tools and people
const LANE = { least: 104, squeezed: 88, usual: 124, roomy: 150, most: 280 };
const PRODUCT_ROW = { least: 30, usual: 38, roomy: 72, most: 110 };

// `height` is that to fill, or null for what suits the scene. `resources` are the rows that are shown beneath the lanes.
function laneLayouts(scene, opened, height, resources) {
  const headings = scene.lanes.filter((lane) => lane.stage).length + Math.sign(resources.length);
  const taken = resources.reduce((sum, row) => sum + resourceHeight(row) + 1, headings * HEADING);
  const room = height && Math.max(height - taken, 1);
  const rows = scene.lanes[opened]?.products.length ?? 0;
  const closed = scene.lanes.length - (rows ? 1 : 0);
  let [laneHeight, rowHeight] = [closed === 1 && !rows ? LANE.roomy : LANE.usual, PRODUCT_ROW.usual];
  if (room) {
    const strips = rows && openedLayout(scene.lanes[opened], 0).height + 1;
    const forRows = room - closed * (LANE.least + 1) - strips;
    rowHeight = rows && clamp(Math.floor(forRows / rows), PRODUCT_ROW.least, PRODUCT_ROW.most);
    const forLanes = room - rows * rowHeight - strips;
    laneHeight = clamp(Math.floor(forLanes / Math.max(closed, 1)) - 1, taken ? LANE.squeezed : LANE.least, LANE.most);
  }
  return scene.lanes.map((lane, at) =>
    rows && at === opened ? openedLayout(lane, rowHeight) : closedLayout(lane, laneHeight),
  );
}

// Strips {top, height}, one under another.
function stacked(heights) {
  const layout = { height: 2 };
  for (const [name, height] of Object.entries(heights)) {
    layout[name] = { top: layout.height, height };
    layout.height += height;
  }
  layout.height += 2;
  return layout;
}

function closedLayout(lane, height) {
  const strips =
    height >= LANE.roomy
      ? { blocks: 16, lots: 17, lateness: 14, load: 24 }
      : { blocks: 12, lots: 13, lateness: 8, load: 14 };
  const [overtime, due] = [lane.overtime.length ? 12 : 0, 8];
  const bars = height - 4 - overtime - due - Object.values(strips).reduce((sum, own) => sum + own);
  const layout = stacked({
    overtime,
    blocks: strips.blocks,
    due,
    bars,
    lots: strips.lots,
    lateness: strips.lateness,
    load: strips.load,
  });
  const row = { due: layout.due.top, bars: layout.bars, lateness: layout.lateness };
  return { ...layout, isOpen: false, rowOf: () => row };
}

function openedLayout(lane, rowHeight) {
  const layout = stacked({
    overtime: lane.overtime.length ? 12 : 0,
    blocks: 20,
    bars: lane.products.length * rowHeight,
    load: 22,
  });
  const lateness = rowHeight >= PRODUCT_ROW.roomy ? 14 : 8;
  const rows = new Map(
    lane.products.map((product, at) => {
      const top = layout.bars.top + at * rowHeight;
      const bars = { top: top + 8, height: rowHeight - 7 - lateness };
      return [product, { due: top + 1, bars, lateness: { top: bars.top + bars.height, height: lateness } }];
    }),
  );
  return { ...layout, isOpen: true, rowOf: (product) => rows.get(product) };
}
