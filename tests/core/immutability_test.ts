import { test } from "node:test";
import { assert, assertEquals } from "@std/assert";
import {
  anyOf,
  caseOf,
  countFrom,
  deleteFrom,
  exists,
  type Expression,
  group,
  insertInto,
  insertMultiple,
  integer,
  InvalidSqlError,
  InvalidValueError,
  isBetween,
  isEqualTo,
  isIn,
  isNotNull,
  isNull,
  jdbcStrategy,
  mybatis3Strategy,
  not,
  or,
  postgresStrategy,
  recursiveCte,
  select,
  springStrategy,
  type Strategy,
  sum,
  table,
  update,
  type ValueCondition,
} from "../../mod.ts";
import { author, book, review } from "../support/bookshop.ts";
import { assertPlain, assertRefused, assertWhere, booksWhere, neverCalled, type Renders } from "../support/plain.ts";

/** Asserts that each branch leaves `trunk` as it was, and renders the same whichever others were made before it. */
function assertBranches<Trunk extends Renders>(start: () => Trunk, branches: ((trunk: Trunk) => Renders)[]): void {
  const shared = start(), grown = branches.map((branch) => branch(shared));
  grown.forEach((statement, i) => {
    assert(statement !== shared);
    for (const _twice of [1, 2]) {
      assertEquals(statement.render(springStrategy), branches[i]!(start()).render(springStrategy));
    }
    assertEquals(shared.render(springStrategy), start().render(springStrategy));
  });
}

const noGenre = group(book.genre, isNull()), reviews = select(review.id).from(review);

test("a select is unchanged by what is built from it", () => {
  const ids = select(book.id).from(book);
  for (
    const start of [
      () => select(book.id).from(book),
      () => ids.crossJoin(author).where(noGenre).groupBy(book.id).having(noGenre).orderBy(book.id),
    ]
  ) {
    assertBranches(start, [
      (q) => q.where(book.id, isEqualTo(1)),
      (q) => q.whereWhenPresent(book.id, isEqualTo(2)),
      (q) => q.and(noGenre),
      (q) => q.or(noGenre),
      (q) => q.leftJoin(review).on(noGenre).and(noGenre),
      (q) => q.groupBy(book.genre).having(noGenre),
      (q) => q.orderBy(book.title),
      (q) => q.limit(1).offset(2),
      (q) => q.fetchFirst(3).forUpdate().nowait(),
      (q) => q.union(reviews),
      (q) => reviews.union(q).orderBy(review.id).limit(4),
      (q) => countFrom(q.as("x")),
      (q) => q.configureStatement({ emptyList: "logical" }).where(book.id, isIn([])),
    ]);
  }
});

test("a union is unchanged by further arms, and by serving as a recursion's base", () => {
  assertBranches(() => reviews.union(reviews), [
    (q) => q.except(reviews),
    (q) => q.union(q).limit(1),
    (q) => countFrom(recursiveCte("r", q, (self) => select(self.id).from(self))),
    (q) => countFrom(recursiveCte("r", q.build() as unknown as typeof q, (self) => select(self.id).from(self))),
  ]);
});

test("a write is unchanged by what is built from it", () => {
  assertBranches(() => update(book).set({ pages: 1 }).where(noGenre), [
    (u) => u.set({ title: "a" }),
    (u) => u.set(book.id).equalTo(2),
    (u) => u.or(noGenre),
    (u) => u.orderBy(book.id).limit(1),
    (u) => u.returning(book.id),
  ]);
  assertBranches(() => deleteFrom(book).orderBy(book.id), [
    (d) => d.where(noGenre),
    (d) => d.orderBy(book.title),
    (d) => d.allRows().limit(1),
  ]);
  assertBranches(() => insertInto(book).set(book.id).toValue(1), [
    (i) => i.set(book.pages).toValue(2),
    (i) => i.set(book.genre).toNull(),
    (i) => i.onConflict(book.id).doNothing(),
    (i) => i.returning(book.id),
  ]);
  assertBranches(() => insertMultiple([1, 2]).into(book).map(book.id).toRow(), [
    (i) => i.map(book.pages).toRow(),
    (i) => i.map(book.genre).toNull(),
  ]);
});

