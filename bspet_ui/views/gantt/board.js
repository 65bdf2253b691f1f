// The planning board: a chart under one toolbar, with a list or an order's panel beside it.
// It changes nothing itself. It asks board.py, which answers with new data.

const LEAST_BOARD = 400;

class Board {
  constructor() {
    this.chart = new Chart({
      onPick: (grip) => this.pick(grip),
      onDrag: (grip, down) => this.drag(grip, down),
      onDraw: () => this.controls.refresh(),
    });
    this.controls = new Controls(this.chart);
    this.search = html("input", {
      type: "search",
      oninput: () => this.find(),
      onkeydown: (key) => key.key === "Enter" && this.side.querySelector("button.item")?.click(),
    });
    this.tools = html("div", { class: "controls" });
    this.printer = html("div");
    this.side = html("aside");
    this.news = html("div", { class: "news", role: "status" });
    const toolbar = html("div", { class: "toolbar" }, this.search, this.controls.node, this.tools, this.printer);
    const main = html("div", { class: "main" }, this.chart.node, this.controls.key);
    const beside = html("div", { class: "beside" }, this.news, this.side);
    this.node = html(
      "div",
      { class: "gantt board", onkeydown: (key) => onBoardKey(this, key) },
      toolbar,
      html("div", { class: "body" }, main, beside),
    );
    Object.assign(this, { wholeLot: false, found: null, asked: null, listening: new AbortController() });
    const { signal } = this.listening;
    addEventListener("resize", () => this.fitWindow(), { signal });
    addEventListener("keydown", (key) => onShortcut(this, key), { signal });
    this.clock = setInterval(() => this.passMinute(), 60_000);
    this.pageSize = new ResizeObserver(() => requestAnimationFrame(() => this.fitWindow()));
    this.pageSize.observe(document.querySelector("[data-testid=stMainBlockContainer]"));
  }

  close() {
    this.listening.abort();
    clearInterval(this.clock);
    this.pageSize.disconnect();
    this.chart.close();
  }

  passMinute() {
    if (this.chart.now === null) return;
    this.chart.now += 1 / 60;
    if (this.chart.showsNow) this.chart.drawSoon();
  }

  update(data, send) {
    const [{ chart }, before] = [this, this.data];
    const changed = (...names) => names.some((name) => JSON.stringify(data[name]) !== JSON.stringify(before?.[name]));
    const isNewScene = data.scene !== before?.scene || changed("view", "words");
    Object.assign(this, { data, send });
    if (data.answered === this.asked) this.asked = null;
    chart.now = data.now;
    if (isNewScene) this.showScene(JSON.parse(data.scene));
    if (changed("words")) this.offerTools();
    if (changed("words", "printing")) refill(this.printer, printButtons(this, data.printing));
    for (const tool of this.tools.querySelectorAll("[data-action]"))
      tool.disabled = !data[`can_${tool.dataset.action}`];
    const focus = this.asked ? chart.focus : (data.panel?.name ?? null);
    this.fitWindow();
    if (isNewScene || focus !== chart.focus) this.focusOn(focus);
    else if (changed("panel", "can_edit")) this.tellPanel();
    if (changed("news")) this.announce(data.news);
    if (data.pages && data.answered === this.askedToPrint) {
      this.askedToPrint = null;
      printPages(this.node, data.pages);
    }
    this.node.ariaBusy = String(Boolean(this.asked));
    if (!this.asked) this.node.querySelector(".ghost:not([data-dragging] .ghost)")?.remove();
  }

  showScene(scene) {
    const { view, words } = this.data;
    this.chart.show(scene, { view: View.named(view, scene, scene.opening), words, fills: true });
    this.controls.build();
    this.match();
  }

  ask(action, details = {}) {
    this.asked = `${Date.now()} ${performance.now()}`;
    if (action === "print") this.askedToPrint = this.asked;
    this.node.ariaBusy = "true";
    this.send({ id: this.asked, action, plan: this.data.plan, order: this.chart.focus, ...details });
  }

