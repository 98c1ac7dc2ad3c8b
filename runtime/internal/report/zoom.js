// Shows the values under the pointer, and draws a closer view of a line chart from its data (see zoom.go).
// A view is the ranges of x and y. On a logarithmic axis, ranges and data are logarithms.
"use strict";

const clamp = (v, low, high) => Math.min(Math.max(v, low), high);
const decade = (v) => Math.floor(Math.log10(v) + 1e-9);
const minus = (text) => String(text).replace("-", "−");
const powerOfTen = (n) => "10" + [...String(n)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("");
const inLab = (lab, v) => (lab.squared ? v * v : v) / lab.size;
const isCurve = (layer) => layer.shape === "line" || layer.shape === "dashed";
const isMarks = (layer) => ["dot", "ring", "cross"].includes(layer.shape);

function number(v, digits) {
  const [mantissa, power] = v.toExponential(digits - 1).split("e").map(Number);
  return power >= -4 && power < 6 ? minus(Number(v.toPrecision(digits))) : `${minus(mantissa)}×${powerOfTen(power)}`;
}

// describe writes a value with as many digits as a range of the axis needs.
function describe(axis, v, [low, high]) {
  if (axis.categories) return axis.categories[Math.round(v)] ?? "";
  const digits = clamp(4 + decade(Math.abs(v) / (high - low) + 1), 6, 12);
  const text = `${number(axis.log ? 10 ** v : v, digits)} ${axis.unit}`.trim();
  return axis.lab ? `${text} (${number(inLab(axis.lab, v), digits - 2)} ${axis.lab.unit})` : text;
}

function axisLabel({ name, unit }, power = 0, offset = 0) {
  const scale = `${power ? powerOfTen(power) : ""} ${unit}`.trim();
  return name + (offset ? ` ${offset > 0 ? "−" : "+"} ${number(Math.abs(offset), 12)}` : "") + (scale ? ` (${scale})` : "");
}

// ruler returns the label of an axis, and its ticks as places and texts.
function ruler(axis, [low, high]) {
  const multiples = (step, from = low, to = high) =>
    Array.from({ length: Math.floor(to / step) - Math.ceil(from / step) + 1 }, (_, i) => (Math.ceil(from / step) + i) * step);
  const whole = Math.ceil((high - low) / 5);
  if (axis.categories) return { label: axisLabel(axis), ticks: multiples(whole).map((v) => [v, axis.categories[v] ?? ""]) };
  if (axis.log && high - low >= 2) return { label: axisLabel(axis), ticks: multiples(whole).map((v) => [v, v ? powerOfTen(v) : "1"]) };
  if (axis.log) {
    const { label, ticks } = ruler({ ...axis, log: false }, [10 ** low, 10 ** high]);
    return { label, ticks: ticks.map(([v, text]) => [Math.log10(v), text]) };
  }
  const least = (high - low) / 6, unit = 10 ** decade(least);
  const step = Math.max([1, 2, 5, 10].find((digit) => digit * unit >= least) * unit, axis.whole && high - low >= 2 ? 1 : 0);
  // Ticks that would need many digits count from an offset, which goes into the label.
  const offset = Math.max(-low, high) > 2e4 * step ? Math.round(low / (100 * unit)) * 100 * unit : 0;
  const size = Math.max(offset - low, high - offset), power = step >= 1e-4 && size < 1e5 ? 0 : decade(size);
  const text = (v) => minus((v / 10 ** power).toFixed(clamp(power - decade(step), 0, 20)));
  return { label: axisLabel(axis, power, offset), ticks: multiples(step, low - offset, high - offset).map((v) => [v + offset, text(v)]) };
}

// labRuler is the ruler in laboratory units. The square of the axis is given at the axis's own ticks.
function labRuler(axis, range) {
  const lab = axis.lab;
  if (!lab.squared) {
    const { label, ticks } = ruler(lab, range.map((v) => v / lab.size));
    return { label, ticks: ticks.map(([v, text]) => [v * lab.size, text]) };
  }
  const power = decade(Math.max(...range.map((v) => inLab(lab, v))));
  return { label: axisLabel(lab, power), ticks: ruler(axis, range).ticks.map(([v]) => [v, Number((inLab(lab, v) / 10 ** power).toFixed(2))]) };
}

// add appends an element of its parent's kind, HTML or SVG. A text stays text.
function add(parent, tag, attributes = {}, text = "") {
  const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

class Chart {
  constructor(box) {
    Object.assign(this, JSON.parse(box.dataset.chart), { box, drawn: box.querySelector("svg") });
    this.layers ??= [];
    for (const l of this.layers.filter((l) => l.even)) {
      const [first, last] = l.x;
      l.x = l.y.map((_, i) => first + ((last - first) * i) / (l.y.length - 1));
    }
    [this.left, this.top, this.right, this.bottom] = this.frame;
    this.view = this.whole = [this.x.range, this.y.range];
    this.name = `${location.pathname} ${box.getAttribute("aria-label")}`;
    const cover = (kind) => {
      const svg = box.appendChild(this.drawn.cloneNode(false));
      svg.classList.add(kind);
      return svg;
    };
    [this.closer, this.pointer] = [cover("closer"), cover("pointer")];
    this.readout = add(box, "div", { class: "readout", hidden: "" });
    this.reset = add(box.parentNode, "button", { class: "reset", type: "button", hidden: "" }, "Reset zoom");
    this.listen();
    // A page that refreshes itself keeps its views. A browser may deny the storage.
    try {
      if (sessionStorage[this.name]) this.show(JSON.parse(sessionStorage[this.name]));
    } catch {}
  }

  // place gives the SVG's coordinate of a value on axis 0 or 1, and valueAt the reverse.
  ends = (n) => (n ? [this.bottom, this.top] : [this.left, this.right]);
  place(n, v) {
    const [low, high] = this.view[n], [from, to] = this.ends(n);
    return from + (to - from) * clamp((v - low) / (high - low), -1e3, 1e3);
  }
  valueAt(n, at) {
    const [low, high] = this.view[n], [from, to] = this.ends(n);
    return low + ((high - low) * (at - from)) / (to - from);
  }

  listen() {
    const svg = this.pointer;
    const locate = (event) => {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
      return [clamp(x, this.left, this.right), clamp(y, this.top, this.bottom)];
    };
    let start = null;
    svg.onpointerdown = (event) => {
      start = event.button === 0 ? locate(event) : null;
      if (event.isTrusted) svg.setPointerCapture(event.pointerId);
      this.point(locate(event));
    };
    svg.onpointermove = (event) => (start ? this.select(start, locate(event)) : this.point(locate(event)));
    svg.onpointerup = (event) => {
      const view = start && this.select(start, locate(event));
      start = null;
      if (view) this.show(view);
    };
    svg.onpointercancel = () => {
      start = null;
      this.clear();
    };
    // A finger's values stay until it touches something else.
    svg.onpointerleave = (event) => event.pointerType === "touch" || this.clear();
    document.addEventListener("pointerdown", () => this.clear(), { capture: true });
    svg.ondblclick = this.reset.onclick = () => this.show(this.whole);
    svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return; // a touchpad's pinch counts as Ctrl
      event.preventDefault();
      const centre = this.valueAt(0, locate(event)[0]), factor = Math.exp(clamp(event.deltaY / 100, -0.4, 0.4));
      const x = this.view[0].map((v) => clamp(centre + (v - centre) * factor, ...this.x.range));
      this.show(String(x) === String(this.x.range) ? this.whole : [x, this.fit(x)]);
    }, { passive: false });
  }

  clear() {
    this.pointer.replaceChildren();
    this.readout.hidden = true;
  }

  // select marks a dragged box, and returns its view. A flat one chooses x alone, and a tiny one nothing.
  select(start, end) {
    const [xs, ys] = [0, 1].map((n) => [start[n], end[n]].sort((a, b) => a - b));
    if (xs[1] - xs[0] < 6) return this.point(end);
    const flat = ys[1] - ys[0] < 20, [top, bottom] = flat ? [this.top, this.bottom] : ys;
    this.clear();
    add(this.pointer, "rect", { class: "selection", x: xs[0], y: top, width: xs[1] - xs[0], height: bottom - top });
    const x = xs.map((at) => this.valueAt(0, at));
    return [x, flat ? this.fit(x) : [this.valueAt(1, bottom), this.valueAt(1, top)]];
  }

  // fit returns the range of y that the data take within a range of x.
  fit([from, to]) {
    const floor = this.y.log ? this.y.range[0] - 10 : -1e290;
    const ys = this.layers.filter((l) => isCurve(l) || isMarks(l))
      .flatMap((l) => l.y.filter((y, i) => y !== null && y > floor && y < 1e290 && l.x[i] >= from && l.x[i] <= to));
    const low = ys.reduce((a, b) => Math.min(a, b), ys[0]), high = ys.reduce((a, b) => Math.max(a, b), ys[0]);
    return high - low > 1e-10 * Math.abs(high) ? [low - 0.06 * (high - low), high + 0.06 * (high - low)] : this.view[1];
  }

  // point shows the sample of each curve that is nearest in x, and the mark that is nearest of all.
  point([px, py]) {
    this.clear();
    const nearest = (layer, distance) => {
      let best = { distance: Number.MAX_VALUE };
      layer.y.forEach((y, i) => {
        const d = y === null ? best.distance : distance(this.place(0, layer.x[i]) - px, this.place(1, y) - py);
        if (d < best.distance) best = { layer, x: layer.x[i], y, distance: d };
      });
      return best;
    };
    const spans = (l) => this.place(0, l.x[0]) - 4 <= px && px <= this.place(0, l.x.at(-1)) + 4;
    const curves = this.layers.filter((l) => isCurve(l) && spans(l)).map((l) => nearest(l, Math.abs));
    const [mark] = this.layers.filter(isMarks).map((l) => nearest(l, Math.hypot)).sort((a, b) => a.distance - b.distance);
    const isNews = mark && (curves.length ? mark.distance < 10 && mark.layer.label : true);
    const found = (isNews ? [...curves, mark] : curves).filter((s) => s.layer);
    if (!found.length) return;
    const closest = found.reduce((a, b) => (b.distance < a.distance ? b : a));
    const at = clamp(this.place(0, closest.x), this.left, this.right), where = (s) => describe(this.x, s.x, this.view[0]);
    add(this.pointer, "path", { class: "hair", d: `M${at} ${this.top}V${this.bottom}` });
    this.readout.replaceChildren();
    add(this.readout, "b", {}, `${this.x.name} = ${where(closest)}`);
    for (const s of found) {
      const cx = this.place(0, s.x), cy = this.place(1, s.y), line = add(this.readout, "div");
      if (cx === clamp(cx, this.left, this.right) && cy === clamp(cy, this.top, this.bottom)) add(this.pointer, "circle", { cx, cy, r: 3.5, fill: s.layer.colour });
      add(line, "i", { style: `background:${s.layer.colour}` });
      line.append(`${s.layer.label || this.y.name}: ${describe(this.y, s.y, this.view[1])}`);
      if (where(s) !== where(closest)) add(line, "small", {}, ` at ${describe({ ...this.x, lab: null }, s.x, this.view[0])}`);
    }
    this.readout.className = `readout ${px < (this.left + this.right) / 2 ? "right" : "left"} ${py < (this.top + this.bottom) / 2 ? "low" : "high"}`;
    this.readout.hidden = false;
  }

  show(view) {
    if (view.some(([low, high]) => !(high - low > 1e-11 * Math.max(-low, high)))) return this.clear();
    const isWhole = view === this.whole;
    this.view = view;
    this.clear();
    this.closer.replaceChildren();
    this.reset.hidden = isWhole;
    this.drawn.style.visibility = isWhole ? "" : "hidden";
    try {
      sessionStorage[this.name] = isWhole ? "" : JSON.stringify(view);
    } catch {}
    if (isWhole) return;
    this.drawRulers();
    const { left: x, top: y } = this, width = this.right - x, height = this.bottom - y;
    const clipped = add(this.closer, "svg", { x, y, width, height, viewBox: `${x} ${y} ${width} ${height}` });
    for (const layer of this.layers) this.drawLayer(clipped, layer);
    add(this.closer, "rect", { class: "frame", x, y, width, height });
  }

  drawRulers() {
    const { left, top, right, bottom } = this, svg = this.closer;
    const across = ({ label, ticks }, edge, out) => {
      for (const [v, text] of ticks) {
        add(svg, "path", { class: "frame", d: `M${this.place(0, v)} ${edge}v${4 * out}` });
        add(svg, "text", { x: this.place(0, v), y: edge + 4.5 + 12 * out }, text);
      }
      add(svg, "text", { x: (left + right) / 2, y: edge + 4.5 + 28 * out }, label);
    };
    const upwards = ({ label, ticks }, edge, out, labelAt) => {
      for (const [v, text] of ticks) {
        if (out < 0) add(svg, "path", { class: "grid", d: `M${left} ${this.place(1, v)}H${right}` });
        add(svg, "path", { class: "frame", d: `M${edge} ${this.place(1, v)}h${4 * out}` });
        add(svg, "text", { x: edge + 6 * out, y: clamp(this.place(1, v), top + 4, bottom - 4) + 4.5, "text-anchor": out < 0 ? "end" : "start" }, text);
      }
      const text = add(svg, "text", { transform: "rotate(-90)", x: -(top + bottom) / 2, y: labelAt }, label);
      text.style.fontSize = `${Math.min(1, (bottom - top + 20) / text.getComputedTextLength())}em`;
    };
    across(ruler(this.x, this.view[0]), bottom, 1);
    upwards(ruler(this.y, this.view[1]), left, -1, 8);
    if (this.x.lab) across(labRuler(this.x, this.view[0]), top, -1);
    if (this.y.lab) upwards(labRuler(this.y, this.view[1]), right, 1, svg.viewBox.baseVal.width - 5);
  }

  drawLayer(svg, { shape, colour, x, y }) {
    const X = (v) => this.place(0, v).toFixed(2), Y = (v) => this.place(1, v).toFixed(2), [from, to] = this.view[0];
    const path = (parts, paint) => add(svg, "path", { class: shape, d: parts.join(""), fill: "none", [paint]: colour });
    if (shape === "level") return path(x.map((v) => `M${this.left} ${Y(v)}H${this.right}`), "stroke");
    if (shape === "rule") return path(x.map((v) => `M${X(v)} ${this.top}V${this.bottom}`), "stroke");
    if (shape === "band") return path(x.map((v, i) => (i % 2 ? `H${X(v)}V${this.top}Z` : `M${X(v)} ${this.top}V${this.bottom}`)), "fill");
    const all = [...x.keys()].filter((i) => y[i] !== null), at = (i) => `${X(x[i])} ${Y(y[i])}`;
    if (shape === "cross") return path(all.map((i) => `M${at(i)}m-3 -3l6 6m0 -6l-6 6`), "stroke");
    if (isMarks({ shape })) return path(all.map((i) => `M${at(i)}m-3 0a3 3 0 0 0 6 0a3 3 0 0 0 -6 0`), shape === "dot" ? "fill" : "stroke");
    const seen = all.filter((i) => (x[i + 1] ?? x[i]) >= from && (x[i - 1] ?? x[i]) <= to);
    if (shape !== "area") return path(seen.map((i, n) => (seen[n - 1] === i - 1 ? "L" : "M") + at(i)), "stroke");
    if (seen.length) path([`M${X(x[seen[0]])} ${Y(0)}`, ...seen.map((i) => "L" + at(i)), `V${Y(0)}`], "fill");
  }
}

for (const box of document.querySelectorAll("[data-chart]")) new Chart(box);
document.querySelector("[data-chart]")?.closest(".figures").before(Object.assign(document.createElement("p"), {
  className: "note usage",
  textContent: "Point at a line plot, or tap it, for its values. Drag across it to zoom in.",
}));
