/** @import {Numbers, Run} from "./types.js" */
import { fill, find, make } from "./dom.js";
import { timeUnit } from "./format.js";
import { Plot, extent, notice } from "./plot.js";

/**
 * Where a chart goes. Runs that stand side by side share their scales.
 * @typedef {{figure: HTMLElement, width: number, run: Run, all: Run[]}} Stage
 */

const height = 160;
export const shownLPs = 8; // the shares of any more come as the mean of all
const activities = ["simulation", "communication", "rollback", "blocking", "forecasting", "idle"];

/** @param {Stage} stage @param {[className: string, label: string][]} entries */
function legend({ figure }, entries) {
  fill(find(".legend", HTMLElement, figure), entries, () => entries.map(([className, label]) => make("li", "", make("i", className), label)));
}

/** @param {Stage} stage */
const canvas = ({ figure }) => find("svg", SVGSVGElement, figure);

/** @param {Stage} stage @param {string} reason */
function empty(stage, reason) {
  legend(stage, []);
  notice(canvas(stage), reason, 48);
}

/**
 * Says why a run shows nothing of its messages.
 * @param {Run} run
 */
function silence(run) {
  if (run.replicated) return "Set Replications to 1 to follow one run.";
  if (run.lps === 1) return "One LP sends no token messages.";
  return run.state === "running" ? "No token message yet." : "No token message crossed a channel.";
}

/** @param {Run} run @param {number} seconds the longest to be shown */
function clockAxis(run, seconds) {
  const unit = timeUnit(seconds);
  return { title: `${run.modelled ? "modelled" : "real"} time (${unit.name})`, scale: (/** @type {number} */ clock) => clock * unit.perSecond };
}

/** @param {Run} run @returns {[string, string][]} */
const lpEntries = (run) => (run.history.times ?? []).map((_, lp) => [`lp${lp}`, `LP ${lp}`]);

/**
 * Draws each LP's virtual time against GVT, over the whole run, with the rate of rollbacks along the foot.
 * @param {Stage} stage
 */
export function history(stage) {
  const { run, all, width } = stage;
  const { clock, gvt, times } = run.history;
  if (!times) return empty(stage, run.replicated ? silence(run) : "Nothing is committed yet.");
  const longest = Math.max(...all.map((other) => other.clock));
  const axis = clockAxis(run, longest);
  const [, highest] = extent(all.flatMap((other) => other.history.times?.flat() ?? []));
  const plot = new Plot(canvas(stage), width, height + 15,
    { title: axis.title, range: extent([0, axis.scale(longest)]) }, { title: "virtual time", range: [0, 1.03 * highest] });
  const xs = clock.map(axis.scale);
  rollbackRug(plot, stage, axis.scale);
  // Thicker lines go underneath, so that LPs which keep together all show.
  times.forEach((ys, lp) => plot.line(`lp${lp} ${lp < times.length / 2 ? "thick" : ""}`, xs, ys));
  plot.line("ink dashed thin", xs, gvt, true);
  legend(stage, [...lpEntries(run), ["ink dashed", "GVT"], ["rollback box", "rate of rollbacks"]]);
}

/** @param {Plot} plot @param {Stage} stage @param {(clock: number) => number} scale */
function rollbackRug(plot, { run, all }, scale) {
  const bins = 64;
  const tallest = 18;
  const span = Math.max(...all.map((other) => other.clock)) / bins;
  const counts = (/** @type {Run} */ { history: { clock, rollbacks } }) => {
    const until = (/** @type {number} */ time) => {
      const next = clock.findIndex((at) => at >= time);
      if (next <= 0) return rollbacks.at(next) ?? 0;
      return rollbacks[next] - ((rollbacks[next] - rollbacks[next - 1]) * (clock[next] - time)) / (clock[next] - clock[next - 1]);
    };
    return Array.from({ length: bins }, (_, i) => until((i + 1) * span) - until(i * span));
  };
  const most = Math.max(...all.flatMap(counts));
  const bars = counts(run).map((count, i) =>
    count > 0 ? `M${plot.x(scale(i * span))} ${plot.bottom}v${-Math.max((tallest * count) / most, 1)}H${plot.x(scale((i + 0.75) * span))}V${plot.bottom}` : "");
  plot.path("mark rollback rug", bars.join(""));
}

