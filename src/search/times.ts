/** Reads ISO times, and places those that name no offset in a time zone. */
import { InvalidSqlError } from "../core/errors.ts";
import { exactDate } from "../core/microseconds.ts";
import { isDay, TIMESTAMP } from "../core/value_type.ts";

const DAY_MS = 86_400_000;

// A query string turns an offset's unescaped `+` into a space.
const TIME = /^(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?(Z| ?[-+ ][\d:]+)?$/i;
const OFFSET = /^ ?([-+ ])([01]\d|2[0-3])(?::?([0-5]\d))?(?::([0-5]\d))?$/;

/** Gives the instant at which a zone's clocks show `clock`. Both are in milliseconds, as if the clock were UTC. */
export type TimeZone = (clock: number) => number;

/** The instants of one day, from `start` up to but without `end`. The last day that can be stored has no end. */
export class WholeDay {
  readonly start: Date;
  readonly end: Date | undefined;

  constructor(start: Date, end: Date | undefined) {
    this.start = start;
    this.end = end;
  }
}

/** The milliseconds of an offset such as `+02:00`, `-0330` or `+02`, or `NaN`. */
function readOffset(text: string): number {
  const [, sign, hours, minutes = 0, seconds = 0] = OFFSET.exec(text) ?? [];
  return (sign === "-" ? -1000 : 1000) * (Number(hours) * 3600 + +minutes * 60 + +seconds);
}

function offsetFormat(name: string): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
  } catch (cause) {
    throw new InvalidSqlError('Cannot find the timeZone: give an IANA name, such as "Europe/Paris"', { cause });
  }
}

/** The zone with this IANA name. A time that its clocks show twice is the earlier, and one that they skip moves on. */
export function timeZoneNamed(name: string): TimeZone {
  if (name === "UTC") return (clock) => clock;
  const format = offsetFormat(name);
  const offsetAt = (instant: number): number => readOffset(format.format(instant).split("GMT")[1] || "+00");
  return (clock) => {
    const offsetBefore = offsetAt(clock - DAY_MS);
    const offsetAfter = offsetAt(clock + DAY_MS);
    const fitting = [offsetBefore, offsetAfter].find((offset) => offsetAt(clock - offset) === offset);
    return clock - (fitting ?? offsetBefore);
  };
}

function storable(time: number, microseconds = 0): Date | undefined {
  const date = microseconds ? exactDate({ time, microseconds }) : new Date(time);
  return TIMESTAMP.accepts(date) ? date : undefined;
}

/** Reads a day or an instant. It gives `undefined` for any other text, and outside the years 1 to 9999. */
export function readTime(text: string, zone: TimeZone): WholeDay | Date | undefined {
  if (isDay(text)) {
    const midnight = Date.parse(text);
    const start = storable(zone(midnight));
    return start && new WholeDay(start, storable(zone(midnight + DAY_MS)));
  }
  const [, day, hour, minute, second = "00", fraction = "", offset] = TIME.exec(text) ?? [];
  if (!isDay(day)) return undefined;
  const digits = fraction.padEnd(6, "0");
  const clock = Date.parse(`${day}T${hour}:${minute}:${second}.${digits.slice(0, 3)}Z`);
  const time = offset === undefined ? zone(clock) : clock - (/z/i.test(offset) ? 0 : readOffset(offset));
  return storable(time, Number(digits.slice(3, 6)));
}
