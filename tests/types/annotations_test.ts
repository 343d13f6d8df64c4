import {
  add,
  allOf,
  allRows,
  and,
  anyOf,
  byExample,
  coalesce,
  type Condition,
  containing,
  count,
  countFrom,
  type Criterion,
  cte,
  type Database,
  database,
  deleteFrom,
  type Driver,
  exists,
  type Expression,
  firstOf,
  group,
  insertInto,
  type InsertOf,
  isBetween,
  isBetweenWhenPresent,
  isDistinctFrom,
  isEqualTo,
  isEqualToWhenPresent,
  isGreaterThan,
  isIn,
  isInCaseInsensitive,
  isLessThanWhenPresent,
  isLike,
  isLikeWhenPresent,
  isNull,
  lower,
  mapper,
  mybatis3Strategy,
  not,
  notExists,
  or,
  parseConfiguration,
  postgresStrategy,
  rank,
  real,
  type RowOf,
  type Select,
  select,
  type Settings,
  sql,
  type SqlColumn,
  sqliteStrategy,
  type Strategy,
  sum,
  type Table,
  value,
  withConfiguration,
  withPlaceholder,
} from "../../mod.ts";
import { author, book, type Genre, review } from "../support/bookshop.ts";
import { typeChecks } from "../support/type_checks.ts";

const titles = select(book.title).from(book);

typeChecks("SqlColumn<T> takes any column of that type, and selects as nullable", ({ rowOf, some }) => {
  const columns: SqlColumn<number>[] = [book.id, author.born, book.pages.as("n").descending(), real()];
  const size = some<SqlColumn<number>>();
  rowOf(select(size.as("size")).from(book).where(size, isEqualTo(1)).orderBy(...columns)).is<{ size: number | null }>();
  rowOf(select(size).from(book)).is<{ [key: string]: number | null }>();
  book.genre satisfies SqlColumn<string>;
  // @ts-expect-error: a text column
  book.title satisfies SqlColumn<number>;
  // @ts-expect-error: no column
  count() satisfies SqlColumn<number>;
  // @ts-expect-error: still checked
  titles.where(size, isEqualTo("1"));
});

typeChecks("a column that has lost its key does not spoil the keys beside it", async ({ typeOf, some }) => {
  const [row] = await some<Database>().selectMany(select(book.title, some<SqlColumn<number>>()).from(book));
  typeOf(row!.title).is<string>();
});

typeChecks("Expression<T> takes columns and functions", ({ rowOf, some }) => {
  [
    book.pages,
    author.born,
    count(),
    sum(book.pages),
    add(book.id, 1),
    value(1),
    sql<number>`1`,
    rank().over(),
  ] satisfies Expression<number>[];
  const size = some<Expression<number>>();
  rowOf(select(size.as("size"), add(size, 1), coalesce(size, 0)).from(book)).is<
    { size: number | null; add: number | null; coalesce: number }
  >();
  // @ts-expect-error: text
  lower(book.title) satisfies Expression<number>;
});

typeChecks("Condition<T> takes every condition that fits such a column", ({ some }) => {
  const numeric: Condition<number>[] = [
    isEqualTo(1),
    isLessThanWhenPresent(some<number | null>()),
    isIn(1, null),
    isBetween(1).and(2),
    isNull(),
    isEqualTo(book.id),
    isIn(select(book.id)),
  ];
  const textual: Condition<string>[] = [isLike("a"), isInCaseInsensitive("a"), isEqualTo("a"), isDistinctFrom(null)];
  const genres: Condition<Genre>[] = [isEqualTo("crime"), isLike("c%"), isEqualTo(book.title)];
  titles.where(book.pages, numeric[0]!).and(book.title, textual[0]!).and(book.genre, genres[0]!).and(
    book.title,
    genres[0]!,
  );
  // @ts-expect-error: text
  isEqualTo("1") satisfies Condition<number>;
  // @ts-expect-error: a pattern
  isLike("1") satisfies Condition<number>;
  // @ts-expect-error: any string is too wide for the union
  titles.where(book.genre, textual[0]!);
});

typeChecks("Criterion takes every reusable test", () => {
  const a: Criterion = group(book.id, isNull());
  const all: Criterion[] = [
    not(a),
    allOf(a),
    anyOf(a),
    firstOf(a),
    exists(titles),
    notExists(titles),
    byExample(book, { id: 1 }),
    sql<boolean>`true`,
  ];
  titles.where(anyOf(...all), ...all.map((each) => or(each)));
  // @ts-expect-error: a member
  and(a) satisfies Criterion;
});

typeChecks("Select<Row> takes a select of that row, and can be built on", ({ rowOf }) => {
  let query: Select<{ title: string }> = titles.where(book.id, isNull());
  query = query.join(author).on(author.id, isEqualTo(book.authorId)).leftJoin(review).on(review.id, isNull()).orderBy(
    book.id,
  ).limit(1);
  query = query.union(titles);
  const derived = query.as("t");
  rowOf(select(derived.title).from(derived).where(derived.title, isIn(query))).is<{ title: string }>();
  rowOf(query.rightJoin(author).on(author.id, isNull())).is<{ title: string | null }>();
  // @ts-expect-error: another row
  titles satisfies Select<{ title: number }>;
  // @ts-expect-error: the genre may be null
  select(book.genre).from(book) satisfies Select<{ genre: Genre }>;
});

