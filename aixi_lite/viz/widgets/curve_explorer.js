import {
  chart,
  field,
  fixed,
  h,
  legend,
  lineKey,
  note,
  pathThrough,
  picture,
  put,
  range,
  row,
  scale,
  select,
  series,
  sum,
  svg,
  table,
  whole,
} from "./base.js";

const SCALES = [
  "raw: reward per cycle",
  "normalised: 1 is the optimum",
  "normalised: 0 is random play",
];
const LEVELS = {
  best: "stroke:var(--ax-ink);stroke-dasharray:6 4",
  random: "stroke:var(--ax-muted);stroke-width:2;stroke-dasharray:1 4",
};
const MARKERS = ["M-4,-4h8v8h-8z", "M0,-5l5,9h-10z", "M0,-5l5,5l-5,5l-5,-5z", "M0,5l5,-9h-10z"];
const HEIGHT = 340;

const distinct = (numbers) => [...new Set(numbers)].sort((a, b) => a - b);
const brief = (count) =>
  count >= 1e6 ? `${count / 1e6}M` : count >= 1e3 ? `${count / 1e3}k` : String(count);
const marker = (index, x, y) =>
  svg("path", {
    d: MARKERS[index % MARKERS.length],
    transform: `translate(${x} ${y})`,
    style: `fill:var(--ax-c${index % 6})`,
  });
const curveKey = (index) =>
  picture(34, 12, "", svg("path", { d: "M0,6H34", style: series(index) }), marker(index, 17, 6));
const publishedMark = (cx, cy) => svg("circle", { cx, cy, r: 4.5, class: "ce-published" });

// Turns a domain's rewards into the chosen scale, or is null where there is nothing to scale by.
function scalerOf({ best, random }, kind) {
  const floor = kind === 2 ? random : 0;
  if (kind === 0) return (reward) => reward;
  return best === null || best <= floor ? null : (reward) => (reward - floor) / (best - floor);
}

// The mean over seeds at each checkpoint. `student` is Python's width of a 95% interval.
function meansOf(runs, student) {
  return distinct(runs.map(({ cycles }) => cycles)).map((cycles) => {
    const values = runs.filter((run) => run.cycles === cycles).map(({ value }) => value);
    const [count, mean] = [values.length, sum(values) / values.length];
    const error = Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / (count - 1) / count);
    return { cycles, count, mean, margin: count > 1 ? student[count - 2] * error : null };
  });
}

