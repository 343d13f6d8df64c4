import { LimitExceededError } from "../../core/errors.ts";
import { Part } from "../../core/part.ts";
import type { Session } from "../../sessions/session.ts";
import type { InsertModel } from "../../statements/insert/model.ts";
import { writerFor } from "../../strategies/strategy.ts";

type Cells = readonly unknown[];

/** About the most characters and bytes in one statement. At three bytes each they fit MariaDB's 16 MB packet. */
const MOST_PAYLOAD = 4_000_000;

/**
 * How many values to send at a time. PostgreSQL takes twice as long over one statement of 60,000 as over several small
 * ones. An upsert is kept whole, since a key that it holds twice is an error only within one statement.
 */
export function quickestSize({ form, conflict, rows, columns }: InsertModel<unknown, unknown>): number {
  return form !== "batch" && !conflict && rows.length * columns.length > 10_000 ? 4000 : Infinity;
}

/**
 * Cuts an insert's rows into runs that one statement each can hold, of up to `mostValues`, keeping their order. Rows
 * for which `sortOf` differs do not share a run.
 */
export function splitRows(
  session: Session,
  model: InsertModel<unknown, unknown>,
  mostValues: number,
  sortOf: (row: Cells) => unknown,
): Cells[][] {
  const { maxParameters, dialect } = writerFor(session.setup.strategy, model.settings), runs: Cells[][] = [[]];
  const most = Math.min(maxParameters, mostValues);
  let run = runs[0]!, parameters = 0, payload = 0;
  for (const row of model.rows) {
    const first = run[0];
    let bound = 0, size = 0, differs = !!first && (model.form === "batch" || sortOf(row) !== sortOf(first));
    for (let i = 0; i < row.length; i++) {
      const cell = row[i];
      if (first && dialect.lacksDefaultKeyword && (cell === undefined) !== (first[i] === undefined)) differs = true;
      if (cell === undefined) continue;
      if (typeof cell !== "object" || !(cell instanceof Part)) bound++;
      if (typeof cell === "string") size += cell.length;
    }
    // With no DEFAULT keyword, a row of nothing but defaults needs a statement of its own.
    differs ||= !!dialect.lacksDefaultKeyword && !bound && row.every((cell) => cell === undefined);
    if (first && (differs || parameters + bound > most || payload + size > MOST_PAYLOAD)) {
      runs.push(run = []);
      parameters = payload = 0;
    }
    run.push(row);
    parameters += bound;
    payload += size;
  }
  return runs;
}

/**
 * Gives `prepare(rows)`. What expressions, a conflict clause, JSON and bytes add is known only once it is rendered, so
 * a run that turns out too large is halved.
 */
export function prepareFitting<Piece extends { job: { values: Cells } }>(
  rows: Cells[],
  prepare: (rows: Cells[]) => Piece,
): Piece[] {
  try {
    const piece = prepare(rows);
    let payload = 0;
    for (const value of piece.job.values) {
      if (typeof value === "string" || value instanceof Uint8Array) payload += value.length;
    }
    if (payload <= MOST_PAYLOAD || rows.length < 2) return [piece];
  } catch (error) {
    if (!(error instanceof LimitExceededError) || rows.length < 2) throw error;
  }
  const half = rows.length >> 1;
  return [...prepareFitting(rows.slice(0, half), prepare), ...prepareFitting(rows.slice(half), prepare)];
}
