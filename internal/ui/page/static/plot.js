/** @import {Numbers} from "./types.js" */
import { shape } from "./dom.js";
import { figure } from "./format.js";

/**
 * @typedef {object} Axis
 * @property {string} title
 * @property {[number, number]} range
 * @property {boolean} [whole] it has ticks at whole numbers only
 * @property {string[]} [names] it has a tick for each, at 0, 1 and so on
 */

const digitWidth = 6.5;
const margin = { top: 8, right: 14, bottom: 35, left: 60 };

/**
 * Returns the least and the greatest of some numbers, parted if they are equal and widened by a share.
 * @param {Numbers} values
 * @returns {[number, number]}
 */
export function extent(values, padding = 0) {
  const known = values.filter((value) => value !== null);
  if (known.length === 0) return [0, 1];
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const room = high - low > Math.abs(high) * 1e-10 ? padding * (high - low) : Math.abs(high) / 20;
  return low === 0 && high === 0 ? [0, 1] : [low - room, high + room];
}

/**
 * Returns about so many round numbers, with their labels.
 * @param {Axis} axis
 * @param {number} count
 */
function ticks(axis, count) {
  if (axis.names) return axis.names.map((label, at) => ({ at, label }));
  const [low, high] = axis.range;
  const rough = Math.max((high - low) / Math.max(count, 2), axis.whole ? 1 : Number.MIN_VALUE);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.min(Math.floor(high / step + 1e-9) - first + 1, 50);
  return Array.from({ length }, (_, i) => ({ at: (first + i) * step + 0, label: figure((first + i) * step + 0, 12) }));
}

/**
 * Says why a chart is empty, in its place.
 * @param {SVGSVGElement} svg
 * @param {string} text
 * @param {number} height
 */
export function notice(svg, text, height) {
  svg.setAttribute("height", String(height));
  svg.setAttribute("aria-label", text);
  svg.replaceChildren(
    shape("rect", { class: "blank", y: 4, width: "100%", height: height - 8, rx: 6 }),
    shape("text", { class: "notice", x: "50%", y: "50%", dy: "0.35em", "text-anchor": "middle" }, text),
  );
}

/** A pair of labelled axes, drawn afresh into an svg element. Its methods take the axes' own numbers. */
export class Plot {
  #svg;
  #data;
  #x;
  #y;

  /** @param {SVGSVGElement} svg @param {number} width @param {number} height @param {Axis} x @param {Axis} y */
  constructor(svg, width, height, x, y) {
    this.#svg = svg;
    this.#x = x.range;
    this.#y = y.range;
    this.top = margin.top;
    this.bottom = height - margin.bottom;
    const yTicks = ticks(y, (this.bottom - this.top) / 24);
    const widest = (/** @type {string[]} */ labels) => digitWidth * Math.max(...labels.map((label) => label.length));
    const yRoom = 22 + widest(yTicks.map((tick) => tick.label));
    this.left = width < 300 ? yRoom : Math.max(margin.left, yRoom);
    this.right = width - margin.right;
    const xRoom = 22 + widest(ticks(x, 8).map((tick) => tick.label));
    svg.setAttribute("height", String(height));
    svg.setAttribute("aria-label", `${y.title || "LP"} against ${x.title}`);
    svg.replaceChildren();

    for (const { at, label } of yTicks) {
      if (!y.names) this.#add("path", { class: "grid", d: `M${this.left} ${this.y(at)}H${this.right}` });
      this.#add("text", { x: this.left - 6, y: this.y(at), dy: "0.35em", "text-anchor": "end" }, label);
    }
    for (const { at, label } of ticks(x, Math.min((this.right - this.left) / xRoom, 10))) {
      this.#add("path", { class: "axis", d: `M${this.x(at)} ${this.bottom}v4` });
      this.#add("text", { x: Math.min(this.x(at), width - widest([label]) / 2), y: this.bottom + 15, "text-anchor": "middle" }, label);
    }
    this.#add("path", { class: "axis", d: `M${this.left} ${this.bottom}H${this.right}` });
    this.#add("text", { class: "title", x: (this.left + this.right) / 2, y: height - 4, "text-anchor": "middle" }, x.title);
    this.#add("text", { class: "title", transform: `translate(11 ${(this.top + this.bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, y.title);

    // An inner svg clips what lies outside the ranges, with room for a mark on the edge.
    const box = { x: this.left - 4, y: this.top - 4, width: Math.max(this.right - this.left + 8, 0), height: this.bottom - this.top + 5 };
    this.#data = svg.appendChild(shape("svg", { ...box, viewBox: Object.values(box).join(" ") }));
  }

  /** @param {string} tag @param {Record<string, string | number>} attributes @param {string} [text] */
  #add(tag, attributes, text) {
    this.#svg.append(shape(tag, attributes, text));
  }

  /** @param {number} value */
  x(value) {
    return pixel(value, this.#x, this.left, this.right);
  }

  /** @param {number} value */
  y(value) {
    return pixel(value, this.#y, this.bottom, this.top);
  }

  /** @param {string} className @param {string} d */
  path(className, d) {
    if (d) this.#data.append(shape("path", { class: className, d }));
  }

  /**
   * Joins points, with a gap at each that is null. A staircase holds each value until the next.
   * @param {string} className @param {number[]} xs @param {Numbers} ys
   */
  line(className, xs, ys, staircase = false) {
    const moves = ys.map((y, i) => {
      if (y === null) return "";
      if ((ys[i - 1] ?? null) === null) return `M${this.x(xs[i])} ${this.y(y)}`;
      return staircase ? `H${this.x(xs[i])}V${this.y(y)}` : `L${this.x(xs[i])} ${this.y(y)}`;
    });
    this.path(`line ${className}`, moves.join(""));
  }

  /** @param {string} className @param {number[]} xs @param {Numbers} lows @param {Numbers} highs */
  band(className, xs, lows, highs) {
    const known = xs.map((_, i) => i).filter((i) => lows[i] !== null && highs[i] !== null);
    const edge = (/** @type {Numbers} */ ys) => known.map((i) => `${this.x(xs[i])} ${this.y(ys[i] ?? 0)}`);
    if (known.length > 1) this.path(`mark band ${className}`, `M${[...edge(highs), ...edge(lows).reverse()].join("L")}Z`);
  }

  /** @param {string} className @param {"dot" | "wedge"} symbol @param {number[]} xs @param {Numbers} ys */
  marks(className, symbol, xs, ys) {
    const outline = symbol === "dot" ? "m-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0" : "m0 4l-4.2-7.5h8.4z";
    this.path(`mark ${className}`, ys.map((y, i) => (y === null ? "" : `M${this.x(xs[i])} ${this.y(y)}${outline}`)).join(""));
  }

  /** @param {string} className @param {number[]} xs @param {Numbers} froms @param {Numbers} tos */
  uprights(className, xs, froms, tos) {
    this.path(className, tos.map((to, i) => (to === null ? "" : `M${this.x(xs[i])} ${this.y(froms[i] ?? 0)}V${this.y(to)}`)).join(""));
  }

  /** @param {string} className @param {number} x @param {number} y @param {string} text */
  label(className, x, y, text) {
    this.#add("text", { class: className, x: this.x(x), y: this.y(y), dy: "0.35em", "text-anchor": "middle" }, text);
  }
}

/** @param {number} value @param {[number, number]} range @param {number} from @param {number} to */
function pixel(value, [low, high], from, to) {
  const share = Math.min(Math.max((value - low) / (high - low), -1e3), 1e3);
  return Math.round(10 * (from + share * (to - from))) / 10;
}
