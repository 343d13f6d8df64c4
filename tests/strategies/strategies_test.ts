import { test } from "node:test";
import { assertEquals, assertInstanceOf, assertMatch, assertStringIncludes, assertThrows } from "@std/assert";
import {
  add,
  count,
  countFrom,
  cte,
  deleteFrom,
  group,
  insert,
  insertInto,
  insertMultiple,
  integer,
  InvalidSqlError,
  isEqualTo,
  isIn,
  isInWhenPresent,
  isLikeCaseInsensitive,
  jdbcStrategy,
  max,
  mybatis3Strategy,
  mysqlStrategy,
  type Parameter,
  postgresStrategy,
  select,
  sortColumn,
  springBatchPagingStrategy,
  springStrategy,
  sql,
  SqlColumn,
  sqliteStrategy,
  type Strategy,
  table,
  update,
  value,
  withConfiguration,
  withPlaceholder,
} from "../../mod.ts";
import { book, review } from "../support/bookshop.ts";
import { assertPlain, booksWhere, type Renders, untyped } from "../support/plain.ts";

const page = select(book.id).from(book).where(book.title, isEqualTo("a")).and(sql`f(${true})`).limit(10).offset(20);
const ALL = {
  postgresStrategy,
  mysqlStrategy,
  sqliteStrategy,
  mybatis3Strategy,
  springStrategy,
  springBatchPagingStrategy,
  jdbcStrategy,
};

/** What a strategy is told while `statement` renders, with each column by its key. */
function told(statement: { render(strategy: Strategy): unknown }): unknown[][] {
  const calls: unknown[][] = [];
  statement.render(({ index, name, role, column }) => {
    if (column) assertInstanceOf(column, SqlColumn);
    calls.push([index, name, role, column?.key]);
    return "?";
  });
  return calls;
}

test("the plain strategies differ only in their placeholders", () => {
  const spellings: [Strategy, string[]][] = [
    [mybatis3Strategy, [
      "#{parameters.p1,jdbcType=VARCHAR}",
      "#{parameters.p2}",
      "#{parameters.p3}",
      "#{parameters.p4}",
    ]],
    [springStrategy, [":p1", ":p2", ":p3", ":p4"]],
    [jdbcStrategy, ["?", "?", "?", "?"]],
    [() => "%s", ["%s", "%s", "%s", "%s"]],
    [({ name }) => "@" + name, ["@p1", "@p2", "@p3", "@p4"]],
  ];
  for (const [strategy, [a, b, c, d]] of spellings) {
    assertEquals(page.render(strategy), {
      sql: `select id from book where title = ${a} and (f(${b})) limit ${c} offset ${d}`,
      values: ["a", true, 10, 20],
      parameters: { p1: "a", p2: true, p3: 10, p4: 20 },
    });
  }
});

test("the dialects quote names and qualify columns", () => {
  const query = select(book.authorId.as("writerId")).from(book).where(book.title, isIn("a", "b")).limit(1);
  const text = 'select "book"."author_id" as "writerId" from "book" where "book"."title" in ($1,$2) limit $3';
  const rest = { values: ["a", "b", 1], parameters: { p1: "a", p2: "b", p3: 1 } },
    unnumbered = text.replace(/\$\d/g, "?");
  assertEquals(query.render(postgresStrategy), { sql: text, ...rest });
  assertEquals(query.render(sqliteStrategy), { sql: unnumbered, ...rest });
  assertEquals(query.render(mysqlStrategy), { sql: unnumbered.replaceAll('"', "`"), ...rest });
});

test("springBatchPagingStrategy names the page size and the rows to skip, and binds neither", () => {
  assertEquals(page.render(springBatchPagingStrategy), {
    sql:
      "select id from book where title = #{parameters.p1,jdbcType=VARCHAR} and (f(#{parameters.p2})) limit #{_pagesize} offset #{_skiprows}",
    values: ["a", true],
    parameters: { p1: "a", p2: true },
  });
  assertEquals(countFrom(book).offset(1).fetchFirst(2).render(withConfiguration(springBatchPagingStrategy, {})), {
    sql: "select count(*) from book offset #{_skiprows} rows fetch first #{_pagesize} rows only",
    values: [],
    parameters: {},
  });
});

