import { isText } from "../../core/value_type.ts";
import { sql } from "../../expressions/fragment.ts";
import type { PagingRules } from "./rules.ts";

/** SQLite. A key travels as it is stored. */
export const SQLITE_PAGING: PagingRules = {
  nullIsLargest: false,
  // SQLite has row comparisons, but does not seek by the rowid in one, and that is the usual last key.
  seeksBy: "equal prefix",

  selectKey: (key) => [sql`${key}`],
  // Where a value is common, the planner would rather look for it among all the rows, in the order of the next key.
  preferIndex: (test) => sql`unlikely(${test})`._criterion(),

  couldGive(cell) {
    if (typeof cell === "bigint") return BigInt.asIntN(64, cell) === cell;
    return typeof cell === "string" ? isText(cell) && !cell.includes("\0") : !Number.isNaN(cell);
  },
};
