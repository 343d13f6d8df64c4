import { unfit } from "../../core/part.ts";

/** The units that always have the same length in UTC. */
export type FixedUnit = "millisecond" | "second" | "minute" | "hour" | "day" | "week";

/** The units that a time can be moved by. */
export type TimeUnit = FixedUnit | "month" | "year";

/** The parts of a time. */
export type TimePart = "year" | "month" | "day" | "hour" | "minute" | "second" | "dayOfWeek";

/** The units and parts that a `date` does not have. */
export type ClockUnit = "millisecond" | "second" | "minute" | "hour";

/** The length of each fixed unit. */
export const MILLISECONDS: Readonly<Record<FixedUnit, number>> = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: 86_400_000,
  week: 604_800_000,
};

/** Every {@link FixedUnit}. */
export const FIXED_UNITS: readonly FixedUnit[] = ["millisecond", "second", "minute", "hour", "day", "week"];

/** Returns `unit` if it is one of `allowed`, and throws otherwise. A date has none under a day. */
export function expectUnit<Unit extends string>(
  name: string,
  unit: unknown,
  allowed: readonly Unit[],
  ofDate: boolean,
): Unit {
  const fitting = allowed.filter((each) => !(ofDate && MILLISECONDS[each as FixedUnit] < MILLISECONDS.day));
  if (fitting.includes(unit as Unit)) return unit as Unit;
  throw unfit(`the unit of ${name}${ofDate ? " on a date" : ""}`, `one of "${fitting.join('", "')}"`, unit);
}
