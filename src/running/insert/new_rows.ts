/**
 * RETURNING gives an upsert's new rows and those that matched alike. Each database has its own way to tell them apart.
 *
 * @module
 */

import type { Expression } from "../../core/expression.ts";
import { type CriterionModel, operation } from "../../criteria/predicate.ts";
import type { DriverResult } from "../../drivers/driver.ts";
import { type Fragment, sql } from "../../expressions/fragment.ts";
import { subQuery } from "../../expressions/values.ts";
import type { SqlColumn } from "../../schema/column.ts";
import { primaryKeyOf } from "../../schema/relation.ts";
import { command, type Job, type Session } from "../../sessions/session.ts";
import type { Conflict } from "../../statements/insert/upsert.ts";
import { restriction, writeRestrictions } from "../../statements/restrictions.ts";
import { select } from "../../statements/select/select.ts";
import { jobFor } from "../reads.ts";
import type { AnyInsert } from "./types.ts";

/** How to tell which of the rows that an upsert returns are new. */
export interface NewRowTest {
  /** Runs just before the upsert, on its connection. */
  readonly before?: Job;
  /** No other writer may come between the two. */
  readonly needsTransaction?: boolean;
  /** The conflict clause to write in place of the user's. */
  readonly conflict?: Conflict;
  /** What to return last in each row, after the generated key. */
  readonly marker: Expression;
  /** Picks the new rows. `before` is the result of that job. */
  newRows(rows: unknown[][], before: DriverResult): unknown[][];
}

/** The test for `model`, if it needs one and the database can tell. `key` is the generated key, if that is wanted. */
export function newRowTestFor(session: Session, model: AnyInsert, key: SqlColumn | undefined): NewRowTest | undefined {
  const { conflict } = model, { dialect } = session.setup.driver;
  if (!conflict) return undefined;
  if (dialect === "mysql") return byTally(conflict);
  // Elsewhere counts are right as they are, and doNothing returns only new rows.
  if (!key || !conflict.assignments) return undefined;
  return dialect === "postgres" ? byNotedKey(conflict, key) : byLastRowid(session, model, key);
}

/** A MySQL variable in which the conflict clause counts the rows that matched. */
export const TALLY = "@dynamic_sql_matched";

/** Sets the tally to nought, which changes no data. */
export function resetTally(): Job {
  return { ...command(`set ${TALLY} = 0`), writes: false };
}

/** On MariaDB, a row is new if the tally has not risen since the row before. */
function byTally(conflict: Conflict): NewRowTest {
  return {
    before: resetTally(),
    conflict: { ...conflict, _tally: TALLY },
    marker: sql.raw(TALLY),
    newRows: (rows) => rows.filter((row, i) => Number(row.at(-1)) === Number(rows[i - 1]?.at(-1) ?? 0)),
  };
}

/**
 * On PostgreSQL, the conflict clause notes the key of each row that it matches, in a setting that lasts for the
 * transaction. The usual test, `xmax = 0`, is an error on a view and on a partitioned table.
 */
function byNotedKey(conflict: Conflict, key: SqlColumn): NewRowTest | undefined {
  if (conflict.assignments!.some(({ column }) => column._is(key))) return undefined;
  // With the time, a note that an earlier statement left does not count.
  const note = sql`concat(statement_timestamp(), ' ', ${key})`;
  const writeNote = sql`set_config('dynamic_sql.matched', ${note}, true) is not null`;
  return {
    conflict: { ...conflict, updateWhere: bothOf(conflict.updateWhere, writeNote) },
    marker: sql`(current_setting('dynamic_sql.matched', true) is distinct from ${note})::integer`,
    newRows: (rows) => rows.filter((row) => Number(row.at(-1)) === 1),
  };
}

/** Adds `ours` to the user's criterion. Unlike a group, it does not hide that every condition of theirs has dropped. */
function bothOf(theirs: CriterionModel | undefined, ours: Expression): CriterionModel {
  return operation("sql", [ours], (w) => {
    const text = theirs && writeRestrictions(w, "", [restriction("where", theirs)], "leave it out");
    return { text: (text ? `(${text}) and ` : "") + ours._write(w), compound: true };
  });
}

/**
 * On SQLite, `last_insert_rowid()` is the rowid of a row that has just been inserted. It stays so afterwards, so a row
 * that the connection's last insert made does not count when it is matched.
 */
function byLastRowid(session: Session, model: AnyInsert, key: SqlColumn): NewRowTest | undefined {
  const mayBeRowid = primaryKeyOf(model._relation).length === 1 && /^(integer|bigint)$/.test(key._type.kind);
  if (!mayBeRowid) return undefined;
  const isLastInserted = sql`${key} = last_insert_rowid()`;
  const lastInserted = subQuery(select(key).from(model.table).where(isLastInserted));
  const look = select(isRowid(model, key).as("isRowid"), lastInserted.as("lastInserted")).build();
  return {
    before: { ...jobFor(session, look, ["integer", key._type.kind]), cacheable: false },
    needsTransaction: true,
    marker: isLastInserted,
    newRows(rows, before): unknown[][] {
      const [keyIsRowid, lastInsertedKey] = before.rows[0]!;
      if (!Number(keyIsRowid)) return [];
      let lastKey = `${lastInsertedKey}`;
      return rows.filter((row) => {
        const rowKey = `${row.at(-2)}`, isNew = Number(row.at(-1)) === 1 && rowKey !== lastKey;
        if (isNew) lastKey = rowKey;
        return isNew;
      });
    },
  };
}

/** Whether `key` is its table's rowid: any other primary key has an index of its own. */
function isRowid({ _relation: { parts } }: AnyInsert, key: SqlColumn): Fragment {
  const [name, catalog, schema] = [parts.name, parts.catalog, parts.schema]
    .map((part) => typeof part === "function" ? part() : part);
  const table = catalog ?? schema ? sql`${name}, ${catalog ?? schema}` : sql`${name}`;
  const isPrimaryKey = sql`select 1 from pragma_table_info(${table}) where pk and name = ${key.name} collate nocase`;
  return sql`exists (${isPrimaryKey}) and not exists (select 1 from pragma_index_list(${table}) where origin = 'pk')`;
}
