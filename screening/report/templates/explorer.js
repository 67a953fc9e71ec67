"use strict";
// Every loss is linear in the prevalence, in the odds of the threshold and in each price.

const FILLS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442"];
const UNTESTED = ["#f4f4f4", "#b9b9b9"]; // treating nobody, and everybody
const TIE = 1e-9;
const NONE = "No strategy qualifies";

const odds = (p) => p / (1 - p);
const logit = (p) => Math.log(odds(p));
const expit = (x) => 1 / (1 + Math.exp(-x));
const mixed = (p, [diseased, healthy]) => p * diseased + (1 - p) * healthy;
const rounded = (x, digits) => x.toLocaleString("en", { maximumSignificantDigits: digits });

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children); // strings go in as text, never as markup
  return made;
}

/** Each strategy's cost and price by true status, at these amounts. Harm is a cost but not a price. */
function priced(model, amounts) {
  return model.strategies.map((strategy) => {
    const sum = (uses) => [1, 2].map((status) => uses.reduce((total, use) => total + amounts[use[0]] * use[status], 0));
    const paid = strategy.uses.filter(([item]) => model.items[item].kind !== "harm");
    return { ...strategy, cost: sum(strategy.uses), price: sum(paid) };
  });
}

function totalLoss(model, strategy, p, t) {
  const extraHarm = model.threshold === null ? 0 : model.benefit * (odds(t) - odds(model.threshold));
  return mixed(p, strategy.loss) + mixed(p, strategy.cost) + (1 - p) * strategy.alarms * extraHarm;
}

const affordable = (model, strategy, p) => model.budget === null || mixed(p, strategy.price) <= model.budget * (1 + TIE);

const lacksTest = (model, strategy) => model.needsTest && !strategy.tests.some(Boolean);

/** Whether the posterior means meet the targets. An undefined predictive value is NaN, which meets no target. */
function onTarget(model, strategy, p) {
  if (!model.targets) return true;
  if (lacksTest(model, strategy)) return false;
  const [sensitivity, specificity] = strategy.accuracy;
  const ppv = (p * sensitivity) / mixed(p, [sensitivity, 1 - specificity]);
  const npv = ((1 - p) * specificity) / mixed(p, [1 - sensitivity, specificity]);
  const measures = { sensitivity, specificity, ppv, npv };
  return Object.entries(model.targets).every(([name, least]) => measures[name] >= least - 1e-12);
}

const allowed = (model, strategies, p) => strategies.filter((one) => affordable(model, one, p) && onTarget(model, one, p));

/** Orders by total loss. Ties go to a fixed strategy, then to fewer tests, then to the published order. */
function compare(a, b, p) {
  if (Math.abs(a.total - b.total) > TIE * Math.max(Math.abs(a.total), Math.abs(b.total))) return a.total - b.total;
  const extraTests = mixed(p, a.strategy.tests) - mixed(p, b.strategy.tests);
  return a.strategy.tree - b.strategy.tree || (Math.abs(extraTests) > TIE ? extraTests : 0);
}

function ranked(model, strategies, p, t) {
  const rows = strategies.map((strategy) => ({ strategy, total: totalLoss(model, strategy, p, t) }));
  return rows.sort((a, b) => compare(a, b, p));
}

/** Ten rows, in their order. Those that miss the targets crowd out neither the others nor the user's own. */
function shortlist(model, strategies, p, t) {
  const rows = ranked(model, strategies, p, t), leader = best(model, allowed(model, strategies, p), p, t);
  const precedence = ({ strategy }) => (strategy.own || strategy === leader ? 0 : onTarget(model, strategy, p) ? 1 : 2);
  const kept = [...rows].sort((a, b) => precedence(a) - precedence(b)).filter((row, i) => i < 10 || !precedence(row));
  return rows.filter((row) => kept.includes(row));
}

function verdict(model, leader) {
  const limits = model.budget === null ? "the targets" : "the targets within the budget";
  if (!leader) return `no strategy here meets ${limits}.`;
  if (!model.targets) return `the best is: ${leader.name}`;
  const which = `the ${model.needsTest ? "cheapest" : "best"} that meets ${limits}`;
  if (!model.assurance) return `${which} is: ${leader.name}`;
  const assurance = `${rounded(100 * model.assurance, 6)}%`;
  return `${which} on average is: ${leader.name}. That ignores the assurance of ${assurance}, so it may differ from the advice.`;
}

/** The best of these strategies; undefined if there is none. */
function best(model, strategies, p, t) {
  let leader = null;
  for (const strategy of strategies) {
    const row = { strategy, total: totalLoss(model, strategy, p, t) };
    if (!leader || compare(row, leader, p) < 0) leader = row;
  }
  return leader?.strategy;
}

