// Tells the server how wide a full-width chart will be.
export default function ({ data, setStateValue }) {
  const page = document.querySelector("[data-testid=stMainBlockContainer]");
  if (data.known) {
    document.body.dataset.measured = "";
  } else if (page) {
    const { paddingLeft, paddingRight } = getComputedStyle(page);
    const width = page.getBoundingClientRect().width - parseFloat(paddingLeft) - parseFloat(paddingRight);
    setStateValue("pixels", Math.floor(width));
  }
}
