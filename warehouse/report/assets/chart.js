// A drawing with a window on its data. It is redrawn on every zoom, so lines and text keep their size.

function add(parent, tag, attributes = {}, text = null) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function figure(value, digits = 0) {
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  return (Number(value.toFixed(digits)) + 0).toLocaleString("en-US", options);
}

function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * [1, 2, 5, 10].find((factor) => decade * factor >= least);
}

function multiples(low, high, step) {
  const found = [];
  for (let count = Math.ceil(low / step - 1e-9); count * step <= high + 1e-9; count++) found.push(count * step);
  return found;
}

// The least and greatest of some values, with a share of their span to spare on each side.
function span(values, spare, least) {
  const known = values.filter((value) => value !== null);
  const low = known.reduce((a, b) => Math.min(a, b)), high = known.reduce((a, b) => Math.max(a, b));
  const margin = Math.max((high - low) * spare, (least - high + low) / 2);
  return [low - margin, high + margin];
}

// Distance and label of the round stations.
function stationTicks(ranges, least) {
  const step = roundStep(Math.max(least, 1)), unit = 10 ** DATA.stationDigits;
  return ranges.flatMap(([begin, end, first]) =>
    multiples(first, first + end - begin, step).map((station) => {
      const size = Math.abs(station), rest = String(size % unit).padStart(DATA.stationDigits, "0");
      return [begin + station - first, `${station < 0 ? "-" : ""}${Math.floor(size / unit)}+${rest}`];
    }));
}

const zip = (xs, ys) => xs.flatMap((x, index) => [x, ys[index]]);

class Chart {
  // `inset` is left, top, right and bottom. `paint` draws the data; `home` is the whole window.
  constructor(svg, height, inset, paint) {
    Object.assign(this, { svg, height, inset, paint, group: [this], onDraw: () => {} });
    this.name = svg.id || svg.dataset.alternative.replace(" ", "-");
  }

  resize(width = Math.max(this.svg.clientWidth, 240)) {
    const [left, top, right, bottom] = this.inset;
    Object.assign(this, { width, left, top, right: width - right, bottom: this.height - bottom });
    this.svg.setAttribute("viewBox", `0 0 ${width} ${this.height}`);
  }

  px(x) { return this.left + ((x - this.x[0]) / (this.x[1] - this.x[0])) * (this.right - this.left); }
  py(y) { return this.bottom - ((y - this.y[0]) / (this.y[1] - this.y[0])) * (this.bottom - this.top); }
  get scale() { return (this.right - this.left) / (this.x[1] - this.x[0]); }

  // Sets the window about a middle, at one scale on both axes.
  centre(x, y, scale) {
    const across = (this.right - this.left) / scale / 2, up = (this.bottom - this.top) / scale / 2;
    [this.x, this.y] = [[x - across, x + across], [y - up, y + up]];
  }

  enclose([left, right], [bottom, top]) {
    const scale = Math.min((this.right - this.left) / (right - left), (this.bottom - this.top) / (top - bottom));
    this.centre((left + right) / 2, (bottom + top) / 2, scale);
  }

  draw() {
    this.svg.replaceChildren();
    this.taken = [];
    this.back = add(this.svg, "g");
    const { left, top, right, bottom } = this;
    this.body = add(this.svg, "g", { "clip-path": this.clip("frame", `M${left} ${top}H${right}V${bottom}H${left}Z`) });
    this.front = add(this.svg, "g");
    this.paint(this);
    this.marker = add(this.body, "path", { class: "marker" });
    this.onDraw();
  }

  clip(name, d) {
    add(add(this.svg, "clipPath", { id: `${this.name}-${name}` }), "path", { d });
    return `url(#${this.name}-${name})`;
  }

  // Path data for x, y, x, y and so on. A null lifts the pen.
  trace(flat) {
    let d = "", pen = "M";
    for (let i = 0; i < flat.length; i += 2) {
      if (flat[i + 1] !== null) d += `${pen}${this.px(flat[i]).toFixed(1)} ${this.py(flat[i + 1]).toFixed(1)}`;
      pen = flat[i + 1] === null ? "M" : "L";
    }
    return d;
  }

