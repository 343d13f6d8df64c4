/**
 * How each database computes with times. Every operand is an instant in the common form, and so is every result that is
 * a time: on SQLite, the text `YYYY-MM-DD HH:MM:SS.SSSSSS`.
 *
 * On PostgreSQL a column that does not declare its type may have a zone or none, and a cast between the two follows the
 * session's zone. So these forms go through the seconds since 1970, which are the same for both, and give back the type
 * that they were given.
 *
 * @module
 */

import { NOT_STANDARD, type Refusal, type Spellings } from "../../core/template.ts";
import { type FixedUnit, MILLISECONDS, type TimePart, type TimeUnit } from "./units.ts";

const NO_ZONES: Refusal = { advice: "leave out timeZone, and move the time with dateAdd" };

const epoch = (time: string): string => `extract(epoch from ${time})`;

/** A `timestamptz` without the fraction of its second, which `to_timestamp` would round. */
const wholeSecond = (time: string): string => `to_timestamp(floor(${epoch(time)}))`;

/** The database's clock. */
export const NOW: Spellings = {
  standard: () => "current_timestamp",
  postgres: () => "now()",
  mysql: () => "utc_timestamp(6)",
  sqlite: () => "strftime('%Y-%m-%d %H:%M:%f000', 'now')",
};

function addingFixed(unit: FixedUnit): Spellings {
  const seconds = MILLISECONDS[unit] / 1000;
  if (unit === "millisecond") {
    return {
      standard: (time, amount) => `(${time} + ${amount} * interval '0.001' second)`,
      mysql: (time, amount) => `(${time} + interval (${amount} * 1000) microsecond)`,
      // Older versions misread a fraction in the time itself, but not in a modifier.
      sqlite: (time, amount) =>
        `(strftime('%Y-%m-%d %H:%M:%f', substr(${time}, 1, 19), ` +
        `((substr(${time}, 21, 3) + ${amount}) / 1000.0) || ' seconds') || substr(${time}, 24))`,
    };
  }
  return {
    standard: (time, amount) => `(${time} + ${amount} * interval ${unit === "week" ? "'7' day" : `'1' ${unit}`})`,
    // An interval of days would follow the summer time of the session's zone.
    postgres: (time, amount) => `(${time} + ${amount} * interval '${seconds} seconds')`,
    mysql: (time, amount) => `(${time} + interval ${amount} ${unit})`,
    sqlite: (time, amount) =>
      `(datetime(substr(${time}, 1, 19), (${amount} * ${seconds}) || ' seconds') || substr(${time}, 20))`,
  };
}

/** Moves a time by an amount of `unit`. */
export function adding(unit: TimeUnit): Spellings {
  if (unit !== "month" && unit !== "year") return addingFixed(unit);
  return {
    standard: (time, amount) => `(${time} + ${amount} * interval '1' ${unit})`,
    postgres(time, amount): string {
      const moved = `(${wholeSecond(time)} at time zone 'UTC') + ${amount} * interval '1 ${unit}'`;
      return `(${time} + (${epoch(moved)} - floor(${epoch(time)})) * interval '1 second')`;
    },
    mysql: (time, amount) => `(${time} + interval ${amount} ${unit})`,
    sqlite(time, amount): string {
      // SQLite lets 31 February run over into March, so the result is held to the last day of its month.
      const day = `substr(${time}, 1, 10)`, step = `${amount} || ' ${unit}s'`;
      const lastDay = `ifnull(date(${day}, 'start of month', ${step}, '+1 month', '-1 day'), '9999-12-31')`;
      return `(min(date(${day}, ${step}), ${lastDay}) || substr(${time}, 11))`;
    },
  };
}