test("parameters names every value, however many, and survives a spread and JSON", () => {
  for (const length of [0, 1, 11, 12, 13, 14, 300]) {
    const ids = Array.from({ length }, (_, i) => i * 2),
      rendered = booksWhere(group(book.id, isInWhenPresent(ids))).render(springStrategy);
    const named = ids.map((id, i): [string, number] => [`p${i + 1}`, id]);
    assertEquals(Object.entries({ ...rendered }.parameters), named);
    assertEquals(JSON.parse(JSON.stringify(rendered)), {
      sql: rendered.sql,
      values: ids,
      parameters: Object.fromEntries(named),
    });
  }
});

test("a strategy is told each value's index, name, role and column, once and in text order", () => {
  assertEquals(told(page), [[1, "p1", "value", "title"], [2, "p2", "value", undefined], [3, "p3", "limit", undefined], [
    4,
    "p4",
    "offset",
    undefined,
  ]]);
  assertEquals(
    told(select(value(1)).from(book).having(count(), isEqualTo(2)).or(max(book.pages), isEqualTo(3)).fetchFirst(4)),
    [
      [1, "p1", "value", undefined],
      [2, "p2", "value", undefined],
      [3, "p3", "value", "pages"],
      [4, "p4", "fetchFirst", undefined],
    ],
  );
});

test("a strategy is told of a record's values by their path", () => {
  const record = { score: 5 };
  assertEquals(told(insert(record).into(review).map(review.stars).toProperty("score")), [[
    1,
    "row.score",
    "record",
    "stars",
  ]]);
  assertEquals(told(insertMultiple([record, record]).into(review).map(review.stars).toProperty("score")), [[
    1,
    "records[0].score",
    "record",
    "stars",
  ], [2, "records[1].score", "record", "stars"]]);
  assertEquals(told(insertInto(review).set(review.stars).toValue(5)), [[1, "p1", "value", "stars"]]);
});

test("a built-in strategy is a function that another can call", () => {
  const parameter: Parameter = { index: 3, name: "p3", role: "limit", column: undefined };
  assertEquals(Object.values(ALL).map((strategy) => strategy(parameter)), [
    "$3",
    "?",
    "?",
    "#{parameters.p3}",
    ":p3",
    "#{_pagesize}",
    "?",
  ]);
});

test("render refuses what is no strategy, and a placeholder that is no text", () => {
  for (const strategy of [undefined, "postgres", {}, book, () => undefined, () => 1]) {
    assertThrows(() => page.render(untyped(strategy)), InvalidSqlError, "strategy");
  }
});

test("withPlaceholder keeps the dialect and spells placeholders anew", () => {
  const query = select(book.id).from(book).where(book.title, isLikeCaseInsensitive("a")).offset(1);
  for (const strategy of [postgresStrategy, mysqlStrategy, sqliteStrategy, jdbcStrategy]) {
    const original = query.render(strategy);
    let index = 0;
    const text = original.sql.replace(/\$\d|\?/g, () => `:p${++index}`);
    assertEquals(query.render(withPlaceholder(strategy, springStrategy)), { ...original, sql: text });
    assertEquals(query.render(strategy), original);
  }
});

test("withPlaceholder binds a value for each placeholder, where PostgreSQL's own could stand twice", () => {
  const bucket = add(book.pages, 7), strategy = withPlaceholder(postgresStrategy, () => "?");
  const statements = [
    select(bucket).from(book).groupBy(bucket).orderBy(bucket),
    deleteFrom(book).where(book.pages, isEqualTo(7)).limit(7),
  ];
  for (const statement of statements) {
    const { sql, values } = statement.render(strategy);
    assertEquals(values, sql.split("?").slice(1).map(() => 7));
  }
});