/** A logit scale that reaches well past the published value on both sides. */
function scaleAround(value) {
  const centre = logit(value || 0.001);
  const [low, high] = [Math.min(centre - 3, -4.8), Math.max(centre + 3, centre < -5 ? 0.2 : 4.8)];
  const ticks = [1e-8, 1e-6, 1e-4, 0.01, 0.1, 0.5, 0.9, 0.99, 0.9999].filter((p) => low < logit(p) && logit(p) < high);
  const place = (p) => Math.min(Math.max((logit(p) - low) / (high - low), 0), 1);
  return { ticks, place, value: (share) => expit(low + share * (high - low)) };
}

/** The cell of a region that lies farthest from its border. */
function innermostCell(grid, name) {
  const depth = grid.map((column) => column.map((cell) => (cell === name ? Infinity : 0)));
  const cells = grid.flatMap((column, x) => column.flatMap((cell, y) => (cell === name ? [[x, y]] : [])));
  for (const step of [-1, 1]) {
    for (const [x, y] of cells) depth[x][y] = Math.min(depth[x][y], 1 + (depth[x + step]?.[y] ?? 0), 1 + (depth[x][y + step] ?? 0));
    cells.reverse();
  }
  const most = cells.reduce((deepest, [x, y]) => Math.max(deepest, depth[x][y]), 0);
  const deepest = cells.filter(([x, y]) => depth[x][y] === most);
  return deepest[deepest.length >> 1];
}

class StrategyMap {
  static AREA = { left: 62, top: 8, width: 310, height: 222 };

  constructor(root, model, scales, onPick) {
    Object.assign(this, { model, scales, colours: new Map(model.untested.map((name, i) => [name, UNTESTED[i]])), legend: root.querySelector(".legend") });
    const canvas = Object.assign(root.querySelector("canvas"), { width: 760, height: 540 });
    this.pen = canvas.getContext("2d", { willReadFrequently: true });
    this.pen.scale(2, 2);
    canvas.addEventListener("click", ({ offsetX, offsetY }) => {
      const { left, top, width, height } = StrategyMap.AREA;
      const [x, y] = [offsetX, offsetY].map((offset) => (offset * 380) / canvas.clientWidth);
      onPick(scales.prevalence.value((x - left) / width), scales.threshold.value(1 - (y - top) / height));
    });
  }

  colour(name) {
    if (name === NONE) return "#555555";
    const n = this.colours.size - 2;
    if (!this.colours.has(name)) this.colours.set(name, FILLS[n % 7] + ["", "77", "33"][Math.floor(n / 7) % 3]);
    return this.colours.get(name);
  }

  paint(strategies) {
    const { pen, scales } = this, { left, top, width, height } = StrategyMap.AREA, areas = new Map();
    const steps = (length, scale) => Array.from({ length: length / 2 }, (_, i) => scale.value((2 * i + 1) / length));
    const thresholds = steps(height, scales.threshold).reverse();
    const grid = steps(width, scales.prevalence).map((p) => {
      const candidates = allowed(this.model, strategies, p);
      return thresholds.map((t) => best(this.model, candidates, p, t)?.name ?? NONE);
    });
    for (const name of grid.flat()) areas.set(name, (areas.get(name) ?? 0) + 1);
    const seen = [...areas.keys()].sort((a, b) => areas.get(b) - areas.get(a));
    seen.forEach((name) => this.colour(name)); // the largest regions get the strongest colours
    pen.clearRect(0, 0, 380, 270);
    grid.forEach((column, x) => column.forEach((name, y) => {
      const [wide, tall] = [grid[x + 1]?.[y], column[y + 1]].map((next) => (next === name ? 2 : 1)); // leaves borders
      pen.fillStyle = this.colour(name);
      pen.fillRect(left + 2 * x, top + 2 * y, wide, tall);
    }));
    seen.forEach((name, i) => this.number(i + 1, innermostCell(grid, name)));
    Object.assign(pen, { fillStyle: "#1a1a1a", font: "11px sans-serif", textBaseline: "middle", textAlign: "right" });
    const label = (p) => `${rounded(100 * p, 4)}%`;
    for (const t of scales.threshold.ticks) pen.fillText(label(t), left - 3, top + height * (1 - scales.threshold.place(t)), 44);
    pen.textAlign = "center";
    for (const p of scales.prevalence.ticks) pen.fillText(label(p), left + width * scales.prevalence.place(p), top + height + 10);
    pen.fillText("Prevalence", left + width / 2, top + height + 28);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText(this.model.thresholdName, -top - height / 2, 8, height);
    pen.restore();
    this.picture = pen.getImageData(0, 0, 760, 540);
    const swatch = (name) => element("span", { style: `background: ${this.colour(name)}` });
    this.legend.replaceChildren(...seen.map((name, i) => element("li", {}, swatch(name), element("b", {}, `${i + 1} `), name)));
  }

