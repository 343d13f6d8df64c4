import { exactIso, remainderOf } from "../core/microseconds.ts";
import type { ValueKind } from "../core/value_type.ts";
import type { DriverQuery } from "./driver.ts";

/** Whether the column at `at` reaches the user as the driver gives it. */
export function isUntyped({ kinds }: DriverQuery, at: number): boolean {
  return (kinds?.[at] ?? "any") === "any";
}

/** Changes, in place, every cell of one column that is not null. */
export function changeColumn<Cell>(rows: unknown[][], at: number, change: (cell: Cell) => unknown): void {
  for (const row of rows) if (row[at] !== null) row[at] = change(row[at] as Cell);
}

/** The short decimal that a server's text has for a four-byte float, which binary protocols widen to 0.10000000149. */
export function shortestFloat(widened: number): number {
  for (let digits = 1; digits < 10 && Math.fround(widened) === widened; digits++) {
    const short = +widened.toPrecision(digits);
    if (Math.fround(short) === widened) return short;
  }
  return widened;
}

/** `value`, unless it is a Date with microseconds, which a client would drop. That becomes the text `spell` gives. */
export function withMicroseconds(value: unknown, spell: (date: Date) => string = exactIso): unknown {
  return value instanceof Date && remainderOf(value)?.microseconds ? spell(value) : value;
}

/** What is wanted of a column that arrives as bytes. */
export interface CellFormat {
  readonly kind: ValueKind;
  /** The result is in the binary protocol, where some types are not text. */
  readonly isBinary: boolean;
  /** The client's setting that makes an untyped 64-bit integer a bigint. */
  readonly bigint: boolean;
}

/** A view for reading the numbers in `bytes`. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A whole number with leading zeros. */
export function padded(number: number, digits: number): string {
  return `${number}`.padStart(digits, "0");
}
