// Building elements. Text only ever goes in as text nodes and attribute values, never as markup.
// gantts.py joins this folder's scripts into one module, so each sees the others' top-level names.

const SVG = "http://www.w3.org/2000/svg";
const LETTER_PIXELS = 5.8; // a fair mean for 11 px type

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (name === "hint" || name === "grip")
      node[name] = value; // for pointer.js
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  return refill(node, children);
}

// Children may be nested lists, and anything false or empty is left out.
function refill(node, ...children) {
  node.replaceChildren();
  for (const child of children.flat(Infinity)) if (child) node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) => filled(document.createElementNS(SVG, tag), attributes, children);

// One of the Material symbols that Streamlit serves.
const icon = (name) => html("span", { class: "icon", "aria-hidden": "true" }, name);

function button(label, onclick, attributes = {}) {
  const { symbol, ...others } = attributes;
  return html("button", { type: "button", onclick, ...others }, symbol && icon(symbol), label);
}

const iconButton = (symbol, label, onclick, attributes = {}) =>
  button("", onclick, { symbol, title: label, "aria-label": label, class: "square", ...attributes });

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const textPixels = (text) => text.length * LETTER_PIXELS;
const boxPath = (left, right, top, height) =>
  `M${left.toFixed(1)},${top}H${right.toFixed(1)}v${height}H${left.toFixed(1)}z`;

// As much of the text as fits, or nothing. Order numbers differ at the end, so they keep their tail.
function shortened(text, pixels, { keepTail = false } = {}) {
  const room = Math.floor(pixels / LETTER_PIXELS);
  if (text.length <= room) return text;
  if (room < 4) return "";
  return keepTail ? `…${text.slice(1 - room).replace(/^[-_ /]/, "")}` : `${text.slice(0, room - 1)}…`;
}

// Text in the middle of a box: level if it fits, else upright if that shows more.
function boxLabel(text, left, right, top, height, { keepTail, ...attributes } = {}) {
  const level = shortened(text, right - left - 3, { keepTail });
  const upright = right - left >= 7 ? shortened(text, height - 2, { keepTail }) : "";
  const turned = level !== text && (upright === text || upright.length > level.length);
  const transform = `translate(${((left + right) / 2).toFixed(1)},${top + height / 2})${turned ? "rotate(-90)" : ""}`;
  return (
    (level || upright) &&
    svg(
      "text",
      { class: right - left < 10 ? "label small" : "label", transform, ...attributes },
      turned ? upright : level,
    )
  );
}
