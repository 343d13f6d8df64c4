/**
 * Times that SQLite holds as text. Other programs spell one instant in many ways: with a space or a `T`, with no clock,
 * no seconds or any number of digits after them, and with `Z`, an offset or neither.
 *
 * @module
 */

import { microsecondClock, utcClock } from "../spelling.ts";
import type { Comparison, ComparisonOperator, SqlForm } from "./kind.ts";

/**
 * What is left of a UTC time without its zone, and without the zeros and separators at its end. That is the same for
 * every spelling, and sorts as the instants do.
 */
function key(text: string): string {
  return `rtrim(substr(replace(${text}, 'T', ' '), 1, 26), 'Z+-:0. ')`;
}

function keyOf(date: Date): string {
  return microsecondClock(date).replace(/[-:0. ]+$/, "");
}

/** The spellings between which those of one instant sort. On one day, all with a space come before all with a `T`. */
function neighbours(date: Date): Record<"day" | "first" | "last" | "firstWithT" | "lastWithT", string> {
  const clock = microsecondClock(date), day = clock.slice(0, 10);
  const shortest = clock.slice(11).replace(/(:00)?\.0+$|0+$/, "");
  return {
    day,
    first: shortest === "00:00" ? day : `${day} ${shortest}`,
    last: `${day} ${shortest}Z`,
    firstWithT: `${day}T${shortest}`,
    lastWithT: `${day}T${shortest}Z`,
  };
}

/**
 * Compares by {@link key}, within ranges of the stored text that an index can search. Only on the day of `date` does
 * the spelling matter, so the key is worked out for no other row.
 */
function compare(operator: ComparisonOperator, date: Date, computed: boolean): Comparison | undefined {
  if (!(date instanceof Date)) return undefined;
  const { day, first, last, firstWithT, lastWithT } = neighbours(date);
  return (subject, bind) => {
    const is = (test: string, text: string): string => `${subject()} ${test} ${bind(text)}`;
    const byKey = (): string => `${key(subject())} ${operator} ${bind(keyOf(date))}`;
    // A number sorts before any text. What is not a time at all is neither earlier nor later, like a null.
    const isTime = (): string => `(${subject()} like '____-%' or null)`;
    if (computed || operator === "<>") return `(${byKey()} and ${isTime()})`;
    if (operator === "=") {
      const within = (low: string, high: string): string => `unlikely(${is("between", low)} and ${bind(high)})`;
      return `((${within(first, last)} or ${within(firstWithT, lastWithT)}) and ${byKey()})`;
    }
    if (operator[0] === ">") {
      return `(${is(">=", first)} and (${is(">", day + "U")} or ` +
        `(${is("<", day + "T")} or ${is(">=", firstWithT)}) and ${byKey()}))`;
    }
    // A shorter spelling that ends in Z sorts after the longer ones of its minute.
    const minute = microsecondClock(date).slice(11, 16) + "Z";
    return `(${is("<=", `${day}T${minute}`)} and (${is("<", day)} or ` +
      `(${is("<=", `${day} ${minute}`)} or ${is(">", day + "T")}) and ${byKey()}) and ${isTime()})`;
  };
}

/** Any spelling in any zone, in the common form. SQLite's own functions round to milliseconds, and read few offsets. */
export function sqliteInstant(text: string): string {
  const clock = `substr(${text}, 1, iif(substr(${text}, 17, 1) = ':', 19, 16))`;
  const zone = `replace(ltrim(substr(${text}, 17), ':.0123456789 '), ':', '')`;
  // As a number, +02:30 is 23000.
  const offset = `cast(substr(${zone} || '000000', 1, 7) as integer)`;
  const seconds = `${offset} / 10000 * 3600 + ${offset} / 100 % 100 * 60 + ${offset} % 100`;
  // The cast stops at the zone, and the 1 keeps the leading zeros.
  const digits = `iif(substr(${text}, 20, 1) = '.', cast('1' || substr(${text}, 21, 6) as integer), 1)`;
  return `(datetime(${clock}, -(${seconds}) || ' seconds') || '.' || substr(${digits} || '000000', 2, 6))`;
}

/** UTC text in any spelling. It is written as SQLite's own functions write it, with a fraction only if it has one. */
export const UTC_TEXT: SqlForm = {
  name: "text",
  encode: (value: unknown) => value instanceof Date ? utcClock(value) : value,
  compare,
  key,
  keyOf,
  toCommon: sqliteInstant,
  fromCommon: (instant) => `rtrim(replace(replace(${instant} || 'Z', '.000000Z', ''), '000Z', ''), 'Z')`,
};
