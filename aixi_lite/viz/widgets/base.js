// What every widget's script shares. Text reaches the page only as text nodes.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  return put(node, children);
}

// Replaces a node's children. Arrays are flattened; null and false are left out.
export function put(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return node;
}

export const h = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// A drawing whose units are screen pixels, so that its text keeps its size on a phone.
export const picture = (width, height, label, ...children) =>
  svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label }, children);

export const range = (count) => Array.from({ length: count }, (_, index) => index);
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const scale = (from0, from1, to0, to1) => (value) =>
  to0 + ((value - from0) / (from1 - from0 || 1)) * (to1 - to0);

export const fixed = (value, digits = 3) => value.toFixed(digits).replace("-", "−");
export const percent = (value, digits = 0) => `${(100 * value).toFixed(digits)}%`;
export const whole = (value) => value.toLocaleString("en-US");
export const plural = (count, noun, nouns = `${noun}s`) => `${whole(count)} ${count === 1 ? noun : nouns}`;

// A probability from its natural log, to three digits, however small: 0.0625 or 3.91e−412.
export function fromLog(log) {
  if (log > Math.log(0.001)) return String(Number(Math.exp(log).toPrecision(3)));
  const power = Math.floor(log / Math.LN10);
  const [digits, carry] = Math.exp(log - power * Math.LN10).toExponential(2).split("e");
  return `${digits}e−${-power - Number(carry)}`;
}

// Round numbers from low to high, about `count` of them.
export function ticks(low, high, count = 5) {
  const rough = (high - low || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step - 1e-9);
  return range(Math.floor(high / step + 1e-9) - first + 1).map((i) => Number(((first + i) * step).toPrecision(12)));
}

// Axes with a grid. Returns the picture to append to, and the scales from data to pixels.
export function chart({ width, height, x, y, xLabel, yLabel, label, left = 44, right = 14, wholeX = false }) {
  const [top, bottom] = [24, height - 38];
  const [toX, toY] = [scale(...x, left, width - right), scale(...y, bottom, top)];
  const xTicks = ticks(...x, width / 90).filter((tick) => !wholeX || Number.isInteger(tick));
  const tickText = (tick) => whole(tick).replace("-", "−");
  const node = picture(width, height, label ?? `${yLabel} against ${xLabel}`,
    ticks(...y, height / 55).map((tick) => [
      svg("line", { class: "ax-grid", x1: left, x2: width - right, y1: toY(tick), y2: toY(tick) }),
      svg("text", { class: "ax-tick", x: left - 6, y: toY(tick) + 4, "text-anchor": "end" }, tickText(tick)),
    ]),
    xTicks.map((tick) =>
      svg("text", { class: "ax-tick", x: toX(tick), y: bottom + 16, "text-anchor": "middle" }, tickText(tick))),
    svg("line", { class: "ax-axis", x1: left, x2: width - right, y1: bottom, y2: bottom }),
    svg("text", { class: "ax-tick", x: (left + width - right) / 2, y: height - 4, "text-anchor": "middle" }, xLabel),
    svg("text", { class: "ax-tick", x: 0, y: 12 }, yLabel));
  return { node, x: toX, y: toY };
}

export const pathThrough = (points) => `M${points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L")}`;

// The style of the i-th line of a chart: its own colour and its own dashes.
export const series = (i) =>
  `fill:none;stroke-width:2.2;stroke:var(--ax-c${i % 6});stroke-dasharray:${["none", "7 3", "2 3", "9 3 2 3", "13 4"][i % 5]}`;
export const lineKey = (style) => picture(28, 10, "", svg("path", { d: "M0,5H28", style }));

export const button = (label, onclick, attributes) => h("button", { type: "button", onclick, ...attributes }, label);
export const field = (label, control) => h("label", { class: "ax-field" }, h("span", {}, label), control);
export const row = (...children) => h("div", { class: "ax-row" }, children);
export const note = (...children) => h("p", { class: "ax-note" }, children);
export const heading = (...children) => h("div", { class: "ax-heading" }, children);
export const stat = (label, value, name) =>
  h("div", { class: "ax-stat" }, h("span", {}, label), h("b", { "data-name": name }, value));
export const bar = (share, colour = 0) =>
  h("span", { class: "ax-bar" }, h("i", { style: `width:${100 * share}%;background:var(--ax-c${colour})` }));

// Items are [key, meaning]; a key is text or a small drawing.
export const legend = (...items) =>
  h("div", { class: "ax-legend" }, items.map(([key, meaning]) => h("span", {}, h("b", {}, key), " ", meaning)));

