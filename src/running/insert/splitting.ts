import { LimitExceededError } from "../../core/errors.ts";
import { Part } from "../../core/part.ts";
import type { Job, Session } from "../../sessions/session.ts";
import type { InsertModel } from "../../statements/insert/model.ts";
import { writerFor } from "../../strategies/strategy.ts";

/** The model of any insert. */
export type AnyInsert = InsertModel<unknown, unknown>;

/** One row of an insert's model. */
export type Cells = readonly unknown[];

/** About the most characters and bytes in one statement. At three bytes each they fit MariaDB's 16 MB packet. */
const MOST_PAYLOAD = 4_000_000;

/**
 * How many values to send at a time. PostgreSQL takes twice as long over one statement of 60,000 as over several small
 * ones. An upsert is kept whole, since a key that it holds twice is an error only within one statement.
 */
export function quickestSize({ form, conflict, rows, columns }: AnyInsert): number {
  return form !== "batch" && !conflict && rows.length * columns.length > 10_000 ? 4000 : Infinity;
}

/** Cuts an insert's rows into groups that one statement each can hold, of up to `mostValues`, keeping their order. */
export function splitRows(
  session: Session,
  model: AnyInsert,
  mostValues: number,
  standsAlone: (row: Cells) => boolean,
): (readonly Cells[])[] {
  if (model.rows.length < 2) return [model.rows];
  const { maxParameters, dialect } = writerFor(session.setup.strategy, model.settings);
  const mostParameters = Math.min(maxParameters, mostValues);

  function canShare(first: Cells, row: Cells): boolean {
    if (standsAlone(first) || standsAlone(row)) return false;
    if (!dialect.lacksDefaultKeyword) return true;
    // With no DEFAULT keyword, the rows of a statement fill the same columns, and at least one.
    return fillSameColumns(first, row) && row.some((cell) => cell !== undefined);
  }

  const groups: Cells[][] = [];
  let group: Cells[] | undefined, parameters = 0, payload = 0;
  for (const row of model.rows) {
    const rowParameters = countParameters(row), rowPayload = payloadOf(row);
    const fits = parameters + rowParameters <= mostParameters && payload + rowPayload <= MOST_PAYLOAD;
    if (!group || !fits || !canShare(group[0]!, row)) {
      groups.push(group = []);
      parameters = payload = 0;
    }
    group.push(row);
    parameters += rowParameters;
    payload += rowPayload;
  }
  return groups;
}

function fillSameColumns(first: Cells, second: Cells): boolean {
  return first.every((cell, i) => (cell === undefined) === (second[i] === undefined));
}

function countParameters(row: Cells): number {
  let count = 0;
  for (const cell of row) if (typeof cell === "object" ? !(cell instanceof Part) : cell !== undefined) count++;
  return count;
}

function payloadOf(values: Cells): number {
  let payload = 0;
  for (const value of values) if (typeof value === "string" || value instanceof Uint8Array) payload += value.length;
  return payload;
}

/**
 * Gives `plan(items)`. What expressions, other clauses and JSON add to a statement is known only once it is rendered, so
 * one that turns out too large is halved.
 */
export function planFitting<Item, Planned extends { readonly jobs: readonly Job[] }>(
  items: readonly Item[],
  plan: (items: readonly Item[]) => Planned,
): Planned[] {
  if (items.length < 2) return [plan(items)];
  try {
    const whole = plan(items);
    if (whole.jobs.every((job) => payloadOf(job.values) <= MOST_PAYLOAD)) return [whole];
  } catch (error) {
    if (!(error instanceof LimitExceededError)) throw error;
  }
  const half = items.length >> 1;
  return [...planFitting(items.slice(0, half), plan), ...planFitting(items.slice(half), plan)];
}
