import {
  add,
  association,
  caseWhen,
  cast,
  coalesce,
  collection,
  concat,
  constant,
  count,
  cte,
  type Database,
  group,
  isEqualTo,
  isGreaterThan,
  lower,
  recursiveCte,
  type RowOf,
  select,
  type SelectItem,
  sql,
  stringConstant,
  sum,
  upper,
} from "../../mod.ts";
import { author, book, type Genre, review } from "../support/bookshop.ts";
import { typeChecks } from "../support/type_checks.ts";

const on = group(book.authorId, isEqualTo(author.id));
const both = select(author.name, book.title).from(author);

typeChecks("the far side of an outer join is nullable", ({ rowOf }) => {
  rowOf(both.join(book).on(on)).is<{ name: string; title: string }>();
  rowOf(both.crossJoin(book)).is<{ name: string; title: string }>();
  rowOf(both.leftJoin(book).on(on)).is<{ name: string; title: string | null }>();
  rowOf(both.leftJoin(book, "b").on(on).and(on).where(on).limit(1)).is<{ name: string; title: string | null }>();
  rowOf(both.rightJoin(book).on(on)).is<{ name: string | null; title: string }>();
  rowOf(both.fullJoin(book).on(on)).is<{ name: string | null; title: string | null }>();
});

typeChecks("a later join keeps what an earlier one made nullable", ({ rowOf }) => {
  const three = select(author.name, book.title, review.stars).from(author);
  rowOf(three.leftJoin(book).on(on).join(review).on(on)).is<{ name: string; title: string | null; stars: number }>();
  rowOf(three.leftJoin(book).on(on).leftJoin(review).on(on)).is<
    { name: string; title: string | null; stars: number | null }
  >();
  rowOf(three.join(book).on(on).rightJoin(review).on(on)).is<
    { name: string | null; title: string | null; stars: number }
  >();
});

typeChecks("an outer join reaches aliases, allColumns and expressions", ({ rowOf }) => {
  rowOf(select(author.name, review.allColumns()).from(author).leftJoin(review).on(on))
    .is<{ name: string; id: number | null; bookId: number | null; stars: number | null; note: string | null }>();
  const items = select(
    book.title.as("t"),
    upper(book.title),
    lower(author.name),
    add(author.id, book.pages),
    count(book.id),
    coalesce(book.pages, 0),
    coalesce(author.born, book.pages).as("c"),
    concat(book.title, "x"),
    cast(book.id, "text"),
    caseWhen(on).then(book.pages).else(0).end(),
    sql`1`.typedAs(book.pages),
  );
  rowOf(items.from(author).leftJoin(book).on(on)).is<{
    t: string | null;
    upper: string | null;
    lower: string;
    add: number | null;
    count: number;
    coalesce: number;
    c: number | null;
    concat: string;
    cast: string | null;
    case: number | null;
    sql: number | null;
  }>();
});

typeChecks("a self join tells its two sides apart", ({ rowOf }) => {
  const peer = author.withAlias("peer"), old = author.withName("old.author");
  const names = select(author.name, peer.name.as("peer"), old.name.as("old")).from(author);
  rowOf(names.leftJoin(peer).on(on).join(old).on(on)).is<{ name: string; peer: string | null; old: string }>();
  rowOf(names.join(peer).on(on).leftJoin(old).on(on)).is<{ name: string; peer: string; old: string | null }>();
});

typeChecks("a table whose name the compiler cannot know is never taken for the near side", ({ some }) => {
  const shard = book.withName(some<string>()), db = some<Database>(), names = select(author.name, shard.title);
  // @ts-expect-error: the shard is on the far side
  db.selectMany(names.from(author).leftJoin(shard).on(on)) satisfies Promise<{ title: string }[]>;
  // @ts-expect-error: likewise
  db.selectMany(names.from(shard).rightJoin(author).on(on)) satisfies Promise<{ title: string }[]>;
  // @ts-expect-error: the author is
  db.selectMany(names.from(author).rightJoin(shard).on(on)) satisfies Promise<{ name: string }[]>;
});

typeChecks("the columns of an outer-joined select are nullable", ({ rowOf }) => {
  const titles = select(book.title, book.authorId).from(book), derived = titles.as("t");
  rowOf(both.leftJoin(titles, "t").on(on)).is<{ name: string; title: string | null }>();
  rowOf(select(author.name, book.title.qualifiedWith("t")).from(author).leftJoin(titles, "t").on(on)).is<
    { name: string; title: string | null }
  >();
  rowOf(select(author.name, derived.title).from(author).leftJoin(derived).on(on)).is<
    { name: string; title: string | null }
  >();
  rowOf(select(author.name, book.title).from(both.leftJoin(book).on(on), "x")).is<
    { name: string; title: string | null }
  >();
});

typeChecks("a column qualified with its own outer-joined table's name or alias is nullable", ({ rowOf }) => {
  rowOf(select(book.title.qualifiedWith("b")).from(author).leftJoin(book, "b").on(on)).is<{ title: string | null }>();
  rowOf(select(book.title.qualifiedWith("book")).from(author).leftJoin(book).on(on)).is<{ title: string | null }>();
});

