// Lets the planner pick a bar of the Gantt chart with a click, or drag it to another place in the sequence.
const DRAG_PIXELS = 6;

export default function ({ data, setTriggerValue }) {
  const chart = () => document.querySelector(data.chart);

  // Every piece of every order, with its position in the plan.
  function bars() {
    return [...chart().querySelectorAll(".trace.bars")].flatMap((group) => {
      const trace = group.__data__[0].trace;
      if (trace.meta !== "orders") return [];
      return [...group.querySelectorAll(".point")].map((point) => ({
        position: trace.customdata[point.__data__.i],
        box: point.querySelector("path").getBoundingClientRect(),
      }));
    });
  }

  // Before the first order whose middle lies right of x.
  function placeAt(x, all) {
    const later = all.filter(({ box }) => box.width + box.height > 0 && (box.left + box.right) / 2 > x);
    const positions = (later.length ? later : all.filter(({ box }) => box.left <= x && box.height > 0)).map((bar) => bar.position);
    return later.length ? Math.min(...positions) : Math.max(...positions) + 1;
  }

  function press(down) {
    if (down.button !== 0 || !chart()?.contains(down.target) || !down.target.classList.contains("nsewdrag")) return;
    const all = bars();
    const under = (margin) => all.find(({ box }) =>
      down.clientX >= box.left - margin && down.clientX <= box.right + margin && down.clientY >= box.top && down.clientY <= box.bottom);
    const held = under(0) ?? under(3);
    if (!held) return; // anywhere else, dragging still zooms
    down.preventDefault();
    down.stopPropagation();

    const { box } = held;
    const ghost = document.body.appendChild(document.createElement("div"));
    ghost.style.cssText = `position:fixed;z-index:1000000;pointer-events:none;border:2px dashed #2F7ED8;background:#2F7ED844;
      left:${box.left}px;top:${box.top}px;width:${Math.max(box.width, 4)}px;height:${box.height}px`;
    const dragging = new AbortController();
    const listen = (name, handler) => document.addEventListener(name, handler, { signal: dragging.signal, capture: true });
    const finish = () => {
      dragging.abort();
      ghost.remove();
    };
    listen("mousemove", (move) => (ghost.style.transform = `translateX(${move.clientX - down.clientX}px)`));
    listen("keydown", (key) => key.key === "Escape" && finish());
    listen("mouseup", (up) => {
      finish();
      const moved = Math.abs(up.clientX - down.clientX) > DRAG_PIXELS;
      setTriggerValue("gesture", { plan: data.plan, picked: held.position, before: moved ? placeAt(up.clientX, all) : null });
    });
  }

  // Streamlit calls this again on each change of data, so the listener of the last call goes first.
  window.ganttDragging?.abort();
  const mounted = (window.ganttDragging = new AbortController());
  document.addEventListener("mousedown", press, { signal: mounted.signal, capture: true });
  return () => mounted.abort();
}
