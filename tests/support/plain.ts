/** Assertions on what the plain strategies write. */
import { assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import {
  and,
  countFrom,
  type Criterion,
  type DynamicSqlError,
  type Expression,
  jdbcStrategy,
  type Rendered,
  select,
  type Settings,
  type Strategy,
} from "../../mod.ts";
import { book } from "./bookshop.ts";

/** Any statement but a batch. */
export interface Renders {
  render(strategy: Strategy): Rendered;
}

/** Hands the library what its types forbid, as JavaScript or a parsed request can. */
export function untyped(value: unknown): never {
  return value as never;
}

/** A callback that the library must leave alone. */
export function neverCalled(): never {
  throw new Error("This callback must not be called");
}

/** Asserts the text and the values that `jdbcStrategy` gives. */
export function assertPlain(statement: Renders, sql: string, values: unknown[] = []): void {
  const rendered = statement.render(jdbcStrategy);
  assertEquals({ sql: rendered.sql, values: rendered.values }, { sql, values });
}

/** A count of books whose restriction may vanish. */
export function booksWhere(criterion: Criterion, settings: Settings = {}): Renders {
  return countFrom(book).whereWhenPresent(and(criterion)).configureStatement(settings);
}

/** Asserts what a criterion on books writes as a whole WHERE. */
export function assertWhere(criterion: Criterion, sql: string, values: unknown[] = []): void {
  assertPlain(booksWhere(criterion), "select count(*) from book where " + sql, values);
}

/** Asserts that a criterion on books writes and binds nothing. */
export function assertDrops(criterion: Criterion, settings?: Settings): void {
  assertPlain(booksWhere(criterion, settings), "select count(*) from book");
}

/** Asserts what an expression on books writes as a select item. */
export function assertItem(expression: Expression, sql: string, values: unknown[] = []): void {
  assertPlain(select(expression).from(book), `select ${sql} from book`, values);
}

/** Asserts that building a statement, or else rendering it, throws a `type` whose message has each of `words`. */
export function assertRefused(
  build: () => { render(strategy: Strategy): unknown },
  type: new (message: string) => DynamicSqlError,
  ...words: string[]
): void {
  const { message } = assertThrows(() => build().render(jdbcStrategy), type);
  for (const word of words) assertStringIncludes(message, word);
}
