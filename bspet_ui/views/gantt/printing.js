// Printing one day's pages from the board.

// `days` pairs each working day's ISO date with its name, and `today` is among them only if it has work.
function printButtons(board, { days, today, suggested }) {
  const { words } = board.chart;
  const print = (day) => board.ask("print", { day });
  if (!days.length) return button(words.print, () => print(null), { symbol: "print" });
  const choice = html(
    "select",
    { "aria-label": words.day },
    days.map(([day, name]) => html("option", { value: day, selected: day === suggested }, name)),
  );
  const why = html("p", {}, words.nothing_today);
  const confirm = button(words.print, () => (dialog.close(), print(choice.value)), {
    class: "primary",
    autofocus: true,
  });
  const dialog = html(
    "dialog",
    { "aria-label": words.print },
    why,
    html("label", { class: "field" }, words.day, choice),
    html(
      "div",
      { class: "buttons" },
      button(words.close, () => dialog.close()),
      confirm,
    ),
  );
  const choose = (isInstead) => {
    why.hidden = !isInstead;
    dialog.showModal();
  };
  const printToday = button(words.print_today, () => (today ? print(today) : choose(true)), { symbol: "print" });
  return [
    html(
      "div",
      { class: "group" },
      printToday,
      iconButton("expand_more", words.print_other, () => choose(false)),
    ),
    dialog,
  ];
}

// The pages go in a frame of their own, in which no script may run.
function printPages(parent, pages) {
  parent.querySelector(".paper")?.remove();
  const frame = html("iframe", {
    class: "paper",
    sandbox: "allow-same-origin allow-modals",
    "aria-hidden": "true",
    tabindex: -1,
    srcdoc: pages,
  });
  frame.addEventListener("load", () => frame.contentWindow.print());
  parent.append(frame);
}