/** The whole `unit`s from one time to another, towards zero. */
export function differing(unit: FixedUnit): Spellings {
  const length = MILLISECONDS[unit];
  const microseconds = (time: string): string =>
    `(strftime('%s', substr(${time}, 1, 19)) * 1000000 + substr(${time}, 21))`;
  return {
    standard: NOT_STANDARD,
    postgres: (from, to) => `div((${epoch(to)} - ${epoch(from)})::numeric * 1000, ${length})::bigint`,
    mysql: (from, to) => `(timestampdiff(microsecond, ${from}, ${to}) div ${length * 1000})`,
    sqlite: (from, to) => `((${microseconds(to)} - ${microseconds(from)}) / ${length * 1000})`,
  };
}

/** The start of a year, in the common form's text. Each unit keeps so many of a time's characters, and the rest of this. */
const START = "0000-01-01 00:00:00.000000";
const KEPT = { year: 4, month: 7, day: 10, hour: 13, minute: 16, second: 19, millisecond: 23 };

function truncateOnMysql(time: string, unit: TimeUnit | "quarter"): string {
  if (unit === "week") return `(${truncateOnMysql(time, "day")} - interval weekday(${time}) day)`;
  if (unit === "quarter") return `(${truncateOnMysql(time, "year")} + interval (quarter(${time}) - 1) quarter)`;
  const kept = `left(cast(${time} as datetime(6)), ${KEPT[unit]})`;
  return `cast(concat(${kept}, '${START.slice(KEPT[unit])}') as datetime(6))`;
}

function truncateOnSqlite(time: string, unit: TimeUnit | "quarter"): string {
  if (unit !== "week" && unit !== "quarter") {
    return `(substr(${time}, 1, ${KEPT[unit]}) || '${START.slice(KEPT[unit])}')`;
  }
  const back = unit === "week"
    ? "'-6 days', 'weekday 1'"
    : `'start of month', ((1 - substr(${time}, 6, 2)) % 3) || ' months'`;
  return `(date(substr(${time}, 1, 10), ${back}) || '${START.slice(KEPT.day)}')`;
}

/** The start of the `unit` that a time is in. */
export function truncating(unit: TimeUnit | "quarter", zone: string | undefined): Spellings {
  return {
    standard: NOT_STANDARD,
    postgres(time): string {
      if (unit === "millisecond" || unit === "second") return `date_trunc('${unit}', ${time})`;
      const start = `date_trunc('${unit}', ${wholeSecond(time)}, '${zone ?? "UTC"}')`;
      // The coalesce gives 1970 in the type of the operand.
      return `(coalesce('epoch', ${time}) + ${epoch(start)} * interval '1 second')`;
    },
    mysql: zone ? NO_ZONES : (time) => truncateOnMysql(time, unit),
    sqlite: zone ? NO_ZONES : (time) => truncateOnSqlite(time, unit),
  };
}

/** One part of a time, as a whole number. */
export function extracting(part: TimePart, zone: string | undefined): Spellings {
  const onSqlite = (time: string): string => {
    if (part === "dayOfWeek") return `((strftime('%w', substr(${time}, 1, 10)) + 6) % 7 + 1)`;
    const digits = part === "year" ? 4 : 2;
    return `cast(substr(${time}, ${KEPT[part] - digits + 1}, ${digits}) as integer)`;
  };
  const field = part === "dayOfWeek" ? "isodow" : part;
  return {
    standard: zone || part === "dayOfWeek" ? NOT_STANDARD : (time) => `floor(extract(${part} from ${time}))`,
    postgres: (time) => `extract(${field} from ${wholeSecond(time)} at time zone '${zone ?? "UTC"}')::integer`,
    mysql: zone ? NO_ZONES : (time) => part === "dayOfWeek" ? `(weekday(${time}) + 1)` : `${part}(${time})`,
    sqlite: zone ? NO_ZONES : onSqlite,
  };
}

/** A date as the instant at which it starts. */
export const MIDNIGHT: Spellings = {
  standard: (day) => day,
  postgres: (day) => `${day}::date::timestamp`,
  sqlite: (day) => `(substr(${day}, 1, 10) || ' 00:00:00.000000')`,
};

/** The reverse of {@link MIDNIGHT}. */
export const DAY: Spellings = {
  standard: (time) => `cast(${time} as date)`,
  sqlite: (time) => `substr(${time}, 1, 10)`,
};
