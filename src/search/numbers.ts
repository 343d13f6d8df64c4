/** Reads numbers as people type them. Each function gives `undefined` for text that is not such a number. */

const NUMBER = /^([-+\u2212]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,3}))?$/i;

// MySQL's widest exact number, decimal(65, 30), has room for these.
const MAX_WHOLE_DIGITS = 35;
const MAX_FRACTION_DIGITS = 30;

/** Reads an exact number into its shortest plain spelling, so that `+1.50` and `15e-1` are the same value. */
export function readDecimal(text: string): string | undefined {
  const match = NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign, before = "", after = "", exponent = 0] = match;
  const point = before.length + +exponent;
  const digits = "0".repeat(Math.max(0, -point)) + (before + after).padEnd(point, "0");
  const whole = digits.slice(0, Math.max(0, point)).replace(/^0+/, "") || "0";
  const fraction = digits.slice(Math.max(0, point)).replace(/0+$/, "");
  if (whole.length > MAX_WHOLE_DIGITS || fraction.length > MAX_FRACTION_DIGITS) return undefined;
  const size = fraction ? `${whole}.${fraction}` : whole;
  return sign && sign !== "+" && size !== "0" ? `-${size}` : size;
}

/** Reads a whole number of any size. */
export function readBigint(text: string): bigint | undefined {
  // Where a dot groups thousands, 1.000 is a thousand, so not even a fraction of zeros is taken.
  const exact = /[.e]/i.test(text) ? undefined : readDecimal(text);
  return exact === undefined ? undefined : BigInt(exact);
}

/** Reads a whole number that a JavaScript number holds exactly. */
export function readInteger(text: string): number | undefined {
  const value = Number(readBigint(text));
  return Number.isSafeInteger(value) ? value : undefined;
}

/** Reads a finite floating-point number. */
export function readReal(text: string): number | undefined {
  const value = NUMBER.test(text) ? Number(text.replace("\u2212", "-")) : NaN;
  // Adding zero turns -0 into 0.
  return Number.isFinite(value) ? value + 0 : undefined;
}
