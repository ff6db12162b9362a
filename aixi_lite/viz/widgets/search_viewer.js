import {
  button,
  chart,
  field,
  fixed,
  h,
  heading,
  legend,
  lineKey,
  note,
  pathThrough,
  picture,
  plural,
  put,
  row,
  series,
  stepper,
  svg,
  table,
  whole,
} from "./base.js";
import { nodeMark, treeAt, treePicture } from "./search_tree.js";

const signed = (reward) => (reward > 0 ? `+${reward}` : String(reward).replace("-", "−"));
const named = (name, text) => h("span", { "data-name": name }, text);
const lineage = (node) => (node ? [...lineage(node.parent), node] : []);

function latestRoute({ actions, percepts, moments }, step) {
  const [number, route, inTree, reward] = moments[step];
  const cycles = route.flatMap((key, index) => {
    if (index % 2) return [];
    const [words, paid] = percepts[route[index + 1]];
    return [
      index === inTree && h("i", {}, "rollout:"),
      h(
        "span",
        { class: index < inTree ? "sv-cycle" : "sv-cycle sv-random" },
        h("b", {}, actions[key]),
        ` → ${words}, ${signed(paid)}`,
      ),
    ];
  });
  return [
    heading(`Simulation ${whole(number)}`),
    cycles,
    h("b", {}, "return ", named("return", signed(Number(reward.toPrecision(12))))),
  ];
}

function actionsTables({ actions }, node, narrow) {
  const tried = actions.map((_, action) => node.children.find(({ key }) => key === action));
  const best = Math.max(...tried.map((child) => (child ? child.scaled + child.bonus : Infinity)));
  const headers = ["action", "visits", "estimate", "exact", "scaled", "+ bonus", "= UCB"];
  const rows = tried.map((child, action) => {
    const name = () => [lineKey(series(action)), " ", actions[action]];
    if (!child) return [name, named("visits", "0"), "–", "–", "–", "–", h("b", {}, "▸ untried")];
    const score = child.scaled + child.bonus;
    return [
      name,
      named("visits", whole(child.visits)),
      named("estimate", fixed(child.value, 2)),
      named("exact", child.exact === null ? "–" : fixed(child.exact, 2)),
      named("scaled", fixed(child.scaled)),
      named("bonus", fixed(child.bonus)),
      best - score < 1e-9 ? h("b", {}, `▸ ${fixed(score)}`) : fixed(score),
    ];
  });
  const only = (columns) =>
    table(
      columns.map((i) => headers[i]),
      rows.map((cells) => columns.map((i) => (i ? cells[i] : cells[0]()))),
    );
  return narrow ? [only([0, 1, 2, 3]), only([0, 4, 5, 6])] : only([0, 1, 2, 3, 4, 5, 6]);
}

// The estimates of a decision node's actions so far, on axes that fit the whole search.
function estimatesChart({ nodes, moments }, node, step, width) {
  const lines = nodes.flatMap(([parent, action, exact], id) =>
    parent === node.id ? [{ id, action, exact, points: [] }] : [],
  );
  for (const [number, , , , readings] of moments) {
    for (const [id, , value] of readings)
      lines.find((line) => line.id === id)?.points.push([number, value]);
  }
  const values = lines.flatMap(({ exact, points }) => [
    ...points.map(([, value]) => value),
    ...(exact === null ? [] : [exact]),
  ]);
  if (!values.length) return null;
  const [low, high, now] = [Math.min(...values), Math.max(...values), moments[step][0]];
  const margin = 0.06 * (high - low || 1);
  const {
    node: plot,
    x,
    y,
  } = chart({
    width,
    height: 210,
    x: [0, moments.at(-1)[0]],
    y: [low - margin, high + margin],
    xLabel: "simulations",
    yLabel: "estimated value",
    right: 24,
    wholeX: true,
  });
  for (const { action, exact, points } of lines) {
    const [past, colour] = [points.filter(([number]) => number <= now), `var(--ax-c${action % 6})`];
    if (exact !== null) {
      plot.append(
        svg("path", {
          d: `M${x(0)},${y(exact)}H${width - 18}`,
          style: `stroke:${colour};opacity:0.6`,
        }),
        svg("path", { d: `M${width - 20},${y(exact)}l9,-5v10z`, style: `fill:${colour}` }),
      );
    }
    if (!past.length) continue;
    plot.append(
      svg("path", {
        d: pathThrough(past.map(([number, value]) => [x(number), y(value)])),
        style: series(action),
      }),
      svg("circle", {
        cx: x(past.at(-1)[0]),
        cy: y(past.at(-1)[1]),
        r: 3.5,
        style: `fill:${colour}`,
      }),
    );
  }
  return plot;
}

