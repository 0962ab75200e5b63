// Probabilities for reading. Rare ones keep their digits, and bounds are rounded outwards.

const ROUNDINGS = { near: Math.round, down: (value) => Math.floor(value + 1e-6), up: (value) => Math.ceil(value - 1e-6) };

// With `decimals` places in the ordinary range, and as many digits as that of the distance from 0 or 1 outside it.
function rounded(value, decimals, rounding) {
  if (value <= 0 || value >= 1 - 1e-14) return Math.round(Math.abs(value)).toFixed(decimals);
  const distance = Math.min(value, 1 - value);
  if (value > 0.5 && distance < 1e-7) return { near: ">0.9999999", down: "0.9999999", up: "1" }[rounding];
  const exponent = Math.floor(Math.log10(distance));
  if (value < 0.001) return `${(ROUNDINGS[rounding](value / 10 ** (exponent - 1)) * 10 ** (exponent - 1)).toExponential(1)}`;
  const places = Math.max(decimals, value < 0.5 ? 1 - exponent : -exponent);
  return (ROUNDINGS[rounding](value * 10 ** places) / 10 ** places).toFixed(places);
}

export const figure = (value, decimals = 3) => rounded(value, decimals, "near");
export const outward = (low, high, decimals) => `${rounded(low, decimals, "down")}–${rounded(high, decimals, "up")}`;
