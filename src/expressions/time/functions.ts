import { InvalidSqlError } from "../../core/errors.ts";
import { expectExpression, type Expression } from "../../core/expression.ts";
import { unfit } from "../../core/part.ts";
import type { Base, NullFlag, SourceOf } from "../../core/tags.ts";
import { type Spellings, templateFor } from "../../core/template.ts";
import { DATE, INSTANT, INTEGER, isDay } from "../../core/value_type.ts";
import type { Writer } from "../../core/writer.ts";
import type { OperandType } from "../arithmetic.ts";
import {
  anyNullable,
  bound,
  BoundValue,
  Computed,
  type Derived,
  inCommonForm,
  ofType,
  operand,
  type Outcome,
} from "../computed.ts";
import { inForm, type Place, writeFormula } from "../formula.ts";
import { adding, DAY, differing, extracting, MIDNIGHT, NOW, truncating } from "./spellings.ts";
import { type ClockUnit, expectUnit, FIXED_UNITS, type FixedUnit, type TimePart, type TimeUnit } from "./units.ts";
import { zoneOf, type ZoneOptions } from "./zones.ts";

/** A `timestamp` or a `date`. */
export type Time = Expression<Date | string>;

/** Those of `Unit` that `Values` have: a date has none under a day. */
export type UnitFor<Values, Unit> = [Extract<Values, string>] extends [never] ? Unit : Exclude<Unit, ClockUnit>;

/** A `T` that is computed from `Operands`, and null when any of them is. */
export type ComputedFrom<T, Name, Operands> = Derived<T, Name, SourceOf<Operands>, NullFlag<Operands>>;

function isDate(time: Expression): boolean {
  return time._type.kind === "date";
}

/** What a function gives that keeps the kind of `time`. An instant is in the common form, however `time` is stored. */
function timeLike(time: Expression): Outcome {
  return { _type: inCommonForm(time._type), _column: time._column };
}

function expectTime(name: string, time: Expression): Expression {
  const { kind } = time._type;
  if (time instanceof BoundValue) {
    const [value] = time.operands;
    if (kind === "timestamp") return bound(value, timeLike(time));
    if (isDay(value)) return bound(value, ofType(DATE));
  }
  if (kind === "timestamp" || kind === "date") return time;
  throw new InvalidSqlError(
    `Cannot apply ${name} to ${time._label}, which is not a timestamp or a date: declare it as one, or use typedAs`,
  );
}

/** Places an operand of a time function. A time becomes an instant in the common form. */
function placeOperand(w: Writer, place: Place, given: Expression): string {
  if (isDate(given)) return templateFor(w, "a date", MIDNIGHT)(place(given));
  if (given._type.kind !== "timestamp") return place(given);
  // Nothing around the placeholder says what it is.
  if (given instanceof BoundValue && w.dialect.id === "postgres") return place(given) + "::timestamptz";
  return place(inForm(w, INSTANT, given));
}

/** Makes a call of `name` on `inputs`. The `settings` are only part of what it means, which `spellings` has taken in. */
function timeCall(name: string, inputs: Expression[], settings: unknown[], like: Outcome, spellings: Spellings): never {
  const write = (w: Writer): string =>
    writeFormula(w, (place) => {
      const result = templateFor(w, name, spellings)(...inputs.map((each) => placeOperand(w, place, each)));
      return like._type.kind === "date" ? templateFor(w, name, DAY)(result) : result;
    });
  return new Computed(name, [...inputs, ...settings], like, anyNullable(inputs), write) as never;
}

/** The database's clock. On PostgreSQL it stands still in a transaction, and on SQLite it counts milliseconds. */
export function now(): Derived<Date, "now"> {
  return new Computed("now", [], ofType(INSTANT), false, (w) => {
    w.output.hasEffects = true;
    return templateFor(w, "now", NOW)();
  }) as never;
}