/**
 * Draws the LPs' virtual times at their last token messages. A straggler pulls its receiver back to its timestamp.
 * @param {Stage} stage
 */
export function closeUp(stage) {
  const { run, width } = stage;
  const { clock, lp, before, timestamp, straggler } = run.events;
  if (clock.length === 0) return empty(stage, silence(run));
  const axis = clockAxis(run, clock[clock.length - 1]);
  const xs = clock.map(axis.scale);
  const after = before.map((time, i) => (straggler[i] ? Math.min(time, timestamp[i]) : time));
  const range = extent([...before, ...after], 0.06);
  const plot = new Plot(canvas(stage), width, height, { title: axis.title, range: extent(xs, 0.01) }, { title: "virtual time", range });
  const entries = lpEntries(run);
  entries.forEach(([className], own) => {
    const events = lp.flatMap((receiver, i) => (receiver === own ? [i] : []));
    plot.line(className, events.flatMap((i) => [xs[i], xs[i]]), events.flatMap((i) => [before[i], after[i]]));
  });
  plot.marks("ink", "wedge", xs, after.map((time, i) => (straggler[i] ? time : null)));
  const gvt = clock.map((at) => run.history.gvt[run.history.clock.findLastIndex((sampled) => sampled <= at)] ?? null);
  if (gvt.some((time) => time !== null && time >= range[0])) {
    plot.line("ink dashed thin", xs, gvt.map((time) => (time !== null && time >= range[0] ? time : null)), true);
    entries.push(["ink dashed", "GVT"]);
  }
  legend(stage, [...entries, ["ink wedge", "rollback"]]);
}

/**
 * Draws how each LP has spent its time.
 * @param {Stage} stage
 */
export function shares(stage) {
  const { run, width } = stage;
  if (!run.shares.some((parts) => parts[0] !== null)) return empty(stage, "No time has been measured yet.");
  const rows = run.shares.length;
  const names = run.shares.map((_, lp) => (lp === shownLPs ? "mean" : `LP ${lp}`));
  const plot = new Plot(canvas(stage), width, 43 + 21 * rows,
    { title: "share of the LP's time (%)", range: [0, 100] }, { title: "", range: [rows - 0.45, -0.45], names });
  run.shares.forEach((parts, row) => {
    let from = 0;
    parts.forEach((share, i) => {
      const to = from + 100 * (share ?? 0);
      plot.path(`mark ${activities[i]}`, `M${plot.x(from)} ${plot.y(row - 0.4)}H${plot.x(to)}V${plot.y(row + 0.4)}H${plot.x(from)}`);
      if (plot.x(to) - plot.x(from) > 17) plot.label(i === 0 || i === 2 ? "on-dark" : "on-light", (from + to) / 2, row, (to - from).toFixed(0));
      from = to;
    });
  });
  legend(stage, activities.map((name) => [`${name} box`, name]));
}

/** @param {number[]} seq @returns {import("./plot.js").Axis} */
const messageAxis = (seq) => ({ title: "message number in the channel", range: [seq[0] - 0.7, seq[seq.length - 1] + 0.7], whole: true });

/** @param {Numbers} values */
const anyKnown = (values) => values.some((value) => value !== null);

/**
 * Draws the step δ from each timestamp of a channel to the next, against the forecast that was made before it came.
 * @param {Stage} stage
 */
