export type { Aggregated } from "./expressions/aggregated.ts";
export { defineFunction } from "./expressions/define_function.ts";
export { abs, ceil, floor, round } from "./expressions/rounding.ts";
export { length, replace, trim } from "./expressions/text.ts";
export { whether } from "./expressions/whether.ts";
export { firstValue, lastValue, ntile } from "./expressions/windows.ts";
