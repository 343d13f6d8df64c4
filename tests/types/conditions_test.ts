import {
  and,
  avg,
  bigint,
  blob,
  column,
  containing,
  countFrom,
  defineCondition,
  isBetween,
  isBetweenWhenPresent,
  isDistinctFrom,
  isEqualTo,
  isEqualToWhenPresent,
  isFalse,
  isGreaterThan,
  isGreaterThanWhenPresent,
  isIn,
  isInCaseInsensitive,
  isInWhenPresent,
  isLessThan,
  isLessThanWhenPresent,
  isLike,
  isLikeWhenPresent,
  isNotBetween,
  isNotBlank,
  isNotDistinctFrom,
  isNotIn,
  isNotInCaseInsensitiveWhenPresent,
  isNotInWhenPresent,
  isNotLikeCaseInsensitiveWhenPresent,
  isNotNull,
  isNull,
  isPresent,
  isTrue,
  json,
  lower,
  select,
  sql,
  startingWith,
  table,
  text,
  timestamp,
} from "../../mod.ts";
import { author, book, type Genre, review } from "../support/bookshop.ts";
import { typeChecks } from "../support/type_checks.ts";

const books = select(book.id).from(book), authors = select(author.id).from(author);

interface Form {
  title?: string;
  pages?: number | null;
  genres?: Genre[];
  ids: readonly (number | null | undefined)[];
}

typeChecks("a condition of the column's type compiles", ({ some }) => {
  books.where(book.pages, isEqualTo(1)).and(book.price, isLessThan("9.99")).or(book.genre, isEqualTo("crime"));
  books.where(book.pages, isBetween(1).and(2)).and(book.genre, isNotBetween("crime").and("poetry"));
  books.where(book.genre, isIn("crime", "poetry")).and(book.genre, isIn(["crime", null])).and(
    book.genre,
    isNotIn(new Set<Genre>()),
  );
  books.where(book.pages, isIn(some<readonly number[]>())).and(book.pages, isIn(...some<number[]>())).and(
    book.pages,
    isIn([]),
  );
  books.where(book.title, isNull()).and(book.pages, isNotNull().filter(() => true));
  books.where(book.genre, isDistinctFrom(null)).and(book.genre, isNotDistinctFrom(some<Genre | null>()));
  authors.where(author.active, isTrue()).or(author.active, isFalse()).or(author.active, isEqualTo(some<boolean>()));
  const t = table("t", {
    at: timestamp(),
    big: bigint(),
    bytes: blob(),
    body: json<{ kind: "a" | "b" }>(),
    anything: column(),
  });
  countFrom(t).where(t.at, isLessThan(new Date())).and(t.big, isIn(1n, 2n)).and(t.bytes, isEqualTo(new Uint8Array()))
    .and(t.body, isEqualTo({ kind: "a" })).and(t.anything, isEqualTo(1)).and(t.anything, isLike("a"));
});

typeChecks("a condition of another type does not", () => {
  // @ts-expect-error: text for a number
  books.where(book.pages, isEqualTo("1"));
  // @ts-expect-error: a number for text
  books.where(book.title, isGreaterThanWhenPresent(1));
  // @ts-expect-error: a boolean for a decimal
  books.where(book.price, isLessThan(true));
  // @ts-expect-error: a bigint for a number
  books.where(book.pages, isEqualTo(1n));
  // @ts-expect-error: a word outside the union
  books.where(book.genre, isEqualTo("cooking"));
  // @ts-expect-error: likewise, in a list
  books.where(book.genre, isIn(["crime", "cooking"]));
  // @ts-expect-error: one item is text
  books.where(book.pages, isIn(1, "2"));
  // @ts-expect-error: a list for one value
  books.where(book.pages, isEqualTo([1]));
  // @ts-expect-error: one end is text
  books.where(book.pages, isBetween(1).and("2"));
  // @ts-expect-error: a range needs both ends
  books.where(book.pages, isBetween(1));
  // @ts-expect-error: a boolean for a number
  books.where(book.pages, isTrue());
  // @ts-expect-error: text for a number
  books.where(book.pages, isDistinctFrom("1"));
  // @ts-expect-error: a bare value is no condition
  books.where(book.pages, 1);
  // @ts-expect-error: nor is a maker that was not called
  books.where(book.pages, isNull);
});

