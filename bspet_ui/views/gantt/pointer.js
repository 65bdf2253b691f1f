// What the mouse does on a chart: hints, clicks, drags, panning and zooming.
// An element's `hint` gives the lines of its hint, and its `grip` is the bar, or the lot, that it stands for.

const DRAG_PIXELS = 5;

class Pointer {
  constructor(chart, { onPick, onDrag }) {
    Object.assign(this, { chart, onPick, onDrag });
    this.hint = chart.node.appendChild(html("div", { class: "hint", role: "tooltip", hidden: true }));
    chart.node.addEventListener("pointerdown", (event) => this.press(event));
    chart.node.addEventListener("pointermove", (event) => this.showHint(event));
    chart.node.addEventListener("pointerleave", () => (this.hint.hidden = true));
    chart.node.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  showHint(event) {
    const lines =
      !event.buttons &&
      event
        .composedPath()
        .find((node) => node.hint instanceof Function)
        ?.hint();
    this.hint.hidden = !lines;
    if (!lines) return;
    refill(
      this.hint,
      html("b", {}, lines[0]),
      lines.slice(1).map((line) => html("div", {}, line)),
    );
    const { width, height } = this.hint.getBoundingClientRect();
    const beside = (at, size, room) => Math.max(0, at + 16 + size < room ? at + 16 : at - 12 - size);
    this.hint.style.translate = `${beside(event.clientX, width, innerWidth)}px ${beside(event.clientY, height, innerHeight)}px`;
  }

  // A press is a click until it moves. Then it drags the bar, or else pans the chart.
  press(down) {
    if (down.button !== 0 || !down.target.closest("svg")) return;
    const found = down.composedPath().find((node) => node.grip)?.grip;
    const grip = found && { ...found, lot: found.lot || down.shiftKey };
    const listening = new AbortController();
    const listen = (name, handler) => addEventListener(name, handler, { signal: listening.signal, capture: true });
    let gesture = null;
    const finish = (isDone) => {
      listening.abort();
      gesture?.end(isDone);
    };
    listen("pointermove", (move) => {
      if (!gesture && Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) < DRAG_PIXELS) return;
      this.hint.hidden = true;
      gesture ??= (grip && this.onDrag?.(grip, down)) || this.panning(down);
      gesture.move(move);
    });
    listen("pointerup", () => {
      finish(true);
      if (!gesture && grip) this.onPick?.(grip);
    });
    listen("pointercancel", () => finish(false));
    listen("keydown", (key) => key.key === "Escape" && (key.stopPropagation(), finish(false)));
  }

  panning(down) {
    let last = down.clientX;
    const move = ({ clientX }) => {
      this.chart.steering.pan((last - clientX) / this.chart.scale.width);
      last = clientX;
    };
    return { move, end() {} };
  }

  wheel(event) {
    const sideways = event.shiftKey
      ? event.deltaY || event.deltaX
      : Math.abs(event.deltaX) > Math.abs(event.deltaY) && event.deltaX;
    if (event.ctrlKey || event.metaKey) {
      const share = (event.clientX - this.chart.axis.getBoundingClientRect().left) / this.chart.scale.width;
      this.chart.steering.zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 150), clamp(share, 0, 1));
    } else if (sideways) this.chart.steering.pan(sideways / this.chart.scale.width);
    else return;
    event.preventDefault();
  }
}
