/** A number for people, rounded to a few digits. */
export function short(value: number, digits = 3): string {
  if (!Number.isFinite(value) || value === 0) return String(value);
  const size = Math.abs(value), rounded = Number(value.toPrecision(digits));
  return size >= 1e-2 && size < 1e5 ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** A band in rad/s, and again in hertz. */
export function bandText([low, high]: readonly [number, number]): string {
  const range = (unit: number) => `${short(low / unit)} to ${short(high / unit)}`;
  return `${range(1)} rad/s (${range(2 * Math.PI)} Hz)`;
}
