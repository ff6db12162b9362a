import { bar, button, fixed, fromLog, h, heading, legend, note, percent, plural, put, row, stat, sum, whole } from "./base.js";

const [INNER, LEAF] = [0, 1];
const SURE = 0.8; // a closed row that predicts better than this stands out
const ago = (cycles) => (cycles ? `${plural(cycles, "cycle")} ago` : "now");
const typeset = (words) => words.replace(/(^|\s)-(?=\d)/g, "$1−");
// Never rounded up to certainty, which a KT estimate does not reach.
const chance = (value) => (value > 0.9995 ? ">99.9%" : percent(value, value > 0.99 ? 1 : 0));

// `children` is null for a row whose children Python has not sent.
function unpack([edge, label, outcomes, counts, shared, numbers, standing, children, open], phrases, parent) {
  const [logKt, logWeighted, stop, reach, pOne] = numbers;
  const node = {
    parent, counts, standing, logKt, logWeighted, stop, reach, pOne,
    context: (parent?.context ?? "") + edge,
    level: parent ? parent.level + 1 : 0,
    label: label.map(([cycles, phrase]) => [cycles, typeset(phrases[phrase])]),
    outcomes: outcomes.map((phrase) => typeset(phrases[phrase])),
    shared: shared && { counts: shared.slice(0, 2), bits: shared[2] },
    open: Boolean(open),
  };
  node.children = children && children.map((child) => unpack(child, phrases, node));
  return node;
}

const visible = (node) => [node, ...(node.open ? node.children.flatMap(visible) : [])];
const lineage = (node) => (node ? [...lineage(node.parent), node] : []);
const phrase = ([cycles, words]) => h("span", { class: "ax-phrase" }, h("span", { class: "ax-when" }, ago(cycles)), " ", words, " ");

function bitPicker({ bits, factored }, chosen, onPick) {
  const group = (field) => h("span", { class: "ax-bit-group", role: "group", "aria-label": field }, h("span", {}, field),
    bits.map((bit, index) => [bit, index]).filter(([bit]) => bit.field === field).map(([bit, index], place) =>
      button(place, () => onPick(index), { "aria-pressed": String(index === chosen), "aria-label": bit.name, title: bit.name })));
  return row(h("span", { class: "ax-heading" }, factored ? "Tree for the bit" : "Bit to predict"), group("observation"), group("reward"));
}

function lookBack({ meanBits, meanCycles, byCycles }, overall) {
  const SHOWN = 7;
  const shares = byCycles.length > SHOWN + 1 ? [...byCycles.slice(0, SHOWN), sum(byCycles.slice(SHOWN))] : byCycles;
  const name = (cycles) => (cycles === SHOWN && byCycles.length > SHOWN + 1 ? `${cycles}+` : cycles);
  const mean = (bits, cycles) => `${fixed(bits, 1)} bits, ${fixed(cycles, 2)} cycles`;
  return h("div", { class: "ax-look" },
    h("div", { class: "ax-columns", role: "group", "aria-label": "Share of predictions by the earlier cycles reached" },
      h("span", { class: "ax-note" }, "Its predictions, by the cycles they look back"),
      h("div", {}, shares.map((share, cycles) => h("span", { "data-name": "share" },
        h("small", {}, share > 0 && share < 0.005 ? "<1%" : percent(share)),
        h("i", { style: `height:${(36 * share) / Math.max(...shares)}px` }), h("b", {}, name(cycles)))))),
    stat("mean look-back, this bit", mean(meanBits, meanCycles), "look"),
    stat("over all percept bits", mean(overall.meanBits, overall.meanCycles), "overall"));
}

// A leaf gives its node's KT prediction. Any other row gives what followed, as a frequency.
function forecast(node) {
  const total = sum(node.counts);
  const one = node.standing === LEAF || !total ? node.pOne : node.counts[1] / total;
  const [first, second] = one > 0.5 ? [1, 0] : [0, 1];
  const top = Math.max(one, 1 - one);
  const size = node.standing !== LEAF && top === 1 ? "100%" : chance(top);
  return h("span", { class: top > SURE && !node.open ? "ax-forecast ax-sure" : "ax-forecast" },
    bar(top, first),
    h("b", { "data-name": "chance" }, size),
    h("span", { "data-name": "outcome", title: `otherwise ${node.outcomes[second]}` }, node.outcomes[first]));
}

function rowView(node, selected, onClick) {
  const expandable = node.children === null || node.children.length > 0;
  const kind = node.standing === INNER ? "inner" : node.standing === LEAF ? "rule" : "below";
  const words = node.label.length ? node.label.map(phrase) : node.parent ? "forced bits" : "any context";
  return h("div", {
    class: `ax-line ax-${kind}`, role: "treeitem", "aria-level": node.level + 1, "aria-selected": String(selected),
    "aria-expanded": expandable && String(node.open), tabindex: selected ? 0 : -1, "data-context": node.context, onclick: onClick,
  },
  h("span", { class: "ax-context", style: `--level:${node.level}` },
    h("span", { class: "ax-twist", "aria-hidden": "true" }, expandable ? (node.open ? "▾" : "▸") : "·"),
    h("span", {}, node.standing === LEAF && h("span", { class: "ax-mark", role: "img", "aria-label": "leaf" }), words)),
  h("span", { class: "ax-seen" }, h("span", { "data-name": "seen" }, whole(sum(node.counts))),
    h("span", { class: "ax-shared", title: node.shared ? "shared with other percept bits" : null }, node.shared ? "†" : "")),
  h("span", { class: "ax-stops", "data-name": "stop" }, fixed(node.stop, 2)),
  forecast(node));
}