export const table = (headers, rows) =>
  h("div", { class: "ax-scroll" }, h("table", {},
    h("thead", {}, h("tr", {}, headers.map((header) => h("th", { scope: "col" }, header)))),
    h("tbody", {}, rows.map((cells) => h("tr", {}, cells.map((cell) => h("td", {}, cell)))))));

// A labelled menu. `onPick` gets the index of the option.
export function select(label, options, chosen, onPick) {
  const menu = h("select", { "aria-label": label, onchange: () => onPick(menu.selectedIndex) },
    options.map((option, index) => h("option", { selected: index === chosen }, option)));
  return field(label, menu);
}

// Back, play, forward and a slider over 0 to `last`. `onStep` gets each new step.
export function stepper(ui, label, onStep, delay = 600) {
  let [timer, shown] = [null, null];
  const slider = h("input", { type: "range", min: 0, max: 0, "aria-label": label, oninput: () => jump(slider.valueAsNumber) });
  const count = h("span", { class: "ax-count" });
  const play = button("Play", () => (timer ? pause() : start()), { class: "ax-play" });
  const last = () => Number(slider.max);

  function show(step) {
    slider.value = step;
    const name = (index) => whole(shown?.[index] ?? index);
    put(count, `${label} ${name(slider.valueAsNumber)} of ${name(last())}`);
    slider.setAttribute("aria-valuetext", count.textContent);
    onStep(slider.valueAsNumber);
  }
  function pause() {
    timer = clearInterval(timer);
    put(play, "Play");
  }
  function jump(step) {
    pause();
    show(step);
  }
  function start() {
    if (slider.valueAsNumber === last()) show(0);
    put(play, "Pause");
    // A long run plays faster, to end within half a minute or so.
    timer = setInterval(() => {
      show(slider.valueAsNumber + 1);
      if (slider.valueAsNumber === last()) pause();
    }, Math.max(40, Math.min(delay, 30000 / last())));
  }

  ui.onClose(pause);
  const node = h("div", { class: "ax-row ax-stepper" },
    button("‹", () => jump(slider.valueAsNumber - 1), { "aria-label": "Step back" }), play,
    button("›", () => jump(slider.valueAsNumber + 1), { "aria-label": "Step forward" }), slider, count);
  return {
    node,
    get step() { return slider.valueAsNumber; },
    go: jump,
    // `numbers` is what to call each step, if not its index.
    reset(newLast, step = 0, numbers = null) {
      shown = numbers;
      slider.max = newLast;
      jump(step);
    },
  };
}

// Builds the `ui` that a widget's `draw` works with. `model` is null on a page with no kernel.
export function mount({ model, el, data }, draw) {
  const root = h("div", { class: "ax-body" });
  const message = h("p", { class: "ax-message", role: "alert" });
  // JupyterLab would take the keys for its own shortcuts.
  const frame = h("div", { class: "ax-widget", "data-lm-suppress-shortcuts": "true" }, root, message);
  const [onData, onResize, onClose, waiting] = [[], [], [], new Map()];
  const ui = {
    root,
    message,
    live: Boolean(model),
    data: data ?? JSON.parse(model.get("data")),
    width: () => root.clientWidth || 640,
    say: (text) => put(message, text || null),
    onData: (listener) => onData.push(listener),
    onResize: (listener) => onResize.push(listener),
    onClose: (listener) => onClose.push(listener),
    liveOnly: (what, ...controls) => (model ? row(controls) : note(`Run this notebook in JupyterLab to ${what}.`)),
    // Resolves to Python's result, or to undefined when Python refused and its reason is shown.
    ask: (name, args = {}) => new Promise((resolve) => {
      const id = Math.random().toString(36);
      waiting.set(id, resolve);
      model.send({ id, ask: name, args });
    }),
  };

  function receive({ id, result, error }) {
    if (!waiting.has(id)) return;
    ui.say(error);
    waiting.get(id)(result);
    waiting.delete(id);
  }
  function refresh() {
    ui.data = JSON.parse(model.get("data"));
    onData.forEach((listener) => listener());
  }
  model?.on("msg:custom", receive);
  model?.on("change:data", refresh);

  el.append(frame);
  let width = ui.width();
  draw(ui);
  const observer = new ResizeObserver(() => requestAnimationFrame(() => {
    if (width === ui.width()) return;
    width = ui.width();
    onResize.forEach((listener) => listener());
  }));
  observer.observe(root);

  return () => {
    observer.disconnect();
    model?.off("msg:custom", receive);
    model?.off("change:data", refresh);
    onClose.forEach((listener) => listener());
  };
}

export function mountOnPage(script, data, draw) {
  const el = script.parentElement;
  mount({ model: null, el, data }, draw);
  el.querySelector(":scope > pre").remove();
}