function curvesChart({ curves, published, levels, floor, eachSeed }, width, yLabel) {
  const points = [
    ...curves.flatMap(({ means }) => means.map(({ cycles, mean }) => [cycles, mean])),
    ...published,
  ];
  if (!points.length) return note("There is nothing to draw for this choice.");
  const heights = [...points.map(([, value]) => value), ...Object.values(levels)];
  const [lowest, high] = [Math.min(...heights), Math.max(...heights)];
  const low = floor !== null && floor < high ? Math.max(floor, lowest) : lowest;
  const pad = 0.05 * (high - low || 1);
  const decades = points.map(([cycles]) => Math.log10(Math.max(1, cycles)));
  const [first, last] = [Math.floor(Math.min(...decades)), Math.max(...decades) + 0.1];
  // The base's axis is linear, so it gets a range with no whole tick, and the decades go on here.
  const { node, y } = chart({
    width,
    height: HEIGHT,
    x: [0.1, 0.9],
    wholeX: true,
    y: [low - pad, high + pad],
    xLabel: "experience (cycles)",
    yLabel,
  });
  const across = scale(first - 0.1, last, 44, width - 14);
  const x = (cycles) => across(Math.log10(Math.max(1, cycles)));
  const [top, bottom] = [y(high + pad), y(low - pad)];
  const inside = svg("svg", {
    y: top,
    width,
    height: bottom - top,
    viewBox: `0 ${top} ${width} ${bottom - top}`,
    style: "overflow:hidden",
  });
  const line = (pairs) => pathThrough(pairs.map(([cycles, value]) => [x(cycles), y(value)]));
  for (const cycles of range(Math.floor(last) - first + 1).map(
    (decade) => 10 ** (first + decade),
  )) {
    node.append(
      svg("line", { class: "ax-grid", x1: x(cycles), x2: x(cycles), y1: top, y2: bottom }),
      svg(
        "text",
        { class: "ax-tick", x: x(cycles), y: bottom + 16, "text-anchor": "middle" },
        brief(cycles),
      ),
    );
  }
  for (const [name, level] of Object.entries(levels))
    inside.append(svg("path", { d: `M44,${y(level)}H${width - 14}`, style: LEVELS[name] }));
  for (const { look, runs, means } of curves) {
    const edge = (side) =>
      means
        .filter(({ margin }) => margin !== null)
        .map(({ cycles, mean, margin }) => [cycles, mean + side * margin]);
    const colour = `var(--ax-c${look % 6})`;
    if (edge(1).length)
      inside.prepend(
        svg("path", {
          d: line([...edge(1), ...edge(-1).reverse()]),
          style: `fill:${colour};opacity:0.15`,
        }),
      );
    for (const seed of eachSeed ? distinct(runs.map((run) => run.seed)) : []) {
      const own = runs.filter((run) => run.seed === seed).sort((a, b) => a.cycles - b.cycles);
      inside.append(
        svg("path", {
          class: "ce-seed",
          d: line(own.map(({ cycles, value }) => [cycles, value])),
          stroke: colour,
        }),
      );
    }
    if (means.length)
      inside.append(
        svg("path", {
          d: line(means.map(({ cycles, mean }) => [cycles, mean])),
          style: series(look),
        }),
      );
    inside.append(...means.map(({ cycles, mean }) => marker(look, x(cycles), y(mean))));
  }
  inside.append(...published.map(([cycles, value]) => publishedMark(x(cycles), y(value))));
  node.append(inside);
  return [
    node,
    low > lowest && note(`Points below ${fixed(low, 2)} are off the chart; the table has them.`),
  ];
}

function numbersTable(curves) {
  const checkpoints = distinct(curves.flatMap(({ means }) => means.map(({ cycles }) => cycles)));
  return table(
    ["cycles", ...curves.map(({ name }) => name)],
    checkpoints.map((cycles) => [
      whole(cycles),
      ...curves.map(({ means }) => {
        const point = means.find((each) => each.cycles === cycles);
        return point
          ? h(
              "span",
              { "data-name": "mean" },
              fixed(point.mean),
              point.margin !== null && ` ± ${fixed(point.margin)}`,
            )
          : "";
      }),
    ]),
  );
}