/**
 * `time` moved by a whole `amount` of `unit`, in UTC. 31 January plus a month is the last day of February.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { countFrom, dateAdd, isLessThan, mysqlStrategy, now, table, timestamp } from "@dynamic-sql/core";
 *
 * const job = table("job", { due: timestamp() });
 * assertEquals(
 *   countFrom(job).where(job.due, isLessThan(dateAdd(now(), -7, "day"))).render(mysqlStrategy).sql,
 *   "select count(*) from `job` where `job`.`due` < (utc_timestamp(6) + interval cast(? as signed) day)",
 * );
 * ```
 */
export function dateAdd<E extends Time, Amount extends number | Expression<number | bigint>>(
  time: E,
  amount: Amount,
  unit: UnitFor<E["_value"], TimeUnit>,
): ComputedFrom<Base<E["_value"]>, "dateAdd", E | Amount> {
  const from = expectTime("dateAdd", expectExpression(time));
  const by = expectUnit("dateAdd", unit, [...FIXED_UNITS, "month", "year"], isDate(from));
  if (typeof amount !== "object" && !Number.isSafeInteger(amount) || amount === null) {
    throw unfit("the amount of dateAdd", "a whole number or an integer expression", amount);
  }
  const count = operand("dateAdd", amount);
  if (count._type.kind !== "integer" && count._type.kind !== "bigint") {
    throw new InvalidSqlError(`Cannot move a time by ${count._label}, which may not be whole: cast it to an integer`);
  }
  return timeCall("dateAdd", [from, count], [by], timeLike(from), adding(by));
}

/** The whole `unit`s from one time to another, towards zero. It is negative when `to` is the earlier. */
export function dateDiff<From extends Time, To extends Time | Base<From["_value"]>>(
  from: From,
  to: To,
  unit: UnitFor<From["_value"] | OperandType<To>, FixedUnit>,
): ComputedFrom<number, "dateDiff", From | To> {
  const start = expectTime("dateDiff", expectExpression(from));
  const end = expectTime("dateDiff", operand("dateDiff", to, timeLike(start)));
  const by = expectUnit("dateDiff", unit, FIXED_UNITS, isDate(start) || isDate(end));
  return timeCall("dateDiff", [start, end], [by], ofType(INTEGER), differing(by));
}

/** The zone to compute in. A date is the same day in every zone, so its midnight is not moved. */
function zoneFor(name: string, time: Expression, options: ZoneOptions): string | undefined {
  const zone = zoneOf(name, options);
  return zone && isDate(time) ? "UTC" : zone;
}

/** The start of the `unit` that `time` is in, in UTC or in `timeZone`. Weeks start on Monday. */
export function dateTrunc<E extends Time>(
  time: E,
  unit: UnitFor<E["_value"], TimeUnit | "quarter">,
  options: ZoneOptions = {},
): ComputedFrom<Base<E["_value"]>, "dateTrunc", E> {
  const of = expectTime("dateTrunc", expectExpression(time)), zone = zoneFor("dateTrunc", of, options);
  const to = expectUnit("dateTrunc", unit, [...FIXED_UNITS, "month", "quarter", "year"], isDate(of));
  return timeCall("dateTrunc", [of], [to, zone], timeLike(of), truncating(to, zone));
}

const PARTS: readonly TimePart[] = ["year", "month", "day", "hour", "minute", "second", "dayOfWeek"];

/** One part of `time` as a whole number, in UTC or in `timeZone`. January and Monday are 1. */
export function datePart<E extends Time>(
  time: E,
  part: UnitFor<E["_value"], TimePart>,
  options: ZoneOptions = {},
): ComputedFrom<number, "datePart", E> {
  const of = expectTime("datePart", expectExpression(time)), zone = zoneFor("datePart", of, options);
  const wanted = expectUnit("datePart", part, PARTS, isDate(of));
  return timeCall("datePart", [of], [wanted, zone], ofType(INTEGER), extracting(wanted, zone));
}