typeChecks("patterns and case-insensitive conditions fit any text column, and no other", ({ some }) => {
  books.where(book.genre, isLike("c%")).and(
    book.genre,
    isNotLikeCaseInsensitiveWhenPresent(some<Form>().title).map(containing),
  );
  books.where(book.genre, isInCaseInsensitive("CRIME")).and(
    book.genre,
    isNotInCaseInsensitiveWhenPresent(some<string[] | undefined>()),
  );
  books.where(book.title, isLike(7).map((n) => `${n}%`));
  // @ts-expect-error: a number column
  books.where(book.pages, isLike("1%"));
  // @ts-expect-error: likewise
  books.where(book.pages, isInCaseInsensitive("a"));
  // @ts-expect-error: a number is no pattern
  books.where(book.title, isLike(7));
  // @ts-expect-error: not on a number column either
  books.where(book.pages, isLike(7));
  // @ts-expect-error: numbers have no case
  books.where(book.pages, isInCaseInsensitive(7));
});

typeChecks("expressions and selects compare by base type", () => {
  books.where(book.genre, isEqualTo(book.title)).and(book.title, isEqualTo(book.genre)).and(
    lower(book.genre),
    isEqualTo("any"),
  );
  books.where(book.pages, isLessThan(author.born)).and(book.pages, isGreaterThan(select(avg(book.pages)).from(book)));
  books.where(book.genre, isIn(select(author.name).from(author))).and(book.id, isNotIn(authors.union(books)));
  // @ts-expect-error: a text column for a number
  books.where(book.pages, isEqualTo(book.title));
  // @ts-expect-error: likewise, in a twin
  books.where(book.pages, isEqualToWhenPresent(book.title));
  // @ts-expect-error: a select of text for a number
  books.where(book.pages, isEqualTo(select(author.name).from(author)));
  // @ts-expect-error: likewise
  books.where(book.pages, isIn(select(author.name).from(author)));
  // @ts-expect-error: two columns
  books.where(book.pages, isIn(select(author.id, author.born).from(author)));
  // @ts-expect-error: all columns
  books.where(book.pages, isEqualTo(select(review.allColumns()).from(review)));
});

typeChecks("the twins of isIn and isNotIn take a select too", ({ some }) => {
  books.where(book.id, isInWhenPresent(authors)).and(book.id, isNotInWhenPresent(some<typeof authors | undefined>()));
  // @ts-expect-error: a select of numbers for text
  books.where(book.title, isInWhenPresent(authors));
});

typeChecks("an absent value needs a twin or a filter", ({ some }) => {
  const form = some<Form>();
  books.where(book.pages, isEqualToWhenPresent(form.pages)).and(book.genre, isInWhenPresent(form.genres)).and(
    book.id,
    isNotInWhenPresent(form.ids),
  );
  books.where(book.pages, isBetweenWhenPresent(form.pages).and(form.pages)).and(
    book.pages,
    isEqualToWhenPresent(undefined),
  );
  books.where(book.pages, isEqualTo(form.pages).filter(isPresent)).and(book.id, isIn(form.ids).filter(isPresent));
  books.where(book.title, isLike(form.title).filter(isNotBlank).map(startingWith)).and(
    book.pages,
    isBetween(form.pages).and(9).filter(isPresent),
  );
  books.where(book.pages, isEqualTo(form.pages).map((pages) => pages ?? 0)).and(
    book.pages,
    isEqualToWhenPresent(1).map(() => form.pages),
  );
  // @ts-expect-error: null, even on a nullable column
  authors.where(author.born, isEqualTo(null));
  // @ts-expect-error: undefined
  books.where(book.pages, isEqualTo(undefined));
  // @ts-expect-error: may be absent
  books.where(book.pages, isLessThan(form.pages));
  // @ts-expect-error: likewise
  books.where(book.title, isLike(form.title));
  // @ts-expect-error: likewise
  books.where(book.pages, isBetween(1).and(form.pages));
  // @ts-expect-error: the list may be absent
  books.where(book.genre, isIn(form.genres));
  // @ts-expect-error: an item may be undefined
  books.where(book.id, isIn(form.ids));
  // @ts-expect-error: null is a value here, but undefined is not
  books.where(book.pages, isDistinctFrom(form.pages));
  // @ts-expect-error: a map brought it in
  books.where(book.pages, isEqualTo(1).map(() => form.pages));
  // @ts-expect-error: this filter is no type guard
  books.where(book.pages, isEqualTo(form.pages).filter(Boolean));
  // @ts-expect-error: containing needs text that is there
  isLike(form.title).map(containing);
});