  path(style, d, attributes = {}, layer = this.body) { return add(layer, "path", { class: style, d, ...attributes }); }
  lines(style, flats) { return this.path(style, flats.map((flat) => this.trace(flat)).join("")); }

  // Centred text, left out if it would cover other text or leave the drawing.
  label(x, y, text, style = "") {
    const half = style === "small" ? 2.6 * text.length : 3.3 * text.length + 3, box = [x - half, y - 7, x + half, y + 7];
    const covers = (other) => box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3];
    if (box[0] < 0 || box[2] > this.width || box[1] < 0 || box[3] > this.height || this.taken.some(covers)) return false;
    this.taken.push(box);
    add(this.front, "text", { x, y: y + 4, "text-anchor": "middle", class: style }, text);
    return true;
  }

  // Hatches where `works` is under `ground`, and tints where it is over.
  earthwork(ground, works) {
    const closed = (flat, edge) =>
      this.trace(flat).split("M").slice(1).map((run) => `M${run}V${edge}H${parseFloat(run)}Z`).join("");
    const [above, below] = [-1e5, 1e5];
    this.path("cut", closed(ground, below), { "clip-path": this.clip("over", closed(works, above)) });
    this.path("fill", closed(ground, above), { "clip-path": this.clip("under", closed(works, below)) });
  }

  numberTicks([low, high], count) {
    const step = roundStep((high - low) / count), digits = Math.max(0, -Math.floor(Math.log10(step)));
    return multiples(low, high, step).map((value) => [value, figure(value, digits)]);
  }

  axes(xTicks, xTitle, yTitle, yRange = this.y) {
    const { left, top, right, bottom } = this;
    for (const [x, text] of xTicks.filter(([x]) => x >= this.x[0] && x <= this.x[1])) {
      this.path("grid", `M${this.px(x)} ${top}V${bottom}`, {}, this.back);
      this.label(this.px(x), bottom + 10, text);
    }
    for (const [y, text] of this.numberTicks(yRange, (this.py(yRange[0]) - this.py(yRange[1])) / 30)) {
      this.path("grid", `M${left} ${this.py(y)}H${right}`, {}, this.back);
      add(this.back, "text", { x: left - 5, y: this.py(y) + 4, "text-anchor": "end" }, text);
    }
    add(this.back, "text", { x: (left + right) / 2, y: this.height - 6, "text-anchor": "middle" }, xTitle);
    const transform = `translate(13 ${(top + bottom) / 2}) rotate(-90)`;
    add(this.back, "text", { transform, "text-anchor": "middle" }, yTitle);
  }

  // The data under a pointer.
  pointed(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    const up = (this.bottom - y) / (this.bottom - this.top);
    return [this.x[0] + (x - this.left) / this.scale, this.y[0] + up * (this.y[1] - this.y[0])];
  }

  show(x, y) {
    this.y = y;
    for (const chart of this.group) {
      chart.x = x;
      chart.draw();
    }
  }

  zoom(factor, about = [(this.x[0] + this.x[1]) / 2, (this.y[0] + this.y[1]) / 2]) {
    const width = (this.x[1] - this.x[0]) * factor, [x, y] = [this.x, this.y];
    this.home();
    if (!factor || width >= this.x[1] - this.x[0]) return this.show(this.x, this.y);
    const scaled = (range, fixed) => range.map((end) => fixed + (end - fixed) * (width < 10 ? 1 : factor));
    this.show(scaled(x, about[0]), scaled(y, about[1]));
  }

  // A bare wheel is left to scroll the page.
  listen(onPoint = () => {}) {
    let held = null;
    this.svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 0.8 : 1.25, this.pointed(event));
    }, { passive: false });
    this.svg.addEventListener("pointerdown", (event) => {
      held = this.pointed(event);
      this.svg.setPointerCapture(event.pointerId);
      onPoint(...held);
    });
    this.svg.addEventListener("lostpointercapture", () => { held = null; });
    this.svg.addEventListener("pointermove", (event) => {
      const [x, y] = this.pointed(event);
      if (held) this.show(this.x.map((end) => end + held[0] - x), this.y.map((end) => end + held[1] - y));
      else onPoint(x, y);
    });
  }
}
