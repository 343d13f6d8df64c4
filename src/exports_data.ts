export type { TimestampForm } from "./core/kinds/stored_timestamps.ts";
export { array, enumeration, type EnumerationColumn, uuid } from "./schema/makers.ts";