export function arrivals(stage) {
  const { run, width } = stage;
  if (!run.channel) return empty(stage, silence(run));
  const { seq, delta, forecast, straggler } = run.channel;
  const plot = new Plot(canvas(stage), width, height, messageAxis(seq), { title: "timestamp step δ", range: extent([0, ...delta, ...forecast], 0.08) });
  plot.uprights("line thin idle", seq, forecast, delta);
  plot.line("forecast", seq, forecast);
  plot.marks("value", "dot", seq, delta.map((step, i) => (straggler[i] ? null : step)));
  plot.marks("ink", "wedge", seq, delta.map((step, i) => (straggler[i] ? step : null)));
  /** @type {[string, string][]} */
  const entries = [["value dot", "in time"], ["ink wedge", "straggler"]];
  legend(stage, anyKnown(forecast) ? [...entries, ["forecast", "forecast"]] : entries);
}

/**
 * Draws the forecaster's confidence, and the probability of blocking that followed from it.
 * @param {Stage} stage
 */
export function blocking(stage) {
  const { run, width } = stage;
  if (!run.channel) return empty(stage, silence(run));
  const { seq, confidence, blocking: chance } = run.channel;
  const plot = new Plot(canvas(stage), width, 115, messageAxis(seq), { title: "ζ, P(block)", range: [0, 1] });
  if (!anyKnown(confidence)) {
    plot.label("notice", (seq[0] + seq[seq.length - 1]) / 2, 0.72, "This protocol makes no forecast.");
    return legend(stage, []);
  }
  plot.uprights("stem chance", seq, [], chance);
  plot.line("confidence", seq, confidence);
  legend(stage, [["confidence", "confidence ζ"], ["chance box", "blocking probability"]]);
}

/**
 * Draws ACF and PACF of a channel's δ, with the band in which those of white noise would mostly lie.
 * @param {Stage} stage
 */
export function correlations(stage) {
  const { run, width, figure } = stage;
  const [left, right] = [...figure.querySelectorAll("svg")].filter((svg) => svg.hasAttribute("role"));
  const channel = run.channel?.acf.length ? run.channel : null;
  figure.classList.toggle("paired", channel !== null);
  if (!channel) return empty(stage, run.channel ? "Too few messages so far." : silence(run));
  const noise = 1.96 / Math.sqrt(channel.n);
  for (const [svg, title, values] of /** @type {const} */ ([[left, "ACF", channel.acf], [right, "PACF", channel.pacf]])) {
    const lags = values.map((_, i) => i + 1);
    const plot = new Plot(svg, width / 2, 145, { title: "lag", range: [0, lags.length + 1], whole: true }, { title, range: [-1, 1] });
    plot.band("noise", [0, lags.length + 1], [-noise, -noise], [noise, noise]);
    plot.uprights("stem value", lags, [], values);
  }
  legend(stage, [["noise band box", `95% of white noise, for the last ${channel.n} messages`]]);
}

/**
 * Draws a measure and its interval as the run goes on.
 * @param {Stage} stage
 */
export function trend(stage) {
  const { run, width } = stage;
  if (!run.trend) return empty(stage, run.measures ? "The net has no measures." : "Too little is committed so far.");
  const { name, at, value, low, high } = run.trend;
  // Early intervals are so wide that they would flatten the rest.
  const late = (/** @type {Numbers} */ values) => values.filter((_, i) => at[i] >= at[at.length - 1] / 10);
  const plot = new Plot(canvas(stage), width, height,
    { title: run.replicated ? "replications" : "committed virtual time", range: [0, 1.01 * at[at.length - 1] || 1] },
    { title: name.length > 18 ? `${name.slice(0, 17)}…` : name, range: extent([value, low, high].flatMap(late), 0.1) });
  plot.band("value", at, low, high);
  plot.line("value", at, value);
  plot.uprights("line value", at.slice(-1), low.slice(-1), high.slice(-1));
  plot.marks("value", "dot", at.slice(-1), value.slice(-1));
  legend(stage, [["value", "value"], ["value band box", "95% interval"]]);
}