function settingsForm(ui) {
  const inputs = Object.keys(ui.data.settings).map((name) =>
    h("input", {
      name,
      class: "sv-setting",
      inputmode: "decimal",
      onkeydown: ({ key }) => key === "Enter" && search(),
    }),
  );
  const fillIn = () =>
    inputs.forEach((input) => {
      input.value = ui.data.settings[input.name];
    });
  const typed = ({ value }) =>
    value.trim() && Number.isFinite(Number(value)) ? Number(value) : value;
  const submit = button("Search again", search);
  async function search() {
    put(submit, "Searching…");
    await ui.ask("search", Object.fromEntries(inputs.map((input) => [input.name, typed(input)])));
    put(submit, "Search again");
  }
  fillIn();
  ui.onData(fillIn);
  return h(
    "div",
    { class: "ax-row" },
    inputs.map((input) => field(input.name === "c" ? "C" : input.name, input)),
    submit,
  );
}

export function draw(ui) {
  let focus = 0;
  const [title, route, view, numbers, notes] = [
    heading(),
    row(),
    h("div"),
    h("div", { class: "ax-stack" }),
    note(),
  ];
  const [crumbs, steps] = [row(), stepper(ui, "simulation", () => show(), 800)];

  function nameOf(node) {
    if (!node.parent) return "root";
    if (node.chance) return ui.data.actions[node.key];
    const [words, reward] = ui.data.percepts[node.key];
    return `${words}, ${signed(reward)}`;
  }
  function pick(node) {
    focus = node.id;
    show();
    crumbs.querySelector("[aria-pressed=true]").focus({ preventScroll: true });
  }
  const cycleName = (node) => (node.parent ? `${nameOf(node.parent)} → ${nameOf(node)}` : "root");

  function show() {
    const { data } = ui;
    const tree = treeAt(data, steps.step);
    const top = lineage(tree[focus]).findLast((node) => node.visits && !node.chance);
    const deepest = Math.max(
      ...tree.filter((node) => lineage(node).includes(top)).map(({ depth }) => depth),
    );
    const below = top.children
      .flatMap(({ children }) => children)
      .sort((a, b) => b.visits - a.visits);
    const menu = h(
      "select",
      { "aria-label": "Open a node", onchange: () => pick(below[menu.selectedIndex - 1]) },
      h("option", {}, "open a node below…"),
      below.map((node) => h("option", {}, `${cycleName(node)} (${whole(node.visits)})`)),
    );
    put(route, latestRoute(data, steps.step));
    put(
      view,
      treePicture(top, {
        width: ui.width(),
        levels: deepest - top.depth + 0.6,
        nameOf,
        onPick: pick,
      }),
    );
    put(
      crumbs,
      lineage(top)
        .filter(({ chance }) => !chance)
        .map((node) =>
          button(cycleName(node), () => pick(node), { "aria-pressed": String(node === top) }),
        ),
      below.length > 0 && menu,
      h(
        "span",
        { class: "ax-note" },
        `${plural(top.visits, "visit")}, ${plural(data.settings.horizon - top.depth / 2, "cycle")} to go`,
      ),
    );
    put(
      numbers,
      actionsTables(data, top, ui.width() < 520),
      estimatesChart(data, top, steps.step, ui.width()),
    );
  }
  function load() {
    const { title: domain, settings, moments } = ui.data;
    focus = 0;
    put(
      title,
      `ρUCT${domain && ` in ${domain}`}: horizon ${settings.horizon}, C = ${Number(settings.c.toPrecision(3))}`,
    );
    put(notes, ui.data.notes.join(" "));
    steps.reset(
      moments.length - 1,
      moments.length - 1,
      moments.map(([number]) => number),
    );
  }

  route.classList.add("sv-route");
  const markKey = (chance) => picture(14, 14, "", nodeMark(chance, 7, 7, 5.5));
  put(
    ui.root,
    title,
    ui.live && settingsForm(ui),
    ui.message,
    steps.node,
    view,
    route,
    crumbs,
    numbers,
    notes,
    !ui.live && ui.liveOnly("search with other settings"),
    legend(
      [markKey(false), "decision node, with its visits; click to open"],
      [markKey(true), "chance node"],
      [lineKey("stroke:var(--ax-c1);stroke-width:5"), "the latest path, through filled nodes"],
      [lineKey("stroke:var(--ax-c1);stroke-width:2;stroke-dasharray:4 3"), "its random rollout"],
      ["scaled", "estimate ÷ (cycles to go × reward range)"],
      ["bonus", "C √(ln node's visits ÷ action's visits)"],
      ["▸", "tried next"],
      ["◀", "exact value, by expectimax"],
    ),
  );
  ui.onData(load);
  ui.onResize(show);
  load();
}
