import { InvalidSqlError } from "../../core/errors.ts";
import { misplaced } from "../../core/part.ts";
import { findQualifier, type ScopeEntry } from "../../core/scope.ts";
import type { Writer } from "../../core/writer.ts";
import { Computed, type Derived } from "../../expressions/computed.ts";
import { SqlColumn } from "../../schema/column.ts";
import { type Assignment, writeAssignments } from "../assignments.ts";

/** What an insert does about a row that is already there. */
export interface Conflict {
  /** The unique key that may conflict. With none, any may. */
  readonly columns: readonly SqlColumn[];
  /** What to set in the row that is there, or `undefined` to do nothing. */
  readonly assignments: readonly Assignment[] | undefined;
  /** @internal A MySQL variable that is to count the rows that matched. */
  readonly _tally?: string;
}

/** Stands in a scope for the row that could not be inserted. */
const EXCLUDED: ScopeEntry = {
  owner: {},
  name: "",
  qualifier: "excluded",
  aliased: true,
  offers: undefined,
  clauses: {},
};

/** In `doUpdate`: the value that the insert had for `column`. */
export function excluded<Column extends SqlColumn>(
  column: Column,
): Derived<Column["_value"], "excluded", never, "null" & Column["_flags"]> {
  if (!(column instanceof SqlColumn)) throw misplaced("a column", column);
  return new Computed("excluded", [column], column, column._nullable, (w) => {
    if (!findQualifier(w.scope, EXCLUDED)) {
      throw new InvalidSqlError("Cannot use excluded here: it belongs in doUpdate");
    }
    return w.dialect.duplicateKey ? `values(${column._bare(w)})` : "excluded." + column._bare(w);
  }) as never;
}

/**
 * ON DUPLICATE KEY fires on any unique key. This first assignment changes nothing when the named key matched, and
 * otherwise fails the statement, by asking for one value from a select of two.
 */
function writeGuard(w: Writer, { columns, _tally }: Conflict, anyColumn: SqlColumn): string {
  const tests = columns.map((column) => `${column._write(w)} = values(${column._bare(w)})`);
  if (_tally) tests.push(`(${_tally} := ${_tally} + 1)`);
  const column = columns[0] ?? anyColumn, same = column._write(w);
  const value = tests.length ? `if(${tests.join(" and ")}, ${same}, (select ${same} union all select ${same}))` : same;
  return `${column._bare(w)} = ${value}`;
}

/** Writes the conflict clause of an insert into `table`, and gives what the statement must start with. */
export function writeConflict(
  w: Writer,
  conflict: Conflict,
  table: ScopeEntry,
  anyColumn: SqlColumn,
): { clause: string; prefix: string } {
  const { columns, assignments } = conflict;
  if (assignments && !(assignments.length && columns.length)) {
    throw new InvalidSqlError(`Cannot upsert into ${table.name}: give onConflict a key, and doUpdate something to set`);
  }
  w.scope = { parent: undefined, entries: [table, EXCLUDED], qualifies: true };
  const { list, prefix } = writeAssignments(w, assignments ?? [], false);
  if (w.dialect.duplicateKey) {
    return { clause: ` on duplicate key update ${writeGuard(w, conflict, anyColumn)}${list && ", " + list}`, prefix };
  }
  const target = columns.length ? ` (${columns.map((column) => column._bare(w)).join(", ")})` : "";
  return { clause: ` on conflict${target} do ${list ? "update set " + list : "nothing"}`, prefix };
}
