// One order's panel. It opens at once with what the scene knows; the server then adds the rest, as order_panel.py words it.

class Panel {
  constructor(board, bar) {
    Object.assign(this, { board, bar, chart: board.chart, words: board.chart.words, last: board.chart.lastStepOf(bar) });
    this.story = html("div", { class: "story" });
    this.facts = html("dl");
    this.actions = html("fieldset", { class: "actions" });
    const { chart, words } = this;
    this.nodes = [
      html(
        "div",
        { class: "between" },
        html("h3", {}, bar.label),
        iconButton("my_location", words.reveal, () => chart.reveal(bar), { class: "square bare" }),
        iconButton("close", words.close, () => board.pick(null), { class: "square bare" }),
      ),
      html(
        "div",
        { class: "scrolling", "data-panel": bar.name },
        html("div", {}, swatch(chart, bar.product), bar.facts[0], bar.customer && ` · ${bar.customer}`),
        bar.note && html("p", { class: "remark" }, bar.note),
        this.story,
        this.facts,
      ),
      this.actions,
    ];
    this.offerActions();
  }

  // `told` is null until the server has answered.
  show(told, canEdit) {
    const [{ words }, { late }] = [this, this.last];
    const verdict = (text) => html("p", { class: late ? "verdict late" : "verdict" }, text);
    this.actions.disabled = !canEdit;
    if (!told) return refill(this.story, verdict(late || words.on_time));
    refill(
      this.story,
      html("div", {}, told.due),
      verdict(told.verdict),
      html("div", { class: "quiet" }, told.margin),
      html("p", { class: "chance", "data-known": Boolean(told.chance) }, told.chance ?? "…"),
      told.breaches.map((text) => html("p", { class: "late" }, text)),
      told.way && wayList(this.board, told.way),
      told.cause && [html("h4", {}, told.cause), html("div", {}, told.reason)],
      told.cause && !told.is_made && this.remedies(told.remedies, canEdit),
    );
    refill(
      this.facts,
      told.facts.map(([label, value]) => [html("dt", {}, label), html("dd", {}, value)]),
    );
  }

  remedies(remedies, canEdit) {
    const { words, bar } = this;
    if (remedies?.length === 0 && (bar.pinned || bar.frozen)) return null; // no move was tried
    if (!remedies?.length) return html("p", { class: "quiet" }, remedies ? words.no_remedy : words.pricing);
    return remedies.map(({ kind, title, sentence, terms }) => {
      const apply = button(words.apply, () => this.ask("remedy", { terms }), {
        class: "primary",
        disabled: !canEdit,
        "aria-label": `${words.apply}: ${title}`,
      });
      return html(
        "div",
        { class: "remedy", "data-remedy": kind },
        html("div", { class: "between" }, html("b", {}, title), apply),
        sentence,
      );
    });
  }

  ask(action, details = {}) {
    this.board.ask(action, { order: this.bar.name, lot: this.board.wholeLot, ...details });
  }

  offerActions(form = null) {
    const { board, bar, chart, words } = this;
    const lot = chart.lotOf(bar);
    const taken = board.wholeLot ? lot : [bar];
    const opener = (name, symbol, makeForm) =>
      button(words[name], () => this.offerActions(form?.name === name ? null : makeForm()), {
        symbol,
        "aria-expanded": String(form?.name === name),
      });
    const pinning = bar.pinned ? "unpin" : "pin";
    const freezing = bar.frozen ? "unfreeze" : "freeze";
    const wholeLot = html("input", {
      type: "checkbox",
      checked: board.wholeLot,
      onchange: () => board.pick({ bar, lot: wholeLot.checked }, { alone: !wholeLot.checked }),
    });
    refill(
      this.actions,
      form,
      lot.length > 1 && html("label", {}, wholeLot, counted(words.whole_lot, lot, words)),
      html(
        "div",
        { class: "buttons" },
        button(words[pinning], () => this.ask(pinning), {
          symbol: "push_pin",
          title: words.pin_help,
          disabled: bar.frozen && !bar.pinned,
        }),
        opener("promise", "flag", () => this.promiseForm()),
        opener("move", "drag_pan", () => this.moveForm(taken)),
        button(words[freezing], () => this.ask(freezing), { symbol: "ac_unit", title: words.freeze_help }),
      ),
    );
    form?.querySelector("select, input").focus();
  }

  form(name, onsubmit, ...children) {
    return html("form", { name, onsubmit: (event) => (event.preventDefault(), onsubmit()) }, children);
  }

  promiseForm() {
    const { last: bar, chart, words } = this;
    const ready = chart.dates ? DAY * Math.ceil(endOf(bar) / DAY) : Math.ceil(100 * endOf(bar)) / 100;
    const time = timeFields(chart, bar.promise ?? (bar.late ? ready : bar.due), words.ready_by, { ending: true });
    return this.form(
      "promise",
      () => this.ask("promise", { x: time.place() }),
      time.node,
      html(
        "div",
        { class: "buttons" },
        html("button", { class: "primary" }, words.keep_promise),
        bar.promise !== null && button(words.drop_promise, () => this.ask("promise", { x: null })),
      ),
    );
  }

  moveForm(bars) {
    const { chart, words } = this;
    const options = sharedLines(chart.scene, bars).map((line) =>
      html("option", { value: line, selected: line === this.bar.line }, chart.scene.lanes[line].name),
    );
    const lines = html("select", { "aria-label": words.line }, options);
    const time = timeFields(chart, startOf(bars[0]), words.start, { ending: false });
    return this.form(
      "move",
      () => this.ask("move", { line: chart.scene.lanes[lines.value].number, x: time.place() }),
      chart.scene.lanes.length > 1 && html("label", { class: "field" }, words.line, lines),
      time.node,
      html("button", { class: "primary" }, words.move_there),
    );
  }
}

// A date and a time of day, or hours in a numeric book. An `ending` with no time is the end of its day.
function timeFields({ dates, words }, x, label, { ending }) {
  const field = (...inputs) => html("div", { class: "field" }, label, inputs);
  if (!dates) {
    const hours = html("input", {
      type: "number",
      step: "any",
      min: 0,
      max: 1e9,
      required: true,
      value: Number(x.toFixed(4)),
      "aria-label": label,
    });
    return { node: field(hours), place: () => hours.valueAsNumber };
  }
  const endsDay = ending && x % DAY === 0;
  const day = html("input", {
    type: "date",
    required: true,
    min: dates.isoDay(0),
    max: "2199-12-31",
    value: dates.isoDay(endsDay ? x - DAY : x),
    "aria-label": label,
  });
  const time = html("input", {
    type: "time",
    required: !ending,
    value: endsDay ? "" : dates.clock(x),
    "aria-label": words.time,
  });
  const place = () => dates.place(day.valueAsNumber) + (time.value ? time.valueAsNumber / HOUR_MS : DAY);
  // The browser orders day and month in its own way, so the date is also spelt out.
  const spelt = html("div", { class: "quiet" });
  const spell = () => {
    const name = day.value && dates.day(dates.place(day.valueAsNumber));
    spelt.textContent = name && (time.value || !ending ? `${name} ${time.value}` : words.end_of.replace("{day}", name));
  };
  spell();
  return { node: field(html("div", { class: "pair", oninput: spell }, day, time), spelt), place };
}
