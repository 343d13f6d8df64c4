import type { Expression } from "../core/expression.ts";
import { wholeNumber } from "../core/part.ts";
import type { Query } from "../core/query.ts";
import { isLiteral } from "../expressions/computed.ts";
import type { Row } from "../rows/objects.ts";
import { type Database, sessionOf } from "../running/database.ts";
import { countRows, selectMany, selectModelOf } from "../running/reads.ts";
import { type CallOptions, either } from "../sessions/abort.ts";
import type { SelectModel } from "../statements/select/model.ts";
import { rowIdentity } from "../statements/select/row_identity.ts";
import { exactJson, readCursorText, writeCursor } from "./cursor_text.ts";
import { outline } from "./fingerprint.ts";
import { expectUnpaged, Keyset, type Position } from "./keyset.ts";
import { pacer } from "./pacing.ts";

/** How large pages are. */
export interface PageOptions extends CallOptions {
  /** The most rows in a page. */
  readonly size: number;
}

/** `model` with ties broken where it can be, so that pages cut by offset do not overlap. */
export function withoutTies(model: SelectModel): SelectModel {
  const ties = rowIdentity(model) ?? model._outputs().filter((key) => !/json|any/.test(key._type.kind));
  // A constant breaks no tie, and a number would be read as a column's position.
  const varies = (key: Expression): boolean => model.arms.length > 0 || !isLiteral(key);
  const lacking = ties.filter((key) => varies(key) && !model.orderBy.some((given) => key._is(given)));
  return model._with({ orderBy: [...model.orderBy, ...lacking] });
}

/** Gives the page with the number `page`, from 1, and how many rows there are in all. */
export async function pageAt<Row>(
  db: Database,
  select: Query<Row>,
  options: PageOptions & { readonly page: number },
): Promise<{ rows: Row[]; total: number }> {
  const session = sessionOf(db), model = selectModelOf(select);
  const limit = wholeNumber(options?.size, "size", 1), offset = (wholeNumber(options.page, "page", 1) - 1) * limit;
  expectUnpaged(model);
  const rows = await selectMany(session, withoutTies(model)._with({ limit, offset }), options.signal) as Row[];
  const last = rows.length < limit && (rows.length > 0 || !offset);
  const whole = model._with({ _counts: false });
  return { rows, total: last ? offset + rows.length : await countRows(session, whole, options.signal) };
}

/**
 * Gives the page that follows the cursor `after`, or the first one, in the select's order. Primary keys break ties.
 * `next` is URL-safe text, or `undefined` at the end. It fits only the same select with the same values.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { DatabaseSync } from "node:sqlite";
 * import { database, integer, pageAfter, select, sql, sqliteDriver, table } from "@dynamic-sql/core";
 *
 * const db = database(sqliteDriver(new DatabaseSync(":memory:")));
 * await db.execute(sql`create table item as select 1 as id union select 2 union select 3`);
 * const item = table("item", { id: integer().primaryKey() });
 * const newest = select(item.id).from(item).orderBy(item.id.descending());
 *
 * const first = await pageAfter(db, newest, { size: 2 });
 * assertEquals(first.rows, [{ id: 3 }, { id: 2 }]);
 * assertEquals(await pageAfter(db, newest, { size: 2, after: first.next }), { rows: [{ id: 1 }], next: undefined });
 * ```
 */
export async function pageAfter<Row>(
  db: Database,
  select: Query<Row>,
  options: PageOptions & { readonly after?: string | null | undefined },
): Promise<{ rows: Row[]; next: string | undefined }> {
  const session = sessionOf(db), model = selectModelOf(select), size = wholeNumber(options?.size, "size", 1);
  const keyset = new Keyset(session, model), after = options.after ?? undefined;
  const query = exactJson([session.setup.driver.dialect, outline(model), outline(keyset.order)]);
  const from = after === undefined ? after : readCursorText(query, after, keyset.order.length);
  const [rows, last] = await keyset.read(size, from, options.signal);
  return { rows: rows as Row[], next: last && writeCursor(query, last) };
}

/** Gives every page that has a row. */
export async function* keysetPages(
  keyset: Keyset,
  size: number,
  signal: AbortSignal | undefined,
): AsyncGenerator<Row[], void> {
  const pause = pacer(signal);
  let rows: Row[], position: Position | undefined;
  do {
    await pause();
    [rows, position] = await keyset.read(size, position, signal);
    if (rows.length) yield rows;
  } while (position);
}

/** Gives a select's rows a page at a time, by keyset. It holds no connection between pages, so the loop may write. */
export async function* readPages<Row>(
  db: Database,
  select: Query<Row>,
  options: PageOptions,
): AsyncGenerator<Row[], void> {
  const session = sessionOf(db), size = wholeNumber(options?.size, "size", 1);
  const keyset = new Keyset(session, selectModelOf(select));
  for await (const rows of keysetPages(keyset, size, either(session.signal, options.signal))) yield rows as Row[];
}
