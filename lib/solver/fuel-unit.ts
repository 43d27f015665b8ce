/** The greatest common divisor of S and all the amounts. A tank always holds a multiple of it, so no burn takes less. */
export function fuelUnit(standardFuel: number, amounts: Int32Array | Float64Array): number {
  let unit = standardFuel;
  for (let at = 0; at < amounts.length && unit !== 1; at++) unit = gcd(amounts[at], unit);
  return unit;
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}
