// Tells the server how wide a full-width chart will be.
const SETTLE_MS = 300;

export default function ({ data, setStateValue }) {
  const page = document.querySelector("[data-testid=stMainBlockContainer]");
  let timer;
  const observer = new ResizeObserver(([{ contentRect }]) => {
    const pixels = Math.floor(contentRect.width);
    clearTimeout(timer);
    if (pixels !== data.pixels) timer = setTimeout(() => setStateValue("pixels", pixels), SETTLE_MS);
  });
  const stop = () => {
    clearTimeout(timer);
    observer.disconnect();
  };

  // Streamlit calls this again on each change of data, so the observer of the last call goes first.
  window.stopMeasuringPage?.();
  window.stopMeasuringPage = stop;
  if (page) observer.observe(page);
  return stop;
}
