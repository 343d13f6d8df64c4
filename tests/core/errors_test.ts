import { test } from "node:test";
import { assertEquals, assertInstanceOf, assertNotMatch, assertThrows } from "@std/assert";
import {
  byExample,
  caseOf,
  concat,
  containing,
  countFrom,
  date,
  decimal,
  deleteFrom,
  DuplicateTableAliasError,
  DynamicSqlError,
  insertInto,
  insertMultiple,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isBetween,
  isEqualTo,
  isEqualToWhenPresent,
  isIn,
  isInCaseInsensitive,
  isLike,
  jdbcStrategy,
  json,
  LimitExceededError,
  NonRenderingWhereClauseError,
  postgresStrategy,
  QueryError,
  ResultError,
  select,
  sql,
  stringConstant,
  substring,
  table,
  text,
  TransactionError,
  UnsupportedFeatureError,
  update,
  upper,
  value,
} from "../../mod.ts";
import { author, book } from "../support/bookshop.ts";
import { assertRefused, untyped } from "../support/plain.ts";

const CLASSES = {
  DynamicSqlError,
  InvalidSqlError,
  NonRenderingWhereClauseError,
  DuplicateTableAliasError,
  InvalidValueError,
  UnsupportedFeatureError,
  LimitExceededError,
  ResultError,
  TransactionError,
};

test("every error is a DynamicSqlError, of no other kind than its own", () => {
  for (const [name, Class] of Object.entries(CLASSES)) {
    const error = new Class("Why", { cause: 1 });
    assertInstanceOf(error, Error);
    assertEquals([`${error}`, error.cause], [`${name}: Why`, 1]);
    assertEquals(
      new Set(Object.values(CLASSES).filter((other) => error instanceof other)),
      new Set([DynamicSqlError, Class]),
    );
  }
});

test("an error's name does not come from its class's, which a minifier changes", () => {
  for (const [name, Class] of Object.entries<typeof DynamicSqlError>(CLASSES)) {
    assertEquals(new (class Minified extends Class {})("Why").name, name);
  }
});

test("QueryError has its kind, sql, constraint and cause", () => {
  const cause = new Error("From the driver");
  const error = new (class Minified extends QueryError {})("Why", {
    kind: "unique",
    sql: "insert",
    constraint: "one_title",
    cause,
  });
  assertInstanceOf(error, DynamicSqlError);
  assertEquals([error.name, error.kind, error.sql, error.constraint, error.cause], [
    "QueryError",
    "unique",
    "insert",
    "one_title",
    cause,
  ]);
});

const SECRET = "4815162342";

function quote(given: unknown): never {
  throw new Error(`Cannot take ${given}`);
}

const vault = table("vault", {
  whole: integer(),
  day: date(),
  amount: decimal(),
  words: text(),
  body: json(),
  refused: text().withValidator(() => false),
  thrown: text().withValidator(quote),
  converted: text().withParameterTypeConverter(quote),
  handled: text().withTypeHandler({ toDatabase: quote, fromDatabase: String }),
});

test("no message holds the value that was refused", () => {
  const rows = countFrom(vault);
  for (
    const secret of [SECRET + "\ud800", +SECRET + 0.5, BigInt(SECRET), [SECRET], { [SECRET]: SECRET }, Symbol(SECRET)]
      .map(untyped)
  ) {
    const uses = [
      () => rows.where(vault.whole, isEqualTo<number>(secret)),
      () => rows.where(vault.day, isIn<string[]>("2024-01-01", secret)),
      () => rows.where(vault.amount, isBetween<string>(secret).and(untyped([secret]))),
      () => rows.where(vault.words, isLike<string>(secret).map(containing)),
      () => rows.where(vault.words, isInCaseInsensitive<string>([secret])),
      () => rows.where(vault.words, secret),
      () => rows.where(byExample(vault, { whole: secret })),
      () => rows.limit(secret),
      () => select(substring(vault.words, secret, 1)),
      () => select(caseOf(vault.whole).when(secret).then(1).end()).from(vault),
      () => select(concat(vault.words, secret)).from(vault),
      () => select(stringConstant(secret)),
      () => update(vault).set({ body: [secret, NaN] }),
      () => insertInto(vault).values(untyped({ whole: secret })),
      () => insertMultiple([secret]).into(vault).map(vault.whole).toRow(),
    ];
    for (const use of uses) {
      assertNotMatch(assertThrows(() => use().render(jdbcStrategy), DynamicSqlError).message, RegExp(SECRET));
    }
  }
});

test("no message repeats what a validator or a conversion said of the value", () => {
  for (const key of ["refused", "thrown", "converted", "handled"]) {
    const error = assertThrows(() => update(vault).set({ [key]: SECRET }).render(jdbcStrategy), InvalidValueError, key);
    assertNotMatch(error.message + error.stack, RegExp(SECRET));
  }
});

test("no message holds the other values of a statement that is refused", () => {
  const known = deleteFrom(vault).where(vault.words, isEqualTo(SECRET)), absent = isEqualToWhenPresent(null);
  const statements = [
    known.where(vault.whole, absent),
    known.and(vault.whole, absent).configureStatement({ strictWrites: true }),
    known.and(vault.words, isIn(SECRET).filter(() => false)).configureStatement({ emptyList: "error" }),
    known.and(value(SECRET), untyped(isEqualTo(1))),
    known.and(sql`f(${SECRET})`, untyped(isEqualTo(null))),
    known.configureStatement({ maxParameters: 0 }),
    known.and(book.title, isEqualTo(SECRET)),
  ];
  for (const statement of statements) {
    assertNotMatch(assertThrows(() => statement.render(postgresStrategy), DynamicSqlError).message, RegExp(SECRET));
  }
});

test("a message names the table and the column", () => {
  assertRefused(() => update(author).set({ name: untyped(1) }), InvalidValueError, "author", "full_name");
  assertRefused(
    () => countFrom(author).where(upper(author.name), untyped(isEqualTo(1))),
    InvalidValueError,
    "author",
    "full_name",
  );
});
