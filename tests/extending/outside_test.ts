// What a user can add with nothing but the exports: no member here starts with an underscore.
import { test } from "node:test";
import { assertEquals, assertStringIncludes } from "@std/assert";
import {
  and,
  countFrom,
  defineCondition,
  deleteFrom,
  type Expression,
  group,
  InvalidValueError,
  isBetween,
  isEqualTo,
  isGreaterThan,
  isNotBlank,
  json,
  lower,
  max,
  mybatis3Strategy,
  mysqlStrategy,
  NonRenderingWhereClauseError,
  not,
  select,
  sql,
  SqlColumn,
  type Strategy,
  sum,
  table,
  text,
  withPlaceholder,
} from "../../mod.ts";
import { book } from "../support/bookshop.ts";
import {
  assertDrops,
  assertPlain,
  assertRefused,
  assertWhere,
  booksWhere,
  neverCalled,
  untyped,
} from "../support/plain.ts";

/** A column that knows how a grid shows it. */
class Shown<T> extends SqlColumn<T> {
  readonly heading: string;

  constructor(heading: string, name?: string, jdbcType?: string) {
    super(name, jdbcType);
    this.heading = heading;
  }

  /** This column's share of the whole result, as a percentage. */
  share(this: Shown<number>) {
    return sql<number>`100 * ${this} / ${sum(this).over()}`.as("share");
  }
}

const city = table("city", {
  name: new Shown<string>("City"),
  people: new Shown<number>("Population", "head_count", "INTEGER").nullable(),
  tags: json<string[]>(),
  code: text().withParameterTypeConverter((code) => code.toUpperCase()),
});

test("a column subclass brings its own fields and methods into statements", () => {
  const large = city.withAlias("c"),
    query = select(large.name, large.people.share()).from(large).orderBy(large.people.descending());
  assertPlain(
    query,
    "select c.name, 100 * c.head_count / sum(c.head_count) over () as share from city c order by c.head_count DESC",
  );
  assertEquals(
    [...query.build().items, ...query.build().orderBy].map((item) => item instanceof Shown && item.heading),
    ["City", false, "Population"],
  );
});

const length = (of: Expression<string>) => sql<number>`length(${of})`;
const nullIf = <T>(of: SqlColumn<T>, unwanted: T) => sql`nullif(${of}, ${unwanted})`.typedAs(of.nullable());

test("a typed SQL function is an expression like the built-in ones", () => {
  const letters = length(lower(city.name)).as("letters");
  assertPlain(
    select(letters, max(length(city.code))).from(city).where(letters, isBetween(3).and(9)).groupBy(letters).orderBy(
      letters.descending(),
    ),
    "select length(lower(name)) as letters, max(length(code)) from city where length(lower(name)) between ? and ? group by length(lower(name)) order by letters DESC",
    [3, 9],
  );
  assertPlain(
    countFrom(city).where(nullIf(city.code, ""), isEqualTo("nl")),
    "select count(*) from city where nullif(code, ?) = ?",
    ["", "NL"],
  );
});

const soundsLike = defineCondition<string>((column, word) =>
  sql`soundex(${column}) = soundex(${word}) or ${column} = ${word}`
);

test("a defined condition binds its value, and stays whole among others", () => {
  assertWhere(
    group(book.title, soundsLike("it's"), and(book.id, isEqualTo(1))),
    "(soundex(title) = soundex(?) or title = ?) and id = ?",
    ["it's", "it's", 1],
  );
});

test("a defined condition has filter and map, and drops like any other", () => {
  const typed = (input?: string) => soundsLike(input).filter(isNotBlank).map((word) => word.trim());
  assertWhere(group(book.title, typed(" sea ")), "(soundex(title) = soundex(?) or title = ?)", ["sea", "sea"]);
  assertDrops(not(book.title, typed(" ").map(neverCalled)));
  assertDrops(group(book.title, defineCondition<string>(neverCalled)("x").filter(() => false)));
  assertRefused(() => deleteFrom(book).where(book.title, typed()), NonRenderingWhereClauseError);
});

test("a defined condition refuses an absent value", () => {
  for (const absent of [null, undefined]) {
    assertRefused(() => booksWhere(group(book.title, untyped(soundsLike(absent)))), InvalidValueError, "title");
  }
});

test("a defined condition's value gets its column's conversions and JDBC type", () => {
  const holds = defineCondition<string[]>((column, tags) => sql`${column} @> ${tags}`);
  const { sql: written, values } = countFrom(city).where(city.tags, holds(["port"])).and(city.code, soundsLike("nl"))
    .render(mybatis3Strategy);
  assertEquals(values, ['["port"]', "NL", "NL"]);
  assertStringIncludes(written, "(tags @> #{parameters.p1,jdbcType=OTHER})");
});

test("a defined condition does not bind a parsed object where text belongs", () => {
  for (const given of [{ $ne: "" }, ["a", "b"]]) {
    assertRefused(() => booksWhere(group(book.title, soundsLike<string>(untyped(given)))), InvalidValueError, "title");
  }
});

test("a strategy of one's own spells placeholders from what it is told", () => {
  const typed: Strategy = ({ index, role, column }) =>
    role === "value" ? `{v${index}:${column instanceof Shown ? column.heading : column?.jdbcType}}` : `{${role}}`;
  const query = countFrom(city).where(city.people, isGreaterThan(1)).and(city.code, isEqualTo("nl")).limit(5);
  assertEquals(
    query.render(typed).sql,
    "select count(*) from city where head_count > {v1:Population} and code = {v2:VARCHAR} limit {limit}",
  );
  assertEquals(
    query.render(withPlaceholder(mysqlStrategy, typed)).sql,
    "select count(*) from `city` where `city`.`head_count` > {v1:Population} and `city`.`code` = {v2:VARCHAR} limit {limit}",
  );
});