typeChecks("filter and map get the value's type, and map may change it", ({ typeOf, some }) => {
  const form = some<Form>();
  isEqualTo(form.pages).filter((pages) => typeOf(pages).is<number | null | undefined>());
  isEqualToWhenPresent(form.pages).map((pages) => (typeOf(pages).is<number>(), form.title)).filter((title) =>
    typeOf(title).is<string>()
  );
  isInWhenPresent(form.ids).filter((id) => typeOf(id).is<number>());
  isIn(some<Set<Genre>>()).onEmpty(() => {}).filter((genre) => typeOf(genre).is<Genre>());
  isBetweenWhenPresent(form.pages).and(form.pages).filterBoth((low, high) => typeOf([low, high]).is<number[]>());
  books.where(book.pages, isIn(some<string[]>()).map(Number)).and(
    book.pages,
    isBetween("1").and("2").map(Number, parseFloat),
  );
  // @ts-expect-error: it has become text
  books.where(book.pages, isEqualTo(1).map(String));
  // @ts-expect-error: the high end has
  books.where(book.pages, isBetween(1).and(2).map(Number, String));
  // @ts-expect-error: there is no value to test
  isNull().filter((given: number) => given > 0);
  // @ts-expect-error: nor one to change
  isNull().map(String);
  // @ts-expect-error: only a list can be empty
  isEqualTo(1).onEmpty(() => {});
});

typeChecks("a test for null fits columns of mixed types", () => {
  for (const column of [book.title, book.pages]) {
    books.where(column, isNull()).or(column, isNotNull(), and(column, isNull()));
  }
  // @ts-expect-error: a value fits only one of them
  for (const column of [book.title, book.pages]) books.where(column, isEqualTo(1));
});

typeChecks("a value of type any, as parsed JSON is, counts as a value", () => {
  const given = JSON.parse("1");
  books.where(book.pages, isEqualTo(given).map(Number)).and(book.pages, isEqualTo(given)).and(
    book.title,
    isLessThanWhenPresent(given).filter(Boolean),
  );
  books.where(book.pages, isIn(given).map(Number)).and(book.pages, isInWhenPresent(given).map(Number)).and(
    book.pages,
    isNotInWhenPresent(given),
  );
  books.where(book.title, isLikeWhenPresent(given).map(containing)).and(book.pages, isBetween(given).and(given));
});

typeChecks("a converted column takes conditions of its new type", () => {
  const t = table("t", {
    on: text().withTypeHandler({ toDatabase: (on: boolean) => on ? "Y" : "N", fromDatabase: (flag) => flag === "Y" }),
  });
  countFrom(t).where(t.on, isTrue());
  // @ts-expect-error: the stored type
  countFrom(t).where(t.on, isEqualTo("Y"));
});

typeChecks("a defined condition is typed like the built-in ones", ({ typeOf, some }) => {
  const soundsLike = defineCondition<string>((
    column,
    word,
  ) => (typeOf(word).is<string>(), sql`${lower(column)} sounds like ${word}`));
  books.where(book.title, soundsLike(some<Form>().title).filter(isNotBlank).map((word) => word.trim()));
  // @ts-expect-error: a number column
  books.where(book.pages, soundsLike("a"));
  // @ts-expect-error: may be absent
  books.where(book.title, soundsLike(some<Form>().title));
  // @ts-expect-error: text is no fragment
  defineCondition<string>(() => "1 = 1");
});
