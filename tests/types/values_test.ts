import {
  add,
  array,
  bigint,
  boolean,
  caseOf,
  coalesce,
  countFrom,
  decimal,
  enumeration,
  type Expression,
  integer,
  isBetween,
  isEqualTo,
  isGreaterThan,
  isGreaterThanWhenPresent,
  isIn,
  isLessThan,
  isLike,
  max,
  type RowOf,
  select,
  type SqlColumn,
  sum,
  table,
  text,
  timestamp,
  update,
  uuid,
} from "../../mod.ts";
import { typeChecks } from "../support/type_checks.ts";

const t = table("t", {
  id: uuid().primaryKey(),
  rating: enumeration(["G", "PG"]).nullable(),
  tags: array(text()),
  marks: array(integer().nullable()).nullable(),
  ratings: array(enumeration(["G", "PG"])),
  at: timestamp().nullable().storedAs("iso"),
  sold: boolean().storedAs("Y", "N").withSqlType("char(1)"),
  title: text(),
  price: decimal().nullable(),
  pages: integer(),
  views: bigint(),
});
const rows = countFrom(t);

typeChecks("the makers give their types", ({ typeOf }) => {
  typeOf<RowOf<typeof t>>().is<{
    id: string;
    rating: "G" | "PG" | null;
    tags: string[];
    marks: (number | null)[] | null;
    ratings: ("G" | "PG")[];
    at: Date | null;
    sold: boolean;
    title: string;
    price: string | null;
    pages: number;
    views: bigint;
  }>();
  typeOf(t.rating.as("r").labels).is<readonly ("G" | "PG")[]>();
  // @ts-expect-error: not a label
  rows.where(t.rating, isEqualTo("R"));
  // @ts-expect-error: not a form
  timestamp().storedAs("unix");
  // @ts-expect-error: text has no stored forms
  text().storedAs("iso");
  // @ts-expect-error: a boolean has two
  boolean().storedAs("iso");
});

typeChecks("a decimal takes a number, and text does not", ({ rowOf }) => {
  rows.where(t.price, isLessThan(9.99)).and(t.price, isIn(1, "2")).or(t.price, isBetween(1).and(2));
  select(t.title).from(t).having(sum(t.price).as("total"), isGreaterThan(100)).and(max(t.price), isLessThan(5));
  rows.where(add(t.price, 1), isLessThan(5)).and(coalesce(t.price, 0), isEqualTo(0));
  rowOf(select(coalesce(t.price, 0), max(t.price)).from(t)).is<{ coalesce: string; max: string | null }>();
  update(t).set({ price: 1.5 }).set(t.price).equalTo(2);
  // @ts-expect-error: text
  rows.where(t.title, isLessThan(9.99));
  // @ts-expect-error: likewise
  rows.where(max(t.title), isLessThan(9.99));
  // @ts-expect-error: likewise
  update(t).set({ title: 1 });
});

typeChecks("numbers of different kinds compare, but not with text", () => {
  rows.where(t.pages, isLessThan(t.price)).and(t.price, isLessThan(t.pages)).and(t.views, isEqualTo(t.pages));
  rows.where(t.pages, isGreaterThanWhenPresent(t.price)).and(t.price, isIn(select(t.views).from(t)));
  // @ts-expect-error: text
  rows.where(t.pages, isLessThan(t.title));
  // @ts-expect-error: a time
  rows.where(t.at, isLessThan(t.price));
});

typeChecks("a helper may be generic in a column's type", () => {
  const _equal = <T>(column: SqlColumn<T>, other: Expression<T>) => rows.where(column, isEqualTo(other));
  const _largest = <T>(column: SqlColumn<T>): Expression<T> => max(column);
});

typeChecks("caseOf takes conditions of its subject's type", () => {
  caseOf(t.pages).when(1, isGreaterThan(500)).then("odd").end();
  // @ts-expect-error: a pattern for a number
  caseOf(t.pages).when(isLike("1%"));
});