  /** Marks a region with its number in the legend, for those who cannot tell the colours apart. */
  number(n, [x, y]) {
    const { pen } = this, { left, top, width, height } = StrategyMap.AREA;
    const inside = (place, length) => Math.min(Math.max(2 * place + 1, 6), length - 6);
    const at = [left + inside(x, width), top + inside(y, height)];
    Object.assign(pen, { fillStyle: "#1a1a1a", strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
    Object.assign(pen, { font: "bold 11px sans-serif", textBaseline: "middle", textAlign: "center" });
    pen.strokeText(n, ...at);
    pen.fillText(n, ...at);
  }

  mark(p, t) {
    const { pen, scales } = this, { left, top, width, height } = StrategyMap.AREA;
    pen.putImageData(this.picture, 0, 0);
    pen.beginPath();
    pen.arc(left + width * scales.prevalence.place(p), top + height * (1 - scales.threshold.place(t)), 5, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: "#1a1a1a", strokeStyle: "#fff", lineWidth: 2 });
    pen.fill();
    pen.stroke();
  }
}

function explore(root) {
  const model = JSON.parse(root.querySelector("script").textContent);
  const axes = model.threshold === null ? ["prevalence"] : ["prevalence", "threshold"];
  const scales = Object.fromEntries(axes.map((axis) => [axis, scaleAround(model[axis])]));
  const controls = root.querySelector(".controls"), inputs = {}, prices = [];
  let state, strategies;

  function move(axis, value, typed = false) {
    state[axis] = value;
    inputs[axis].range.value = scales[axis].place(value);
    inputs[axis].range.ariaValueText = `${rounded(100 * value, 3)}%`;
    if (!typed) inputs[axis].number.value = Number((100 * value).toPrecision(4));
  }

  function show(repriced = false) {
    if (repriced) {
      strategies = priced(model, state.amounts);
      map?.paint(strategies);
    }
    const { prevalence: p, threshold: t } = state;
    map?.mark(p, t);
    const at = axes.map((axis) => `a ${axis} of ${rounded(100 * state[axis], 4)}%`).join(" and ");
    root.querySelector(".verdict").textContent = `At ${at}, ${verdict(model, best(model, allowed(model, strategies, p), p, t))}`;
    const rows = shortlist(model, strategies, p, t).map(({ strategy, total }) => {
      const breach = lacksTest(model, strategy) ? " (no test, so no candidate)" : " (misses targets)";
      const name = strategy.name + (affordable(model, strategy, p) ? "" : " (over budget)") + (onTarget(model, strategy, p) ? "" : breach);
      return element("tr", {}, element("td", {}, name), element("td", { className: "n", title: total }, rounded(total, 4)));
    });
    root.querySelector("tbody").replaceChildren(...rows);
    complain();
  }

  function complain() {
    const names = [...controls.querySelectorAll("input:invalid")].map((input) => input.labels[0].textContent);
    root.querySelector(".complaint").textContent = names.length ? `⚠ Empty or out of range, so the last valid value stands: ${names.join("; ")}.` : "";
  }

  function reset() {
    state = { amounts: model.items.map((item) => item.amount) };
    for (const axis of axes) move(axis, model[axis]);
    prices.forEach((input, i) => (input.value = state.amounts[i]));
    show(true);
  }

  /** An input for a number. A value that is out of range is marked, and changes nothing. */
  function numberInput(name, limits, use) {
    const input = element("input", { type: "number", step: "any", required: true, name, ...limits });
    input.addEventListener("input", () => (input.validity.valid ? use(input.valueAsNumber) : complain()));
    return input;
  }

  for (const axis of axes) {
    const label = axis === "prevalence" ? "Prevalence (%)" : "Threshold (%)";
    const number = numberInput(axis, { min: 0, max: 99.999999 }, (value) => (move(axis, value / 100, true), show()));
    const range = element("input", { type: "range", min: 0, max: 1, step: 0.005, ariaLabel: label });
    range.addEventListener("input", () => (move(axis, scales[axis].value(range.valueAsNumber)), show()));
    inputs[axis] = { number, range };
    controls.append(element("div", { className: "slider" }, element("label", {}, label, number), range));
  }
  model.items.forEach(({ name, kind }, i) => {
    prices.push(numberInput(`${name}: ${kind}`, { min: 0 }, (value) => ((state.amounts[i] = value), show(true))));
    controls.append(element("label", {}, `${name}: ${kind}${model.unit ? ` (${model.unit})` : ""}`, prices[i]));
  });
  controls.append(element("button", { type: "button", onclick: reset }, "Reset"));

  const pick = (p, t) => (move("prevalence", p), move("threshold", t), show());
  const map = axes.length > 1 ? new StrategyMap(root, model, scales, pick) : root.querySelector(".map").remove();
  reset();
}

for (const root of document.querySelectorAll(".explorer")) root.addEventListener("toggle", () => explore(root), { once: true });
