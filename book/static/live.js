// Draws the live figures. It holds no formula: `compute` is generated from the derived expressions.
"use strict";

window.liveFigure = (() => {
  const HEIGHT = 230, LEFT = 52, RIGHT = 12, TOP = 10, BOTTOM = 40;

  const tools = {
    sample: (f, low, high) => Array.from({ length: 161 }, (_, k) => {
      const x = low + (high - low) * k / 160;
      return [x, f(x)];
    }),
    root(f, low, high) {
      const rising = f(high) > f(low);
      if (!(f(low) * f(high) <= 0)) return NaN;
      for (let step = 0; step < 80; step++) {
        const middle = (low + high) / 2;
        if ((f(middle) > 0) === rising) high = middle; else low = middle;
      }
      return (low + high) / 2;
    },
    // JavaScript has no error function. No terms of this series cancel, and beyond 6 it rounds to 1.
    erf(x) {
      if (Math.abs(x) > 6) return Math.sign(x);
      let term = x, sum = x;
      for (let k = 3; Math.abs(term) > 1e-17 * Math.abs(sum); k += 2) {
        term *= 2 * x * x / k;
        sum += term;
      }
      return 2 / Math.sqrt(Math.PI) * Math.exp(-x * x) * sum;
    },
  };

  function add(parent, tag, attributes = {}, text = "") {
    const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
    const node = parent.appendChild(document.createElementNS(space, tag));
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return node;
  }

  function format(value) {
    if (typeof value === "boolean") return value ? "yes" : "no";
    if (Math.abs(value) < 1e-9) return "0"; // what rounding leaves of a difference of equal costs
    return Number.isFinite(value) ? String(+value.toPrecision(4)).replace("-", "−") : "none";
  }

  // An axis stays put while the data suit it, so that the curves move and not the ticks.
  function axis(values, old) {
    let low = Math.min(...values), high = Math.max(...values);
    if (old && low >= old.low && high <= old.high && high - low > 0.4 * (old.high - old.low)) return old;
    if (!(high > low)) [low, high] = Number.isFinite(low) ? [low - 1, low + 1] : [0, 1];
    const unit = 10 ** Math.floor(Math.log10((high - low) / 5));
    const step = unit * [1, 2, 5, 10].find(k => (high - low) / (k * unit) <= 6);
    const first = Math.floor(low / step + 1e-9), last = Math.ceil(high / step - 1e-9);
    const ticks = Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step);
    return { low: first * step, high: last * step, ticks };
  }

  function trace(svg, points, { colour, printed }) {
    if (points.length === 1) {
      const [[cx, cy]] = points, fill = printed ? "none" : colour;
      if (Number.isFinite(cx + cy)) add(svg, "circle", { cx, cy, r: printed ? 7 : 4, fill, stroke: colour, "stroke-width": 2 });
      return;
    }
    const real = points.map(([x, y]) => Number.isFinite(x + y));
    const d = points.map(([x, y], k) => real[k] ? `${real[k - 1] ? "L" : "M"}${x},${y}` : "").join("");
    add(svg, "path", { d, fill: "none", stroke: colour, "stroke-width": 2, "stroke-dasharray": printed ? "6 4" : "none" });
  }

  function makePanel(parent, [xLabel, yLabel, series]) {
    const box = add(parent, "div"), svg = add(box, "svg", { height: HEIGHT });
    const legend = add(box, "div", { class: "legend" });
    const own = [...new Set(series.filter(([, printed]) => !printed).map(([label]) => label))];
    const styles = series.map(([label, printed]) => (
      { label, printed, colour: printed ? "var(--printed)" : `var(--c${own.indexOf(label) % 5})` }));
    let across, up;
    return data => {
      const width = svg.clientWidth || 360, real = data.flat().filter(([x, y]) => Number.isFinite(x + y));
      across = axis(real.map(([x]) => x), across);
      up = axis(real.map(([, y]) => y), up);
      const X = x => LEFT + (x - across.low) / (across.high - across.low) * (width - LEFT - RIGHT);
      const Y = y => TOP + (up.high - y) / (up.high - up.low) * (HEIGHT - TOP - BOTTOM);
      const text = (words, x, y, more) => add(svg, "text", { x, y, "text-anchor": "middle", ...more }, words);
      svg.replaceChildren();
      svg.setAttribute("viewBox", `0 0 ${width} ${HEIGHT}`);
      for (const y of up.ticks) {
        add(svg, "path", { d: `M${LEFT},${Y(y)}H${width - RIGHT}`, stroke: "currentColor", opacity: y ? 0.15 : 0.6 });
        text(format(y), LEFT - 5, Y(y) + 4, { "text-anchor": "end" });
      }
      for (const x of across.ticks) text(format(x), X(x), HEIGHT - BOTTOM + 16);
      text(xLabel, (LEFT + width - RIGHT) / 2, HEIGHT - 6);
      text(yLabel, (BOTTOM - TOP - HEIGHT) / 2, 11, { transform: "rotate(-90)" });
      legend.replaceChildren();
      data.forEach((points, k) => {
        trace(svg, points.map(([x, y]) => [X(x), Y(y)]), styles[k]);
        if (!styles[k].label || styles.findIndex(({ label }) => label === styles[k].label) < k) return;
        const entry = add(legend, "span");
        trace(add(entry, "svg", { overflow: "visible" }), points.length > 1 ? [[0, 5], [20, 5]] : [[10, 5]], styles[k]);
        entry.append(styles[k].label);
      });
    };
  }

  function makeControl(parent, { name, label, options, low, high, start, step }) {
    const box = add(parent, "label", {}, `${label} `);
    if (options) {
      const select = add(box, "select", { name });
      options.forEach((option, value) => add(select, "option", { value }, option));
      select.value = start;
      return () => +select.value;
    }
    const shown = add(box, "b", { "aria-hidden": true });
    const slider = add(box, "input", { type: "range", name, min: low, max: high, step, value: start });
    return () => {
      shown.textContent = format(+slider.value);
      return +slider.value;
    };
  }

  return (name, layout, compute) => {
    const figure = document.getElementById(`live-${name}`);
    const picture = add(figure, "div", { class: "panels", role: "img", "aria-label": layout.alt });
    const panels = layout.panels.map(panel => makePanel(picture, panel));
    const line = add(figure, "div", { class: "numbers" });
    const outputs = layout.numbers.map(label => add(add(line, "span", {}, `${label}: `), "output", { name: label }));
    const form = add(figure, "div", { class: "controls" });
    const controls = layout.controls.map(control => makeControl(form, control));
    const update = () => {
      const [numbers, data] = compute(tools, ...controls.map(read => read()));
      outputs.forEach((output, k) => output.textContent = format(numbers[k]));
      panels.forEach((draw, k) => draw(data[k]));
    };
    form.addEventListener("input", update);
    // On going back, a browser puts the controls where they were, and sends no input event.
    addEventListener("pageshow", () => setTimeout(update));
    new ResizeObserver(update).observe(picture);
    update();
  };
})();
