import {
  add,
  association,
  deleteFrom,
  excluded,
  insert,
  insertBatch,
  insertInto,
  insertMultiple,
  type InsertOf,
  isEqualToWhenPresent,
  jdbcStrategy,
  max,
  type Rendered,
  type RenderedBatch,
  type RowOf,
  select,
  type SelectModel,
  sql,
  update,
  type UpdateModel,
} from "../../mod.ts";
import { book, review } from "../support/bookshop.ts";
import { typeChecks } from "../support/type_checks.ts";

const into = insertInto(review), change = update(review);

typeChecks("values takes records of the table", ({ some }) => {
  into.values({ bookId: 1, stars: 5 });
  into.values([{ id: 1, bookId: 1, stars: 5, note: null }, { bookId: 1, stars: 5, note: some<string | undefined>() }]);
  into.values(some<readonly InsertOf<typeof review>[]>());
  into.values(some<RowOf<typeof review>>());
  // @ts-expect-error: a key that is needed is missing
  into.values({ bookId: 1 });
  // @ts-expect-error: an unknown key
  into.values({ bookId: 1, stars: 5, strs: 1 });
  // @ts-expect-error: text for a number
  into.values([{ bookId: 1, stars: "5" }]);
  // @ts-expect-error: not nullable
  into.values({ bookId: 1, stars: null });
  // @ts-expect-error: generated, but not nullable
  into.values({ id: null, bookId: 1, stars: 5 });
});

typeChecks("an insert's set takes the column's type", ({ some }) => {
  into.set(review.stars).toValue(1).set(review.note).toValue(null).set(review.id).toValueWhenPresent(
    some<number | null | undefined>(),
  )
    .set(review.note).toValueOrNull(undefined).set(review.note).toNull().set(review.stars).toConstant(1).set(
      review.note,
    ).toStringConstant("a");
  // @ts-expect-error: text for a number
  into.set(review.stars).toValue("1");
  // @ts-expect-error: likewise
  into.set(review.stars).toValueWhenPresent("1");
  // @ts-expect-error: not nullable
  into.set(review.stars).toValue(null);
  // @ts-expect-error: undefined takes toValueWhenPresent
  into.set(review.note).toValue(undefined);
  // @ts-expect-error: text takes toStringConstant
  into.set(review.note).toConstant("a");
  // @ts-expect-error: no value yet
  into.set(review.note).render(jdbcStrategy);
});

interface Rating {
  of: number;
  stars: number;
  says?: string;
  maybe: number | null;
}

typeChecks("a mapped insert takes properties of the column's type", ({ some }) => {
  const one = insert(some<Rating>()).into(review), many = insertMultiple(some<readonly Rating[]>()).into(review);
  one.map(review.bookId).toProperty("of").withMappedColumn(review.stars).map(review.note).toProperty("says").map(
    review.id,
  ).toPropertyWhenPresent("maybe");
  insertBatch([1, 2]).into(review).map(review.stars).toRow();
  insertMultiple([{ genre: "crime" }, { genre: "poetry" }] as const).into(book).withMappedColumn(book.genre);
  // @ts-expect-error: no such property
  one.map(review.bookId).toProperty("book");
  // @ts-expect-error: text for a number
  many.map(review.bookId).toProperty("says");
  // @ts-expect-error: it may be null, and the column may not
  one.map(review.stars).toProperty("maybe");
  // @ts-expect-error: the record has no bookId
  one.withMappedColumn(review.bookId);
  // @ts-expect-error: the record is no number
  one.map(review.stars).toRow();
  // @ts-expect-error: for one record only
  many.map(review.note).toPropertyWhenPresent("says");
});

typeChecks("an update takes a value, an expression or a select of the column's type", ({ some }) => {
  change.set(review.stars).equalTo(1).set(review.note).equalTo(null).set(review.stars).equalTo(add(review.stars, 1))
    .set(review.stars).equalTo(select(max(book.id)).from(book))
    .set(review.stars).equalToWhenPresent(some<number | null | undefined>()).set(review.note).equalToOrNull(undefined)
    .set(review.note).equalToNull();
  change.set({ stars: undefined, note: null, bookId: add(review.bookId, 1) }).set(
    some<Partial<RowOf<typeof review>>>(),
  );
  // @ts-expect-error: text for a number
  change.set(review.stars).equalTo("1");
  // @ts-expect-error: likewise
  change.set(review.stars).equalTo(review.note);
  // @ts-expect-error: likewise
  change.set(review.stars).equalTo(select(book.title).from(book));
  // @ts-expect-error: likewise
  change.set({ stars: "1" });
  // @ts-expect-error: not nullable
  change.set({ stars: null });
  // @ts-expect-error: undefined takes equalToWhenPresent
  change.set(review.note).equalTo(undefined);
  // @ts-expect-error: an unknown key
  change.set({ strs: 1 });
  // @ts-expect-error: a word outside the union
  update(book).set(book.genre).equalTo("cooking");
  // @ts-expect-error: text takes equalToStringConstant
  change.set(review.stars).equalToConstant("stars + 1");
});

typeChecks("doUpdate takes values and excluded columns of the right type", () => {
  const conflict = into.values({ bookId: 1, stars: 5 }).onConflict(review.bookId);
  conflict.doUpdate({ stars: excluded(review.stars), note: null, id: add(review.id, excluded(review.id)) }).returning(
    review.id,
  );
  // @ts-expect-error: text for a number
  conflict.doUpdate({ stars: excluded(review.note) });
  // @ts-expect-error: an unknown key
  conflict.doUpdate({ strs: 1 });
  // @ts-expect-error: no action yet
  conflict.render(jdbcStrategy);
});

typeChecks("a write has no where that may vanish, and no nested rows", () => {
  // @ts-expect-error: for selects and counts
  change.whereWhenPresent(review.id, isEqualToWhenPresent(1));
  // @ts-expect-error: likewise
  deleteFrom(review).whereWhenPresent(review.id, isEqualToWhenPresent(1));
  // @ts-expect-error: only a select folds rows
  deleteFrom(review).returning(association("review", review.id));
});

typeChecks("render gives text and values, and for a batch the values of each record", ({ typeOf }) => {
  typeOf(change.render(jdbcStrategy)).is<Rendered>();
  typeOf(select(review.id).build().render(() => "?")).is<Rendered>();
  typeOf(insertMultiple([1]).into(review).map(review.id).toRow().render(jdbcStrategy)).is<Rendered>();
  typeOf(insertBatch([1]).into(review).map(review.id).toRow().returning(review.id).render(jdbcStrategy)).is<
    RenderedBatch
  >();
  typeOf<Pick<Rendered, keyof Rendered>>().is<
    { readonly sql: string; readonly values: unknown[]; readonly parameters: Record<string, unknown> }
  >();
  // @ts-expect-error: a strategy is needed
  change.render();
  // @ts-expect-error: a placeholder is text
  change.render(({ index }) => index);
});

typeChecks("a model is read-only", () => {
  const model = select(review.id).from(review).build() satisfies SelectModel;
  // @ts-expect-error: read-only
  model.limit = 1;
  // @ts-expect-error: likewise
  model.orderBy.push(review.id);
  // @ts-expect-error: likewise
  (change.build() satisfies UpdateModel).assignments.length = 0;
});

typeChecks("set takes a fragment of no stated type, but not one of another type", () => {
  change.set({ stars: sql`stars + 1`, note: sql<string>`'x'` });
  // @ts-expect-error: text is no number
  change.set({ stars: sql<string>`'x'` });
});
