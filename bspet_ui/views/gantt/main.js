// The component's entry. Streamlit calls it again with each change of data, on the same parent.

const MOST_HEIGHT = 520; // of the lanes of a chart that is given no height

// A chart to look at, and not to change.
class Picture {
  constructor() {
    this.chart = new Chart({ onDraw: () => this.controls.refresh() });
    this.controls = new Controls(this.chart);
    this.node = html(
      "div",
      { class: "gantt" },
      html("div", { class: "toolbar" }, this.controls.node),
      this.chart.node,
      this.controls.key,
    );
  }

  update(data) {
    const [{ chart }, scene] = [this, JSON.parse(data.scene)];
    this.node.style.height = data.height ? `${data.height}px` : "";
    chart.lanes.style.maxHeight = data.height ? "" : `${MOST_HEIGHT}px`;
    Object.assign(chart, { now: data.now, marked: new Set(data.marked) });
    chart.show(scene, {
      view: View.named(data.view, scene, scene.whole),
      words: data.words,
      fills: Boolean(data.height),
    });
    this.controls.build();
    chart.draw();
  }

  close() {
    this.chart.close();
  }
}

const mounted = new WeakMap();

export default function ({ data, parentElement, setTriggerValue }) {
  if (!mounted.has(parentElement)) {
    const part = data.is_board ? new Board() : new Picture();
    // Streamlit cannot see that a field in here has the focus, and would take plain letters for its own shortcuts.
    part.node.addEventListener("keydown", (key) => key.ctrlKey || key.metaKey || key.stopPropagation());
    parentElement.append(part.node);
    mounted.set(parentElement, part);
  }
  const part = mounted.get(parentElement);
  part.update(data, (request) => setTriggerValue("request", request));
  // A call that a newer one overtook is cleaned up too, while the part is still in use.
  return () => setTimeout(() => part.node.isConnected || part.close());
}