/** A statement for each place where a name is written. */
function naming(name: string): (() => Renders)[] {
  const odd = () => table("t", { cell: integer(name) }), aliased = select(book.id.as(name)).from(book);
  return [
    () => countFrom(table({ name }, { id: integer() })),
    () => deleteFrom(table({ schema: name, name: "t" }, { id: integer() })),
    () => update(odd()).set({ cell: 1 }),
    () => insertInto(odd()).values({ cell: 1 }),
    () => aliased,
    () => countFrom(book, name),
    () => countFrom(book.withAlias(name)),
    () => update(book, name).set({ id: 1 }),
    () => deleteFrom(book, name),
    () => select(book.id.qualifiedWith(name)).from(book),
    () => aliased.orderBy(sortColumn(name)),
    () => countFrom(select(book.id).from(book).as(name)),
    () => countFrom(cte(name, select(book.id).from(book))),
  ];
}

const ODD_NAMES = [
  "two words",
  "a-b",
  "1st",
  "a.b",
  "a;b",
  "*",
  "a\n",
  "a'b",
  'a"b',
  "a`b",
  "[a]",
  "a--",
  "a/*",
  "#{a}",
  "a?",
  "$1",
  "😀",
];

/** MySQL trims these or refuses them. */
const NOT_FOR_MYSQL = ["a\n", "#{a}", " a", "a ", "😀"];

test("a plain strategy writes an ordinary identifier as given", () => {
  for (const name of ["MixedCase", "_a1", "a$b", "année", "名前"]) {
    for (const build of naming(name)) assertStringIncludes(build().render(jdbcStrategy).sql, name);
  }
});

test("a plain strategy refuses any other name, wherever it stands", () => {
  for (const name of ODD_NAMES) {
    for (const build of naming(name)) {
      for (const strategy of [jdbcStrategy, springStrategy, mybatis3Strategy, springBatchPagingStrategy, () => "?"]) {
        assertThrows(() => build().render(strategy), InvalidSqlError);
      }
    }
  }
});

test("a dialect quotes any name, wherever it stands", () => {
  for (const [strategy, mark] of [[postgresStrategy, '"'], [mysqlStrategy, "`"], [sqliteStrategy, '"']] as const) {
    const ordinary = naming("ordinary").map((build) => build().render(strategy).sql);
    for (const name of ODD_NAMES) {
      if (strategy === mysqlStrategy && NOT_FOR_MYSQL.includes(name)) continue;
      const quoted = mark + name.replaceAll(mark, mark + mark) + mark;
      assertEquals(
        naming(name).map((build) => build().render(strategy).sql),
        ordinary.map((text) => text.split(`${mark}ordinary${mark}`).join(quoted)),
      );
    }
  }
});

test("mysqlStrategy gives an alias of its own for one that the server would trim or refuse", () => {
  const aliases = NOT_FOR_MYSQL.map((name) => countFrom(book, name).render(mysqlStrategy).sql.split(" as ")[1]!);
  for (const alias of aliases) assertMatch(alias, /^`\w+`$/);
  assertEquals(new Set(aliases).size, aliases.length);
});

test("no strategy writes a name that is empty, holds NUL or is not well formed", () => {
  for (const name of ["", "a\0b", "a\ud800"]) {
    for (const build of naming(name)) {
      for (const strategy of Object.values(ALL)) assertThrows(() => build().render(strategy), InvalidSqlError);
    }
  }
});

test("a record's key cannot end a named placeholder", () => {
  const key = "a}, 1) --", statement = insert({ [key]: 1 }).into(review).map(review.stars).toProperty(key);
  for (const strategy of [springStrategy, mybatis3Strategy]) {
    assertThrows(() => statement.render(strategy), InvalidSqlError);
  }
  assertPlain(statement, "insert into review (stars) values (?)", [1]);
});
