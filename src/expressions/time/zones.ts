import { InvalidValueError } from "../../core/errors.ts";
import { isPlainObject, unfit } from "../../core/part.ts";

/** The options of `dateTrunc` and `datePart`. */
export interface ZoneOptions {
  /** The IANA name of the zone whose calendar and clock to use, such as `"Europe/Oslo"`. Only for PostgreSQL. */
  readonly timeZone?: string | undefined;
}

function isZoneName(name: unknown): name is string {
  if (typeof name !== "string" || !/^[a-z][\w+/-]*$/i.test(name)) return false;
  // PostgreSQL reads a short name, such as CET, as a fixed offset with no summer time.
  if (name.length < 5 && !/^(utc|gmt)$/i.test(name)) return false;
  try {
    new Intl.DateTimeFormat("en", { timeZone: name });
    return true;
  } catch {
    return false;
  }
}

/** The zone that `options` name, if any. It is safe to write between quotes. */
export function zoneOf(name: string, options: ZoneOptions): string | undefined {
  if (!isPlainObject(options) || Object.keys(options).some((key) => key !== "timeZone")) {
    throw unfit(`the options of ${name}`, "an object with only timeZone", options);
  }
  const { timeZone } = options;
  if (timeZone === undefined || isZoneName(timeZone)) return timeZone;
  throw new InvalidValueError(`Cannot use this timeZone in ${name}: give an IANA name, such as "Europe/Oslo"`);
}
