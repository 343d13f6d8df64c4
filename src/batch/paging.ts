import { wholeNumber } from "../core/part.ts";
import type { Query } from "../core/query.ts";
import type { Row } from "../rows/objects.ts";
import { type Database, sessionOf } from "../running/database.ts";
import { countRows, selectMany, selectModelOf } from "../running/reads.ts";
import { type CallOptions, either } from "../sessions/abort.ts";
import { badCursor, exactJson, readCursorText, writeCursor } from "./cursor_text.ts";
import { outline } from "./fingerprint.ts";
import type { Position } from "./key_ranges.ts";
import { expectPageable, Keyset } from "./keyset.ts";
import { pacer } from "./pacing.ts";
import { withoutTies } from "./page_order.ts";

/** How large pages are. */
export interface PageOptions extends CallOptions {
  /** The most rows in a page. */
  readonly size: number;
}

/** Which page to give. */
interface NumberedPageOptions extends PageOptions {
  /** The page's number, from 1. */
  readonly page: number;
}

/** Gives the rows of the page with the number `page`. */
export async function rowsAt<Row>(db: Database, select: Query<Row>, options: NumberedPageOptions): Promise<Row[]> {
  const session = sessionOf(db), model = selectModelOf(select);
  const limit = wholeNumber(options?.size, "size", 1), offset = (wholeNumber(options.page, "page", 1) - 1) * limit;
  expectPageable(session, model);
  return await selectMany(session, withoutTies(model)._with({ limit, offset }), options.signal) as Row[];
}

/** Gives the page with the number `page`, from 1, and how many rows there are in all. */
export async function pageAt<Row>(
  db: Database,
  select: Query<Row>,
  options: PageOptions & { readonly page: number },
): Promise<{ rows: Row[]; total: number }> {
  const rows = await rowsAt(db, select, options), { size, page, signal } = options;
  const isLast = rows.length < size && (rows.length > 0 || page === 1);
  if (isLast) return { rows, total: (page - 1) * size + rows.length };
  return { rows, total: await countRows(sessionOf(db), selectModelOf(select)._with({ _counts: false }), signal) };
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
  const from = after === undefined ? after : readCursorText(query, after);
  if (from && !keyset.couldGive(from)) throw badCursor();
  try {
    const { rows, last } = await keyset.read(size, from, options.signal);
    return { rows: rows as Row[], next: last && writeCursor(query, last) };
  } catch (error) {
    // The select's own values were taken when the cursor was made, so the one that is refused is the cursor's.
    throw from && keyset.refusedValue(error) ? badCursor(error) : error;
  }
}

/** Gives every page that has a row. */
export async function* keysetPages(
  keyset: Keyset,
  size: number,
  signal: AbortSignal | undefined,
): AsyncGenerator<Row[], void> {
  const pause = pacer(signal);
  let position: Position | undefined;
  do {
    await pause();
    const { rows, last } = await keyset.read(size, position, signal);
    if (rows.length) yield rows;
    position = last;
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
