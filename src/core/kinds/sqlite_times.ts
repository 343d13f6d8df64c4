/**
 * Times that SQLite holds as text. Other programs spell one instant in many ways: with a space or a `T`, with no clock,
 * no seconds or any number of digits after them, and with `Z`, an offset or neither.
 *
 * @module
 */

import { microsecondClock, utcClock } from "../spelling.ts";
import type { Comparison, ComparisonOperator, SqlForm } from "./kind.ts";

/** A number sorts before any text. What is not a time at all must be neither earlier nor later, like a null. */
function ifTime(text: string, result: string): string {
  return `case when ${text} like '____-%' then ${result} end`;
}

/** All the spellings of a day sort between the day itself and this. */
const END_OF_DAY = "U";

const WITHIN_DAY: SqlForm["bounds"] & object = [
  (text) => `substr(${text}, 1, 10)`,
  (text) => `(substr(${text}, 1, 10) || '${END_OF_DAY}')`,
];

/**
 * What is left of a UTC time without its zone, and without the zeros and separators at its end. That is the same for
 * every spelling, and sorts as the instants do.
 */
function key(text: string): string {
  return ifTime(text, `rtrim(substr(replace(${text}, 'T', ' '), 1, 26), 'Z+-:0. ')`);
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
function compare(operator: ComparisonOperator, date: Date): Comparison | undefined {
  if (operator === "<>") return undefined;
  const { day, first, last, firstWithT, lastWithT } = neighbours(date);
  return (subject, bind) => {
    const is = (test: string, text: string): string => `${subject()} ${test} ${bind(text)}`;
    const byKey = (): string => `${key(subject())} ${operator} ${bind(keyOf(date))}`;
    if (operator === "=") {
      // Each range has the key's test to itself, so that a list of these is one flat `or`, which the planner can search.
      const within = (low: string, high: string): string =>
        `unlikely(${is("between", low)} and ${bind(high)}) and ${byKey()}`;
      return `(${within(first, last)} or ${within(firstWithT, lastWithT)})`;
    }
    if (operator[0] === ">") {
      return `(${is(">=", first)} and (${is(">", day + END_OF_DAY)} or ` +
        `(${is("<", day + "T")} or ${is(">=", firstWithT)}) and ${byKey()}))`;
    }
    // A shorter spelling that ends in Z sorts after the longer ones of its minute.
    const minute = microsecondClock(date).slice(11, 16) + "Z";
    return `(${is("<=", `${day}T${minute}`)} and (${is("<", day)} and ${subject()} like '____-%' or ` +
      `(${is("<=", `${day} ${minute}`)} or ${is(">", day + "T")}) and ${byKey()}))`;
  };
}

/** A longer range is left whole, so that the index gives its rows in order and a limit can stop early. */
const SHORT_RANGE_MS = 15 * 60_000;

/** A short range as one for each separator. As a whole it would span the rest of the day in one spelling or the other. */
function between(low: Date, high: Date): Comparison | undefined {
  if (+high - +low > SHORT_RANGE_MS) return undefined;
  const { day, first, firstWithT } = neighbours(low), last = microsecondClock(high).slice(0, 16) + "Z";
  if (!last.startsWith(day)) return undefined;
  return (subject, bind) => {
    const within = (from: string, to: string): string => `unlikely(${subject()} between ${bind(from)} and ${bind(to)})`;
    return `((${within(first, last)} or ${within(firstWithT, last.replace(" ", "T"))}) and ` +
      `${key(subject())} between ${bind(keyOf(low))} and ${bind(keyOf(high))})`;
  };
}

function inSameMinute(stored: string, other: string): string {
  const day = `substr(${other}, 1, 10)`, clock = `substr(${other} || ' 00:00', 12, 5)`;
  const within = (minute: string): string => `unlikely(${stored} between ${minute} and ${minute} || 'Z')`;
  return `(${within(`${day} || ' ' || ${clock}`)} or ${within(`${day} || 'T' || ${clock}`)} or ${stored} = ${day})`;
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

/** The common form: UTC text with six digits after the point. */
export const EXACT_TEXT: SqlForm = { encode: microsecondClock, key, keyOf };

/** UTC text in any spelling, of which `written` says what is ours. */
export function utcText(written: Required<Pick<SqlForm, "name" | "encode" | "fromCommon">>): SqlForm {
  const computed: SqlForm = { ...written, key, keyOf, toCommon: sqliteInstant };
  return { ...computed, computed, compare, between, bounds: WITHIN_DAY, near: inSameMinute };
}

/** As SQLite's own functions write it, with a fraction only where there is one. */
export const UTC_TEXT: SqlForm = /* @__PURE__ */ utcText({
  name: "text",
  encode: (value: unknown) => value instanceof Date ? utcClock(value) : value,
  fromCommon: (instant) => `rtrim(replace(replace(${instant} || 'Z', '.000000Z', ''), '000Z', ''), 'Z')`,
});

const dayKey = (text: string): string => ifTime(text, `substr(${text}, 1, 10)`);

/** A day, which another program may have written as its midnight. */
export const DAY_TEXT: SqlForm = {
  key: dayKey,
  keyOf: (day: unknown) => day,
  bounds: WITHIN_DAY,
  computed: { key: dayKey, keyOf: (day: unknown) => day },
  compare(operator, day: string) {
    if (operator === "<>") return undefined;
    const end = day + END_OF_DAY;
    return (subject, bind) => {
      if (operator === "=") return `unlikely(${subject()} between ${bind(day)} and ${bind(end)})`;
      const test = `${subject()} ${operator} ${bind(operator === "<" || operator === ">=" ? day : end)}`;
      return operator[0] === ">" ? test : `(${test} and ${ifTime(subject(), "1")})`;
    };
  },
};