typeChecks("Table takes any table", ({ rowOf }) => {
  const tables: Table[] = [book, book.withAlias("b"), author.withName("a"), titles.as("t"), cte("c", titles)];
  for (const each of tables) {
    rowOf(countFrom(each).crossJoin(each.withAlias("x"))).is<{ count: number }>();
    select(each.allColumns()).from(each);
    deleteFrom(each).allRows();
  }
  // @ts-expect-error: a select
  titles satisfies Table;
});

typeChecks("Strategy, Settings, Driver and Database work as annotations", ({ typeOf, some }) => {
  const own: Strategy = ({ index, name, role, column }) => {
    typeOf({ index, name, role, column }).is<
      {
        index: number;
        name: string;
        role: "value" | "record" | "limit" | "offset" | "fetchFirst";
        column: SqlColumn | undefined;
      }
    >();
    return "?";
  };
  const settings: Settings = {
    nonRenderingWhereClauseAllowed: true,
    emptyList: "logical",
    strictWrites: false,
    maxParameters: 9,
    ...parseConfiguration(""),
  };
  [
    postgresStrategy,
    mybatis3Strategy,
    withConfiguration(own, settings),
    withPlaceholder(sqliteStrategy, own),
  ] satisfies Strategy[];
  database(some<Driver>(), settings) satisfies Database;
  // @ts-expect-error: no such choice
  titles.configureStatement({ emptyList: "ignore" });
});

typeChecks("a helper can be generic over a column's type", ({ rowOf }) => {
  const equals = <T extends string | number>(column: SqlColumn<T>, given: T) => group(column, isEqualTo(given));
  const optional = <T>(column: SqlColumn<T>, given: T | undefined) => group(column, isEqualToWhenPresent(given));
  const among = <T>(column: SqlColumn<T>, given: readonly T[]) => group(column, isIn(given));
  const within = <T extends number | Date>(column: Expression<T>, low?: T, high?: T) =>
    group(column, isBetweenWhenPresent(low).and(high));
  const passing = <T>(column: SqlColumn<T>, condition: Condition<T>) => group(column, condition);
  const same = <T>(left: SqlColumn<T>, right: SqlColumn<T>) => group(left, isEqualTo(right));
  const searching = (column: SqlColumn<string>, words?: string) =>
    group(column, isLikeWhenPresent(words).map(containing));
  titles.where(
    allOf(
      equals(book.id, 1),
      optional(book.genre, "crime"),
      among(book.id, [1]),
      within(book.pages, 1),
      passing(book.id, isNull()),
      same(book.id, author.id),
      searching(book.genre),
    ),
  );
  const greatest = <T>(a: Expression<T>, b: Expression<T>) => sql<T>`greatest(${a}, ${b})`;
  rowOf(select(greatest(book.id, book.pages).as("most"))).is<{ most: number }>();
});

typeChecks("a helper can be generic over a select", async ({ rowOf, typeOf, some }) => {
  const page = <Row>(query: Select<Row>, n: number) => query.limit(10).offset(n * 10);
  const recent = <Q extends Select>(query: Q): Q =>
    query.where(book.id, isGreaterThan(9)).join(author).on(author.id, isEqualTo(book.authorId)).orderBy(book.id);
  const first = <Row>(query: Select<Row>) => some<Database>().selectOne(query.limit(1));
  rowOf(page(titles, 1)).is<{ title: string }>();
  rowOf(titles.pipe(recent).pipe((query) => page(query, 1))).is<{ title: string }>();
  rowOf(select(review.stars).from(book).pipe(recent).leftJoin(review).on(review.id, isNull())).is<
    { stars: number | null }
  >();
  typeOf(await first(titles)).is<{ title: string } | undefined>();
});

typeChecks("a helper can be generic over a table", async ({ typeOf, some }) => {
  const db = some<Database>();
  const all = <T extends Table>(of: T): Promise<RowOf<T>[]> => mapper(db, of).select(allRows);
  const add = <T extends Table>(to: T, record: InsertOf<T>) => db.execute(insertInto(to).values(record));
  const remove = <T extends Table & { id: SqlColumn<number> }>(from: T, id: number) =>
    deleteFrom(from).where(from.id, isEqualTo(id));
  const everything = <T extends Table>(of: T) => db.selectMany(select(of.allColumns()).from(of));
  typeOf(await all(review)).is<RowOf<typeof review>[]>();
  typeOf(await everything(review)).is<RowOf<typeof review>[]>();
  typeOf((await add(review, { bookId: 1, stars: 1 })).generatedKeys).is<number[]>();
  remove(book, 1);
});