typeChecks("a query can grow under conditions", ({ rowOf, some }) => {
  let query = select(author.name).from(author);
  if (some<boolean>()) query = query.join(book).on(on);
  if (some<boolean>()) {
    query = query.leftJoin(review).on(review.bookId, isEqualTo(book.id)).crossJoin(book.withAlias("b"));
  }
  if (some<boolean>()) query = query.join(select(book.id).from(book), "x").on(on).leftJoin(cte("c", query)).on(on);
  if (some<boolean>()) query = query.where(book.pages, isGreaterThan(1)).orderBy(book.id).limit(1);
  rowOf(query).is<{ name: string }>();
  // @ts-expect-error: the name would become nullable
  query = query.rightJoin(book).on(on);
});

typeChecks("a join needs its on", ({ some }) => {
  // @ts-expect-error: nothing else can follow
  both.join(book).where(on);
  // @ts-expect-error: nor can it run
  some<Database>().selectMany(both.join(book));
});

typeChecks("a derived table and a cte have a typed column for each key", ({ rowOf, typeOf }) => {
  const totals = select(book.genre, count().as("n"), sum(book.price)).from(book).groupBy(book.genre);
  type Totals = { genre: Genre | null; n: number; sum: string | null };
  const derived = totals.as("totals"), common = cte("totals", totals), again = common.withAlias("again");
  typeOf<RowOf<typeof derived>>().is<Totals>();
  rowOf(select(derived.genre, derived.n, derived.sum).from(derived).where(derived.n, isGreaterThan(1))).is<Totals>();
  rowOf(select(common.allColumns()).from(common)).is<Totals>();
  rowOf(select(common.n, again.n.as("m")).from(common).leftJoin(again).on(on)).is<{ n: number; m: number | null }>();
  // @ts-expect-error: it was not selected
  derived.title;
  // @ts-expect-error: text for a number
  select(common.n).from(common).where(common.n, isEqualTo("1"));
});

typeChecks("a derived table keeps what an outer join inside it made nullable", ({ rowOf }) => {
  const pairs = both.leftJoin(book).on(on).as("pairs");
  rowOf(select(pairs.name, pairs.title).from(pairs)).is<{ name: string; title: string | null }>();
});

typeChecks("a recursive cte has its base's keys, nullable where the step is", ({ rowOf, heldBy }) => {
  const base = select(author.id, constant(0).as("depth")).from(author);
  const walk = recursiveCte(
    "walk",
    base,
    (self) => (heldBy(self.depth).is<number>(), select(author.born, add(self.depth, 1)).from(self)),
  );
  rowOf(select(walk.allColumns()).from(walk)).is<{ id: number | null; depth: number }>();
  // @ts-expect-error: the step has text where the base has a number
  recursiveCte("walk", base, (self) => select(author.name, self.depth).from(self));
});

const names = select(author.id, author.name).from(author);

typeChecks("a union has the first arm's keys, nullable where any arm is", ({ rowOf }) => {
  const notes = select(review.stars, review.note).from(review), titles = select(book.pages, book.title);
  rowOf(names.union(titles.from(book))).is<{ id: number; name: string }>();
  rowOf(names.unionAll(notes).orderBy(author.id).limit(1)).is<{ id: number; name: string | null }>();
  rowOf(notes.except(names)).is<{ stars: number; note: string | null }>();
  rowOf(names.intersect(names).union(select(author.born, author.name).from(author))).is<
    { id: number | null; name: string }
  >();
  rowOf(names.union(titles.from(author).leftJoin(book).on(on))).is<{ id: number | null; name: string | null }>();
  rowOf(select(stringConstant("a").as("kind")).union(select(stringConstant("b")))).is<{ kind: "a" | "b" }>();
  rowOf(select(author.allColumns()).from(author).union(select(author.allColumns()).from(author))).is<
    RowOf<typeof author>
  >();
});

typeChecks("the arms of a union must agree", () => {
  // @ts-expect-error: too few columns
  names.union(select(book.id).from(book));
  // @ts-expect-error: too many
  names.unionAll(select(book.id, book.title, book.pages).from(book));
  // @ts-expect-error: the same keys in another order
  names.intersect(select(author.name, author.id).from(author));
  // @ts-expect-error: a number under text
  names.except(select(book.id, book.pages).from(book));
  // @ts-expect-error: a later arm is checked too
  names.union(names).union(select(book.title, book.title.as("t")).from(book));
  // @ts-expect-error: a table is no arm
  names.union(book);
});

typeChecks("association is an object or null, and collection an array, to any depth", ({ rowOf }) => {
  rowOf(select(book.title, association("writer", author.name, author.born)).from(book).leftJoin(author).on(on))
    .is<{ title: string; writer: { name: string; born: number | null } | null }>();
  const shelf = select(
    author.name,
    collection("books", book.title.as("name"), collection("reviews", review.allColumns())),
  ).from(author);
  rowOf(shelf.leftJoin(book).on(on).leftJoin(review).on(on)).is<
    { name: string; books: { name: string; reviews: RowOf<typeof review>[] }[] }
  >();
});

typeChecks("a nested column of another outer-joined table stays nullable", ({ rowOf }) => {
  const joined = <Items extends SelectItem[]>(...items: Items) => select(author.id, collection("books", ...items));
  rowOf(
    select(author.id, collection("books", book.title, review.stars)).from(author).leftJoin(book).on(on).leftJoin(review)
      .on(on),
  )
    .is<{ id: number; books: { title: string; stars: number | null }[] }>();
  rowOf(
    joined(book.title, association("review", review.stars)).from(author).leftJoin(book).on(on).leftJoin(review).on(on),
  )
    .is<{ id: number; books: { title: string; review: { stars: number } | null }[] }>();
});
