import { InvalidSqlError } from "../core/errors.ts";
import type { IsUnion } from "../core/tags.ts";
import { Fragment } from "../expressions/fragment.ts";
import type { Row } from "../rows/objects.ts";
import type { Session } from "../sessions/session.ts";
import { nests } from "../statements/items.ts";
import { type Readable, selectMany, selectModelOf, selectOne } from "./reads.ts";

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

/** Gives what to run for `source`. A select's columns are counted now, and those of hand-written SQL only in its rows. */
function checked(source: unknown): unknown {
  if (source instanceof Fragment) return source;
  const model = selectModelOf(source);
  expectOneColumn(nests(model.items) ? model.items.length : model._outputs().length);
  return model;
}

function onlyValue(row: Row): unknown {
  const values = Object.values(row);
  expectOneColumn(values.length);
  return values[0];
}

/** Runs a select of one column, and gives its values. */
export async function selectValues(
  session: Session,
  source: unknown,
  signal: AbortSignal | undefined,
): Promise<unknown[]> {
  return (await selectMany(session, checked(source), signal)).map(onlyValue);
}

/** Runs a select of one column, and gives the value of its only row, if any. */
export async function selectValue(
  session: Session,
  source: unknown,
  signal: AbortSignal | undefined,
): Promise<unknown> {
  const row = await selectOne(session, checked(source), signal);
  return row && onlyValue(row);
}
