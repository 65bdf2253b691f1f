// The board by keyboard.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

// Escape closes the panel. On the chart, the arrows go from order to order and from line to line.
function onBoardKey(board, event) {
  const { chart } = board;
  if (event.key === "Escape" && chart.focus && !event.target.closest("dialog")) board.pick(null);
  if (event.target !== chart.lanes || !(event.key in ARROWS)) return;
  event.preventDefault();
  const bar = neighbour(chart, ...ARROWS[event.key]);
  if (bar) board.pick({ bar, lot: false }, { reveal: true });
}

function neighbour({ bars, focus, scene, view }, along, across) {
  const from = bars.get(focus);
  const lanes = scene.lanes.filter((lane) => lane.bars.length);
  const nearest = (lane, x) => lane?.bars.find((bar) => endOf(bar) > x) ?? lane?.bars.at(-1);
  if (!from) return nearest(lanes[0], view.since);
  const own = scene.lanes[from.line];
  return along ? own.bars[from.place + along] : nearest(lanes[lanes.indexOf(own) + across], startOf(from));
}

// Undo and redo work from anywhere on the page, except where text is being typed.
function onShortcut(board, event) {
  const isTyping = event.composedPath()[0].matches?.("input, textarea, select");
  const action = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
  if (!(event.ctrlKey || event.metaKey) || isTyping || !board.data[`can_${action}`]) return;
  event.preventDefault();
  board.ask(action);
}
