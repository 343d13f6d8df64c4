// A renderer that writes statements as S-expressions, from nothing but the public members of their models.
import { test } from "node:test";
import { assertEquals } from "@std/assert";
import {
  add,
  type Computed,
  count,
  type CriterionModel,
  deleteFrom,
  type DeleteModel,
  exists,
  insertInto,
  type InsertModel,
  isBetween,
  isEqualTo,
  isEqualToWhenPresent,
  isIn,
  isLike,
  isNotNull,
  not,
  or,
  type Select,
  select,
  selectDistinct,
  type SelectItem,
  type SelectModel,
  type SortKey,
  SqlColumn,
  sum,
  update,
  type UpdateModel,
} from "../../mod.ts";
import { author, book, review } from "../support/bookshop.ts";

const list = (...words: unknown[]) => `(${words.filter((word) => word !== "").join(" ")})`;
const clause = (name: string, words: readonly unknown[]) =>
  words.some((word) => word !== "") ? list(name, ...words) : "";

function operand(given: unknown): string {
  if (given instanceof SqlColumn) return given.name;
  if (typeof given !== "object" || !given) return JSON.stringify(given) ?? "default";
  if ("build" in given) return query((given as Select).build());
  if ("columns" in given) return (given.columns as SqlColumn[]).map(operand).join(" ");
  const { name, operands } = given as Computed;
  return list(name, ...operands.map(operand));
}

function criterion(model: CriterionModel): string {
  if (model.kind === "comparison") {
    const { operator, values, dropped } = model.condition;
    return dropped ? "" : list(operator, operand(model.expression), ...values.map(operand));
  }
  if (model.kind === "group") {
    const members = model.members.map(({ connector, criterion: member }) => [connector, criterion(member)]);
    const words = members.filter(([, text]) => text).flat().slice(1);
    return words.length > 1 ? list(...words) : words.join();
  }
  const nested = model.kind === "not" || model.kind === "firstOf";
  return clause(model.kind, model.operands.map((each) => nested ? criterion(each as CriterionModel) : operand(each)));
}

const item = (given: SelectItem) =>
  "alias" in given && given.alias ? list("as", operand(given), given.alias) : operand(given);
const sortKey = (key: SortKey) => list(operand(key), key.order.descending ? "down" : "up", key.order.nulls ?? "");

function query(model: SelectModel): string {
  const sources = model.from.map(({ join, name, select, alias, on }) =>
    list(join ?? "from", select ? query(select) : name.name, alias ?? "", on ? criterion(on) : "")
  );
  const head = model.arms.length
    ? model.arms.flatMap((arm) => [arm.operator ?? "", query(arm.select)])
    : [model.distinct ? "distinct" : "select", ...model.items.map(item), ...sources];
  return list(
    ...head,
    clause("where", model.where.map(criterion)),
    clause("group", model.groupBy.map(operand)),
    clause("having", model.having.map(criterion)),
    clause("order", model.orderBy.map(sortKey)),
    clause("limit", [model.limit ?? ""]),
    clause("offset", [model.offset ?? ""]),
    clause("lock", [model.lock ?? "", model.wait ?? ""]),
  );
}

function change(model: UpdateModel | DeleteModel): string {
  const sets = "assignments" in model
    ? model.assignments.map(({ column, value }) => list(column.name, operand(value)))
    : [];
  return list(
    sets.length ? "update" : "delete",
    model.name.name,
    ...sets,
    clause("where", model.where.map(criterion)),
    clause("limit", [model.limit ?? ""]),
    clause("returning", model.returning.map(item)),
  );
}

function insertion({ name, columns, rows, select, conflict }: InsertModel): string {
  const source = select ? [query(select)] : rows.map((row) => list(...row.map(operand)));
  return list(
    "insert",
    name.name,
    list(...columns.map(operand)),
    ...source,
    clause("conflict", conflict?.columns.map(operand) ?? []),
  );
}

test("a renderer of one's own reads every clause of a select", () => {
  const statement = selectDistinct(author.name, sum(add(book.pages, 1)).as("total")).from(author, "a")
    .leftJoin(book).on(book.authorId, isEqualTo(author.id))
    .where(author.born, isBetween(1900).and(1950), or(not(author.name, isLike("A%"))))
    .whereWhenPresent(book.title, isEqualToWhenPresent(undefined))
    .groupBy(author.name).having(count(), isIn(1, 2)).orderBy(author.name.descending().nullsLast())
    .limit(5).offset(10).forUpdate().nowait();
  assertEquals(
    query(statement.build()),
    "(distinct full_name (as (sum (add pages (value 1))) total) (from author a) (left join book (= author_id id)) " +
      '(where ((between born 1900 1950) or (not (like full_name "A%")))) (group full_name) (having (in (count) 1 2)) ' +
      "(order (full_name down last)) (limit 5) (offset 10) (lock for update nowait))",
  );
});

test("a renderer of one's own reaches the selects inside a select", () => {
  const ids = select(review.id).from(review), IDS = "(select id (from review))";
  const statement = select(book.id).from(ids, "r").where(exists(ids)).or(book.id, isIn(ids)).or(book.id, isEqualTo(ids))
    .except(ids).limit(1);
  assertEquals(
    query(statement.build()),
    `((select id (from ${IDS} r) (where ((exists ${IDS}) or (in id ${IDS}) or (= id ${IDS})))) except ${IDS} (limit 1))`,
  );
});

test("a renderer of one's own reads updates, deletes and inserts", () => {
  const raise = update(review).set({ stars: add(review.stars, 1), note: null }).where(review.note, isNotNull()).limit(
    2,
  );
  assertEquals(
    change(raise.build()),
    "(update review (stars (add stars (value 1))) (note null) (where (is not null note)) (limit 2))",
  );
  assertEquals(
    change(deleteFrom(review).returning(review.allColumns()).build()),
    "(delete review (returning id book_id stars note))",
  );
  const upsert = insertInto(review).values([{ bookId: 1, stars: 2 }, { id: 3, bookId: 4, stars: 5, note: "ok" }])
    .onConflict(review.id).doNothing();
  assertEquals(
    insertion(upsert.build()),
    '(insert review (id book_id stars note) (default 1 2 default) (3 4 5 "ok") (conflict id))',
  );
  const copy = insertInto(review).withColumnList(review.id).withSelectStatement(select(book.id).from(book));
  assertEquals(insertion(copy.build()), "(insert review (id) (select id (from book)))");
});
