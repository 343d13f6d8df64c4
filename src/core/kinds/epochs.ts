/** Instants that are stored as a count of seconds or milliseconds since 1970. */

import type { PerDialect } from "../dialect.ts";
import { exactDate, remainderOf } from "../microseconds.ts";
import type { Decoder, SqlForm, Wrapper } from "./kind.ts";
import { isDecimalText, typedOnPostgres } from "./numbers.ts";
import { INSTANT } from "./timestamp.ts";

/** The count for `date`, in units of `unit` milliseconds. One that was read with a fraction always keeps it. */
function countOf(date: Date, unit: number, isWhole: boolean): number {
  const remainder = remainderOf(date);
  if (remainder?.epoch?.unit === unit) return remainder.epoch.count;
  if (isWhole) return Math.floor(+date / unit);
  return (+date + (remainder?.microseconds ?? 0) / 1000) / unit;
}

/** Reads a count in units of `unit` milliseconds. */
export function epochDecoder(unit: number): Decoder {
  return (cell) => {
    const count = typeof cell === "number" || typeof cell === "bigint" || isDecimalText(cell) ? Number(cell) : NaN;
    const whole = Math.floor(count), fraction = Math.round((count - whole) * unit * 1000);
    const time = whole * unit + Math.floor(fraction / 1000);
    const date = count === whole
      ? new Date(time)
      : exactDate({ time, microseconds: fraction % 1000, epoch: { count, unit } });
    return INSTANT.accepts(date) ? date : undefined;
  };
}

/** How each database takes a count in units of `unit` milliseconds, for a column that `keepsFractions` or not. */
export function epochForms(unit: number, keepsFractions: boolean): PerDialect<SqlForm> {
  const microseconds = unit * 1000, perSecond = 1000 / unit;
  const standard: SqlForm = {
    name: `epoch ${unit}`,
    encode: (date: Date, use) => countOf(date, unit, use === "stored" && !keepsFractions),
  };
  const roundedDownBy = (cut: Wrapper): SqlForm => keepsFractions ? standard : { ...standard, cut };
  const floored = roundedDownBy((count) => `floor(${count})`);
  const { typed } = typedOnPostgres("integer");
  // Counted from the year 0, no time is negative, so SQLite's division and remainder round down.
  const sinceYearZero = (count: string): string =>
    `(cast(${count} as integer) * ${microseconds} + ` +
    `cast(round((${count} - cast(${count} as integer)) * ${microseconds}) as integer) + 62167219200000000)`;
  return {
    standard,
    postgres: {
      ...floored,
      // Beside an integer column, a fraction must say that it is one.
      typed: (placeholder, count, use) =>
        Number.isInteger(count) || count === null || use === "fragment"
          ? typed!(placeholder, count, use, true)
          : placeholder + "::text::numeric",
      // An interval is multiplied as a double, so the whole seconds and the rest are added apart. A double that was
      // cast to numeric directly would keep only fifteen digits.
      toCommon: (count) =>
        `(to_timestamp(div(${count}::text::numeric, ${perSecond})) + ` +
        `mod(${count}::text::numeric, ${perSecond}) * ${microseconds} * interval '1 microsecond')`,
      fromCommon: (instant) => `(extract(epoch from ${instant}) * ${perSecond})`,
    },
    mysql: {
      ...floored,
      toCommon: (count) =>
        `timestampadd(microsecond, round(${count} * ${microseconds}), cast('1970-01-01' as datetime(6)))`,
      fromCommon: (instant) => `(timestampdiff(microsecond, '1970-01-01', ${instant}) * ${1 / microseconds})`,
    },
    sqlite: {
      // Not every build has floor().
      ...roundedDownBy((count) => `(cast(${count} as integer) - (${count} < cast(${count} as integer)))`),
      toCommon: (count) =>
        `(datetime(${sinceYearZero(count)} / 1000000 - 62167219200, 'unixepoch') || ` +
        `printf('.%06d', ${sinceYearZero(count)} % 1000000))`,
      fromCommon: (instant) =>
        `(strftime('%s', substr(${instant}, 1, 19)) * ${perSecond} + substr(${instant}, 21) / ${microseconds}.0)`,
    },
  };
}
