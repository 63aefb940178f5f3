const grouped = new Intl.NumberFormat("en", { maximumFractionDigits: 14 });

/**
 * Writes a number to so many digits, but whole numbers in full.
 * @param {number | null} x
 */
export function figure(x, digits = 4) {
  if (x === null) return "–";
  const size = Math.abs(x);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return Number(x.toPrecision(digits)).toExponential().replace("e+", "e");
  return grouped.format(size >= 10 ** digits ? Math.round(x) : Number(x.toPrecision(digits)));
}

/** @param {number} n @param {string} noun */
export function counted(n, noun) {
  return `${figure(n)} ${noun}${n === 1 ? "" : "s"}`;
}

/**
 * Returns the unit that suits a span of seconds.
 * @param {number} seconds
 */
export function timeUnit(seconds) {
  if (seconds >= 2) return { name: "s", perSecond: 1 };
  return seconds >= 2e-3 || seconds === 0 ? { name: "ms", perSecond: 1e3 } : { name: "µs", perSecond: 1e6 };
}