test("a stage that waits can be finished several times", () => {
  const join = countFrom(book).join(review),
    set = update(book).set(book.pages),
    branch = caseOf(book.id).when(1).then(2);
  const finish = (
    n: number,
  ) => [join.on(review.id, isEqualTo(n)), set.equalTo(n), select(branch.when(n).then(n).end()).from(book)];
  const first = finish(7), second = finish(8), bound = (statement: Renders) => statement.render(jdbcStrategy).values;
  assertEquals([...first, ...second].map(bound), [[7], [7], [1, 2, 7, 7], [8], [8], [1, 2, 8, 8]]);
});

test("a model is unchanged by later calls on its builder", () => {
  const query = select(book.id).from(book).where(noGenre), model = query.build();
  query.or(noGenre).orderBy(book.id).build();
  query.union(reviews).build();
  assertPlain(model, "select id from book where genre is null");
});

test("a criterion is unchanged by the statements that extend it", () => {
  const either = anyOf(noGenre, noGenre);
  countFrom(book).where(either).and(book.id, isNull()).render(jdbcStrategy);
  assertWhere(either, "genre is null or genre is null");
});

test("a condition is unchanged by filter, map and onEmpty", () => {
  const one = isEqualTo(1),
    range = isBetween(1).and(2),
    list = isIn(1, 2),
    none = isIn<number>([]),
    present = isNotNull();
  for (const condition of [one, range, list, none] as ValueCondition<number>[]) {
    condition.filter(() => false);
    condition.map(() => 9);
  }
  present.filter(() => false);
  none.onEmpty(neverCalled);
  assertWhere(
    group(book.id, one, or(book.id, range), or(book.id, list), or(book.id, present)),
    "id = ? or id between ? and ? or id in (?,?) or id is not null",
    [1, 1, 2, 1, 2],
  );
  assertRefused(() => booksWhere(group(book.id, none)), InvalidSqlError, "emptyList");
});

test("a column and an expression are unchanged by their methods", () => {
  const t = table("t", { net_weight: integer() }), weight = t.net_weight, total = sum(weight);
  const texts = () =>
    [insertInto(t).values({ net_weight: 1 }), select(weight, total).from(t).orderBy(weight, total)].map((each) =>
      each.render(mybatis3Strategy)
    );
  const before = texts();
  weight.withValidator(neverCalled);
  weight.withParameterTypeConverter(neverCalled);
  weight.withTypeHandler({ toDatabase: neverCalled, fromDatabase: String });
  weight.withRenderingStrategy(neverCalled);
  weight.withJdbcType("A").withJavaType("B");
  weight.asCamelCase();
  total.over();
  for (const expression of [weight, total] as Expression[]) {
    expression.as("x");
    expression.descending();
    expression.nullsLast();
  }
  select(weight.qualifiedWith("q")).from(t).render(mybatis3Strategy);
  assertEquals(texts(), before);
});

test("changing what render gave changes no later render", () => {
  const query = countFrom(book).where(book.id, isIn(1, 2)), rendered = query.render(jdbcStrategy);
  rendered.parameters.p1 = 9;
  rendered.values.fill(9);
  assertEquals(query.render(jdbcStrategy), { sql: rendered.sql, values: [1, 2], parameters: { p1: 1, p2: 2 } });
});

test("a render that fails, or that runs inside another, leaves no trace", () => {
  const query = select(book.id).from(book, "b").where(book.id, isIn(1, 2)), alone = query.render(springStrategy);
  assertRefused(() => countFrom(book, "x").where(not(exists(query.limit(-1)))), InvalidValueError);
  const interrupting: Strategy = (parameter) => {
    countFrom(book, "other").where(book.id, isEqualTo(3)).render(postgresStrategy);
    return springStrategy(parameter);
  };
  assertEquals(query.render(interrupting), alone);
});