  // Down to the foot of the window, when the page is scrolled to its top.
  fitWindow() {
    const top = this.node.getBoundingClientRect().top + document.querySelector("[data-testid=stMain]").scrollTop;
    this.node.style.height = `${Math.max(LEAST_BOARD, Math.floor(innerHeight - top - 8))}px`;
  }

  offerTools() {
    const { words } = this.data;
    const step = (action) => iconButton(action, words[action], () => this.ask(action), { "data-action": action });
    const look = { symbol: "play_arrow", class: "primary", title: words.optimise_help, "data-action": "optimise" };
    refill(
      this.tools,
      html("div", { class: "group" }, step("undo"), step("redo")),
      button(words.optimise, () => this.ask("optimise"), look),
    );
    this.search.placeholder = this.search.ariaLabel = words.search;
  }

  announce(news) {
    const dismiss = iconButton("close", this.data.words.close, () => refill(this.news), { class: "square bare" });
    refill(
      this.news,
      news && html("div", { class: news.is_error ? "error" : "" }, html("span", {}, news.text), dismiss),
    );
  }

  // A grip is a bar, with or without its lot. Null closes the panel.
  // A lot that is pinned throughout is taken whole, so that it is unpinned as one, unless the bar is wanted `alone`.
  pick(grip, { reveal = false, alone = false } = {}) {
    const before = this.chart.focus;
    this.wholeLot = Boolean(grip) && (grip.lot || (!alone && this.chart.lotOf(grip.bar).every((bar) => bar.pinned)));
    this.focusOn(grip?.bar.name ?? null);
    if (reveal) this.chart.reveal(grip.bar);
    if (this.chart.focus !== before) this.ask("pick");
    if (!this.node.matches(":focus-within")) this.chart.lanes.focus({ preventScroll: true });
  }

  focusOn(name) {
    const { chart } = this;
    const bar = chart.bars.get(name);
    const losesFocus = this.side.matches(":focus-within");
    if (losesFocus) chart.lanes.focus({ preventScroll: true });
    const scrolled = this.side.querySelector("[data-list].scrolling")?.scrollTop;
    this.listScrolled = scrolled ?? this.listScrolled ?? 0;
    chart.focus = bar?.name ?? null;
    chart.picked = new Set(bar && (this.wholeLot ? chart.lotOf(bar) : [bar]).map((each) => each.name));
    chart.way = new Set(bar && chart.wayOf(bar).map((each) => each.name));
    this.panel = bar && new Panel(this, bar);
    refill(
      this.side,
      this.panel?.nodes ?? (this.found ? resultList(this, this.found) : lateList(this, this.data.late)),
    );
    if (!bar) this.side.querySelector(".scrolling").scrollTop = this.listScrolled;
    this.tellPanel();
    chart.draw();
  }

  tellPanel() {
    const told = this.data.panel;
    this.panel?.show(told?.name === this.chart.focus ? told : null, this.data.can_edit);
  }

  match() {
    const { chart } = this;
    const query = this.search.value.trim();
    const found = query && matching([...chart.bars.values(), ...chart.scene.unplanned], query);
    chart.marked = new Set(found ? found.filter((entry) => !entry.kind).map((bar) => bar.name) : []);
    // A batch is listed once, by the last of its steps that match.
    const listed = found && found.filter((entry) => entry.kind || !chart.marked.has(chart.following.get(entry.name)?.name));
    const isLate = (entry) => !entry.kind && Boolean(chart.lastStepOf(entry).late);
    this.found = listed ? listed.toSorted((a, b) => isLate(b) - isLate(a)) : null;
  }

  find() {
    this.match();
    this.pick(null);
    this.side.querySelector(".scrolling").scrollTop = 0;
  }

  drag({ bar, lot }, down) {
    const { chart } = this;
    if (!this.data.can_edit) return null;
    const isLot = lot || (this.wholeLot && chart.picked.has(bar.name));
    return new Drag(chart, isLot ? chart.lotOf(bar) : [bar], down, (line, x) => {
      this.wholeLot = isLot;
      this.focusOn(bar.name);
      this.ask("move", { lot: isLot, line: chart.scene.lanes[line].number, x });
    });
  }
}