export function draw(ui) {
  const { domains, presets, student, notes } = ui.data;
  if (!domains.length) return put(ui.root, note(notes.join(" ")));
  const opening = domains.findIndex(({ name }) => name === ui.data.open);
  const overview = opening < 0 && domains.length > 1;
  const state = {
    domain: overview ? domains.length : Math.max(0, opening),
    preset: presets.length,
    scale: overview ? 1 : 0,
    measure: 0,
  };
  const leftOut = new Set();
  const tick = (checked) => h("input", { type: "checkbox", checked, onchange: show });
  const [eachSeed, journal, zoom] = [tick(false), tick(true), tick(false)];
  const [seedBoxes, view, numbers, key] = [row(), h("div"), h("div"), h("div")];
  const menu = (label, name, options) =>
    select(label, options, state[name], (index) => change(name, index));
  const lengths = distinct(domains.flatMap(({ evalCycles }) => evalCycles));
  const menus = {
    domain: menu("domain", "domain", [...domains.map(({ title }) => title), "all domains"]),
    preset: menu("preset", "preset", [...presets, "all presets"]),
    scale: menu("scale", "scale", SCALES),
    measure: menu("measure", "measure", [
      "low-noise estimate",
      `raw mean of ${lengths.map(whole).join(" or ")} cycles`,
    ]),
  };
  const chosenDomains = () => (domains[state.domain] ? [domains[state.domain]] : domains);
  const chosenPresets = () => (state.preset < presets.length ? [presets[state.preset]] : presets);

  function change(name, index) {
    state[name] = index;
    // Several domains share axes only when normalised, and are told apart only within one preset.
    const several = chosenDomains().length > 1;
    if (several)
      Object.assign(state, { scale: state.scale || 1, preset: state.preset % presets.length });
    for (const [each, control] of Object.entries(menus))
      control.lastChild.selectedIndex = state[each];
    menus.scale.lastChild.firstChild.disabled =
      menus.preset.lastChild.lastChild.disabled =
      journal.disabled =
        several;
    const rows = chosenDomains().flatMap((domain) =>
      chosenPresets().flatMap((preset) => domain.rows[preset] ?? []),
    );
    put(
      seedBoxes,
      h("span", { class: "ax-note" }, "seeds"),
      distinct(rows.map(([seed]) => seed)).map((seed) =>
        field(
          seed,
          h("input", {
            type: "checkbox",
            "aria-label": `seed ${seed}`,
            checked: !leftOut.has(seed),
            onchange: () => toggle(seed),
          }),
        ),
      ),
    );
    show();
  }
  function toggle(seed) {
    if (!leftOut.delete(seed)) leftOut.add(seed);
    show();
  }

  function show() {
    const one = chosenDomains().length === 1 ? chosenDomains()[0] : null;
    const [curves, remarks] = [[], []];
    for (const domain of chosenDomains()) {
      const scaler = scalerOf(domain, state.scale);
      if (!scaler) remarks.push(`${domain.title} has no positive best reward to normalise by.`);
      else if (!domain.exact)
        remarks.push(
          `${domain.title} has no known optimum or low-noise estimate: its raw means are shown${state.scale ? ", and 1 is our best shipped mean" : ""}.`,
        );
      for (const preset of scaler ? chosenPresets() : []) {
        if (!domain.rows[preset]) remarks.push(`${domain.title} has no results for “${preset}”.`);
        const runs = (domain.rows[preset] ?? [])
          .filter(([seed]) => !leftOut.has(seed))
          .map(([seed, cycles, raw, estimate]) => ({
            seed,
            cycles,
            value: scaler(state.measure ? raw : (estimate ?? raw)),
          }));
        const look = one ? presets.indexOf(preset) : domains.indexOf(domain);
        if (runs.length)
          curves.push({
            name: one ? preset : domain.title,
            look,
            runs,
            means: meansOf(runs, student),
          });
      }
    }
    const scaler = one && scalerOf(one, state.scale);
    const levels = one ? {} : { best: 1 };
    if (scaler && one.exact) levels.best = scaler(one.best);
    if (scaler && one.random !== null) levels.random = scaler(one.random);
    const published =
      scaler && journal.checked
        ? one.published.map(([cycles, reward]) => [cycles, scaler(reward)])
        : [];
    let floor = state.scale === 1 ? 0 : null;
    if (zoom.checked)
      floor = !one
        ? 0.7
        : scaler && one.best !== null
          ? scaler(one.best - 0.5 * Math.abs(one.best))
          : null;
    put(
      view,
      curvesChart(
        { curves, published, levels, floor, eachSeed: eachSeed.checked },
        ui.width(),
        state.scale ? "normalised reward" : "reward per cycle",
      ),
      note(remarks.join(" ")),
    );
    put(numbers, numbersTable(curves));
    put(
      key,
      legend(
        ...curves.map(({ name, look }) => [curveKey(look), name]),
        ["shading", "95% interval over the seeds"],
        ...Object.entries(levels).map(([name, level]) => [
          lineKey(LEVELS[name]),
          h(
            "span",
            { "data-name": name },
            `${name === "best" ? "optimum" : "random play"} ${fixed(level)}`,
          ),
        ]),
        ...(published.length
          ? [
              [
                picture(12, 12, "", publishedMark(6, 6)),
                `published (journal version, 2011, one run)${one.difference ? `; ${one.difference}` : ""}`,
              ],
            ]
          : []),
      ),
    );
  }

  put(
    ui.root,
    row(Object.values(menus)),
    h(
      "div",
      { class: "ax-row ce-ticks" },
      seedBoxes,
      field("each seed's curve", eachSeed),
      field("published", journal),
      field("zoom to the top", zoom),
    ),
    view,
    key,
    h("details", {}, h("summary", {}, "The numbers"), numbers),
    notes.length > 0 && note(notes.join(" ")),
  );
  ui.onResize(show);
  change("domain", state.domain);
}
