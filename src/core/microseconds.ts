/**
 * The microseconds of a `Date` that was read. They live in a private field of the `Date` itself, which no comparison,
 * clone or inspection sees.
 *
 * @module
 */

/** What a stored time has beyond the milliseconds of its `Date`. */
export interface Remainder {
  /** The `Date`'s time when it was read. Once that changes, the remainder no longer applies. */
  readonly time: number;
  /** From 0 to 999. */
  readonly microseconds: number;
  /** Where it was stored as a count since 1970 that has a fraction: that count, and the milliseconds in its unit. */
  readonly epoch?: { readonly count: number; readonly unit: number };
}

/** Its constructor gives back the object that it is given, so a subclass adds its private fields to that object. */
class Extension {
  constructor(target: object) {
    return target;
  }
}

class ExactDate extends Extension {
  readonly #remainder: Remainder;

  constructor(date: Date, remainder: Remainder) {
    super(date);
    this.#remainder = remainder;
  }

  static remainderOf(date: Date): Remainder | undefined {
    return #remainder in date && date.#remainder.time === +date ? date.#remainder : undefined;
  }
}

/** What `date` was read with beyond its milliseconds, unless it has changed since. */
export function remainderOf(date: Date): Remainder | undefined {
  return ExactDate.remainderOf(date);
}

/** The `Date` that has `remainder`. */
export function exactDate(remainder: Remainder): Date {
  const date = new Date(remainder.time);
  new ExactDate(date, remainder);
  return date;
}

/** A copy of `date` that keeps its microseconds. */
export function copyDate(date: Date): Date {
  const remainder = remainderOf(date);
  return remainder ? exactDate(remainder) : new Date(+date);
}

/** As `toISOString`, but with six digits after the point where `date` has microseconds. */
export function exactIso(date: Date): string {
  const iso = date.toISOString(), microseconds = remainderOf(date)?.microseconds;
  return microseconds ? iso.slice(0, -1) + `${microseconds}`.padStart(3, "0") + "Z" : iso;
}
