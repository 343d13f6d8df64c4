import * as lib from "../../mod.ts";
import { author, book, type Genre, review } from "../support/bookshop.ts";
import { typeChecks } from "../support/type_checks.ts";

const { association, collection, cte, deleteFrom, integer, isEqualTo, select, sql, text, update, valuesTable } = lib;
const written = select(book.title, book.genre).from(book).where(book.authorId, isEqualTo(author.id));
type Written = { title: string; genre: Genre | null };

typeChecks("a nested select has its own row, whatever the parent joins", ({ rowOf }) => {
  const parent = select(author.id, collection("books", written), association("first", written.limit(1))).from(author);
  rowOf(parent).is<{ id: number; books: Written[]; first: Written | null }>();
  rowOf(parent.leftJoin(book).on(book.id, isEqualTo(1))).is<{ id: number; books: Written[]; first: Written | null }>();
  const stars = collection("stars", select(review.stars).from(review));
  rowOf(select(collection("books", select(stars).from(book)))).is<{ books: { stars: { stars: number }[] }[] }>();
});

typeChecks("except takes a table's own columns away", ({ rowOf }) => {
  rowOf(select(review.allColumns().except(review.note, review.bookId)).from(review)).is<
    { id: number; stars: number }
  >();
  // @ts-expect-error: it is another table's
  review.allColumns().except(book.id);
});

typeChecks("a lateral table is nullable behind a left join", ({ rowOf }) => {
  const own = lib.lateral(written.as("own"));
  rowOf(select(own.title).from(author).join(own).on(true)).is<{ title: string }>();
  rowOf(select(own.title).from(author).leftJoin(own).on(true)).is<{ title: string | null }>();
});

typeChecks("valuesTable and sqlTable have their columns' types", ({ rowOf }) => {
  const columns = { id: book.id, genre: book.genre, n: integer() };
  const v = valuesTable("v", columns, [{ id: 1, n: 2 }, { id: 1, n: 2, genre: "crime" }]);
  rowOf(select(v.allColumns()).from(v)).is<{ id: number; genre: Genre | null; n: number }>();
  rowOf(select(v.n).from(book).leftJoin(v).on(v.id, isEqualTo(book.id))).is<{ n: number | null }>();
  update(book).set({ pages: v.n }).from(v).where(book.id, isEqualTo(v.id));
  // @ts-expect-error: n is missing
  valuesTable("v", columns, [{ id: 1 }]);
  // @ts-expect-error: n is a number
  valuesTable("v", columns, [{ id: 1, n: "2" }]);
  const words = lib.sqlTable("words", sql`f()`, { word: text(), hint: text().nullable() });
  rowOf(select(words.allColumns()).from(words)).is<{ word: string; hint: string | null }>();
});

typeChecks("a write in a cte has the columns that it returns", ({ rowOf }) => {
  const moved = cte("moved", deleteFrom(book).returning(book.title, book.genre));
  rowOf(select(moved.allColumns()).from(moved)).is<Written>();
  const unread = cte("unread", update(book).set({ pages: 1 }));
  rowOf(written.with(moved, unread).distinctOn(book.title).forUpdate(book)).is<Written>();
  // @ts-expect-error: it returns nothing
  unread.title;
});

typeChecks("an upsert takes a where for its index, and one for its update", () => {
  const conflict = lib.insertInto(author).values({ name: "a", active: true }).onConflict(lib.lower(author.name));
  conflict.where(author.active, lib.isTrue()).doUpdate({ born: 1 }).where(author.born, lib.isNull()).returning(
    author.id,
  );
  // @ts-expect-error: nothing is updated
  conflict.doNothing().where(author.born, lib.isNull());
});

typeChecks("withMappedColumnWhenPresent is for one record that has the key", ({ some }) => {
  lib.insert(some<{ stars?: number }>()).into(review).withMappedColumnWhenPresent(review.stars);
  // @ts-expect-error: the record has no note
  lib.insert(some<{ stars?: number }>()).into(review).withMappedColumnWhenPresent(review.note);
  // @ts-expect-error: there are several records
  lib.insertMultiple(some<{ stars?: number }[]>()).into(review).withMappedColumnWhenPresent(review.stars);
});
