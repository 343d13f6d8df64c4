import { InvalidSqlError } from "../core/errors.ts";
import type { IsUnion } from "../core/tags.ts";
import { Fragment } from "../expressions/fragment.ts";
import type { Session } from "../sessions/session.ts";
import { nests } from "../statements/items.ts";
import { onlyRow, type Readable, selectMany, selectModelOf } from "./reads.ts";

/** A select or hand-written SQL whose `Row` has one column. For any other, the compiler's message says what to do. */
export type OneColumn<Row> =
  & Readable<Row>
  & (true extends IsUnion<keyof Row> ? { "Select one column, or use selectOne or selectMany": never } : unknown);

/** The type of the one column of `Row`. */
export type OnlyValue<Row> = unknown extends Row ? unknown : Row[keyof Row];

function expectOneColumn(width: number): void {
  if (width === 1) return;
  throw new InvalidSqlError(`Cannot give ${width} columns as one value: select one, or use selectOne or selectMany`);
}

/** Runs a select of one column, and gives its values. */
export async function selectValues(
  session: Session,
  source: unknown,
  signal: AbortSignal | undefined,
): Promise<unknown[]> {
  // The columns of hand-written SQL are known only from its rows.
  const model = source instanceof Fragment ? undefined : selectModelOf(source);
  if (model) expectOneColumn(nests(model.items) ? model.items.length : model._outputs().length);
  const rows = await selectMany(session, model ?? source, signal);
  if (!rows.length) return [];
  const keys = Object.keys(rows[0]!);
  expectOneColumn(keys.length);
  return rows.map((row) => row[keys[0]!]);
}

/** Runs a select of one column, and gives the value of its only row, if any. */
export async function selectValue(
  session: Session,
  source: unknown,
  signal: AbortSignal | undefined,
): Promise<unknown> {
  return onlyRow(await selectValues(session, source, signal), "selectValues");
}