// A row's whole context: one phrase a cycle, each in the order in which things happened.
function story(node) {
  const cycles = new Map();
  for (const [when, words] of lineage(node).flatMap((step) => step.label)) {
    cycles.set(when, cycles.has(when) ? `${words}, ${cycles.get(when)}` : words);
  }
  return [...cycles].reverse().map(phrase);
}

function details(node, { bits }, bit) {
  const [zeros, ones] = node.shared ? node.shared.counts : node.counts;
  const others = node.shared && node.shared.bits.filter((other) => other !== bit).map((other) => bits[other].name);
  const tally = (value) => [`${node.outcomes[value]} `, h("b", {}, plural(node.counts[value], "time"))];
  const item = (label, value, name) => h("span", {}, label, " ", h("b", { "data-name": name }, value));
  return [
    h("p", {}, node.parent ? story(node) : "In any context "),
    h("p", {}, "→ ", tally(0), "; ", tally(1)),
    h("p", { class: "ax-numbers" },
      item(`depth ${node.context.length}, latest bit first`, node.context || "root", "bits"),
      item("0s and 1s", `${whole(zeros)} and ${whole(ones)}`, "counts"),
      item("KT P(1)", fixed(node.pOne, 4), "estimate"),
      item(["P", h("sub", {}, "kt")], fromLog(node.logKt), "kt"),
      item(["P", h("sub", {}, "w")], fromLog(node.logWeighted), "weighted"),
      item("posterior of getting here", fixed(node.reach), "reach"),
      item("and then of stopping", fixed(node.stop), "stopping")),
    others ? note(`† The same bits also come before ${others.length > 4 ? `${others.length} other percept bits` : others.join(", ")}. `,
      `The node cannot tell which it is predicting, and ${percent(sum(node.counts) / (zeros + ones))} of its counts are from this bit.`) : null,
  ];
}

export function draw(ui) {
  let bit, roots, selected;
  const [header, picker, summary, about] = ["", "", "ax-stack", "ax-details"].map((name) => h("div", { class: name }));
  const tree = h("div", { class: "ax-outline", role: "tree", "aria-label": "Context tree", onkeydown: onKey });

  function restart() {
    const { title, phrases, bits } = ui.data;
    roots = bits.map(({ root }) => unpack(root, phrases, null));
    put(header, heading(title), note(ui.data.summary));
    pick(ui.data.bit);
  }
  function pick(index) {
    const focused = picker.contains(document.activeElement);
    bit = index;
    put(picker, bitPicker(ui.data, bit, pick));
    if (focused) picker.querySelector('[aria-pressed="true"]').focus();
    const { name, look, selected: telling } = ui.data.bits[bit];
    const meaning = (value) => h("span", {}, h("b", { style: `color:var(--ax-c${value})` }, value), ` means ${roots[bit].outcomes[value]}`);
    put(summary, h("p", {}, "Predicting ", h("b", { "data-name": "target" }, name), ": ", meaning(0), "; ", meaning(1)), lookBack(look, ui.data.look));
    ui.say("");
    show(visible(roots[bit]).find((node) => node.context === telling) ?? roots[bit], false);
  }
  function show(node, focus = true) {
    selected = node;
    const top = tree.scrollTop;
    put(tree, visible(roots[bit]).map((each) => rowView(each, each === selected, () => toggle(each)))).scrollTop = top;
    put(about, details(node, ui.data, bit));
    if (focus) tree.querySelector('[aria-selected="true"]').focus();
  }
  async function toggle(node) {
    show(node);
    ui.say("");
    if (node.children === null) {
      if (!ui.live) return ui.say("The rows below this one were pruned from the page. Run this notebook in JupyterLab to open them.");
      const reply = await ui.ask("expand", { bit, context: node.context });
      if (!reply) return;
      node.children = reply.row[7].map((child) => unpack(child, reply.phrases, node));
      node.open = false;
    }
    node.open = !node.open && node.children.length > 0;
    if (lineage(node)[0] === roots[bit]) show(node);
  }
  function onKey(event) {
    const rows = visible(roots[bit]);
    const move = (to) => show(to ?? selected);
    const action = {
      ArrowDown: () => move(rows[rows.indexOf(selected) + 1]),
      ArrowUp: () => move(rows[rows.indexOf(selected) - 1]),
      ArrowRight: () => (selected.open ? move(selected.children[0]) : toggle(selected)),
      ArrowLeft: () => (selected.open ? toggle(selected) : move(selected.parent)),
      Home: () => move(rows[0]),
      End: () => move(rows.at(-1)),
      Enter: () => toggle(selected),
      " ": () => toggle(selected),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }

  put(ui.root, header, picker, summary,
    h("div", {},
      h("div", { class: "ax-line ax-titles", "aria-hidden": "true" },
        h("span", { class: "ax-context" }, "context, reading back in time"), h("span", { class: "ax-seen" }, "seen"),
        h("span", { class: "ax-stops" }, "stop"), h("span", { class: "ax-forecast" }, "what comes next")),
      tree),
    ui.message, about,
    ui.live ? row(button("Refresh", () => ui.ask("refresh", { bit })), note("Redraws an agent that has learnt more."))
      : note("This page holds the rows with the most posterior and data; the rest are pruned. Run this notebook in JupyterLab to open any row, to any depth."),
    legend(
      [h("span", { class: "ax-mark" }), "a leaf of the most probable suffix tree, with its KT prediction; other rows give frequencies"],
      ["▸", "click, or use the arrow keys, to look further back; runs of forced bits are one row"],
      [bar(0.8, 1), "the chance of the likelier outcome, which is named beside it"],
      ["stop", "the posterior that a tree which gets here ends here"],
      ...(ui.data.factored ? [] : [["†", "shared: the node also predicts other percept bits; “seen” counts this bit alone"]])));
  ui.onData(restart);
  restart();
}
