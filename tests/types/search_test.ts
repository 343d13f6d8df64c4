import {
  type Database,
  defineSearch,
  deleteFrom,
  field,
  type InvalidValueError,
  type Issue,
  related,
  type Search,
  search,
  type SearchInput,
  type SearchRequest,
  type SearchResult,
  select,
  words,
} from "../../mod.ts";
import { actor, film, films } from "../search/films.ts";
import { typeChecks } from "../support/type_checks.ts";

type Counts<T> = { value: T | null; count: number }[];

const titles = select(film.title, film.length).from(film);
const actors = select(actor.id).from(actor);

typeChecks("search gives the select's rows, and each facet's values", async ({ some, typeOf }) => {
  const { rows, next, total, facets } = await search(some<Database>(), titles, films.parse("q=fern"));
  typeOf(rows).is<{ title: string; length: number | null }[]>();
  typeOf(next).is<string | undefined>();
  typeOf(total).is<number>();
  typeOf(facets).is<{ rating: Counts<"G" | "PG" | "R">; length: Counts<number>; sold: Counts<boolean> }>();

  const copied = await search(some<Database>(), titles, { ...films.parse(), size: 5 });
  typeOf(copied.facets.sold).is<Counts<boolean>>();
  const bare = await search(some<Database>(), titles, defineSearch({ filters: { id: film.id } }).parse());
  typeOf<keyof typeof bare.facets>().is<never>();
});

typeChecks("what is skipped is undefined", async ({ some, typeOf }) => {
  const db = some<Database>();
  const skipped = await search(db, titles, films.parse(), { total: false, facets: false });
  typeOf(skipped.total).is<undefined>();
  typeOf(skipped.facets).is<undefined>();
  typeOf((await search(db, titles, films.parse(), { total: some<boolean>() })).total).is<number | undefined>();
  typeOf((await search(db, titles, films.parse(), { signal: some<AbortSignal>() })).total).is<number>();
  // @ts-expect-error a form is not a request
  await search(db, titles, { q: "fern" });
});

typeChecks("a request fits the builders, and a record as tRPC needs", ({ some, typeOf }) => {
  const request = films.parse(some<URLSearchParams>());
  titles.whereWhenPresent(request.criterion).orderBy(...request.orderBy).limit(request.size);
  deleteFrom(film).where(request.criterion);
  request satisfies Record<string, unknown>;
  request satisfies SearchRequest;
  films satisfies Search;
  search(some<Database>(), titles, request) satisfies Promise<SearchResult<{ title: string }>>;
  typeOf(some<InvalidValueError>().issues).is<readonly Issue[] | undefined>();
});

typeChecks("a wrong declaration does not compile", () => {
  // @ts-expect-error a facet that is no filter
  defineSearch({ filters: { id: film.id }, facets: ["title"] });
  // @ts-expect-error a facet of words
  defineSearch({ filters: { q: words(film.title) }, facets: ["q"] });
  // @ts-expect-error a facet of a relation
  defineSearch({ filters: { actors: related(actors, { age: actor.age }) }, facets: ["actors"] });
  // @ts-expect-error a facet of an array
  defineSearch({ filters: { tags: film.tags }, facets: ["tags"] });
  // @ts-expect-error labels have no parts
  field(film.rating, { operators: ["contains"] });
  // @ts-expect-error an array is not compared whole
  field(film.tags, { operators: ["eq"] });
  // @ts-expect-error a reserved name
  defineSearch({ filters: { size: film.length } });
  // @ts-expect-error a reserved name
  related(actors, { none: actor.age });
  // @ts-expect-error a filter that is no column
  defineSearch({ filters: { id: "id" } });
  // @ts-expect-error numbers contain nothing
  field(film.length, { operators: ["contains"] });
  // @ts-expect-error truth has no order
  field(film.sold, { operators: ["gt"] });
  // @ts-expect-error parse gives the column's type
  field(film.length, { parse: (text) => text });
  // @ts-expect-error words are in text
  words(film.length);
  // @ts-expect-error words are in some column
  words();
});

typeChecks("SearchInput is the JSON form", () => {
  const takes = (..._forms: SearchInput<typeof films>[]) => {};
  takes(
    {},
    {
      q: "royal fern",
      rating: ["G", "PG"],
      actors: { last: "Davis" },
      anyOf: [{ length: { lt: 60 } }, { rating: "R" }],
    },
    { title: { contains: "a", isNull: false }, length: [1, null], sold: undefined, price: { gte: "1.50", lt: 9 } },
    { views: ["1", 2, 3n], updated: { lte: "2024-03-01", gt: new Date() }, since: "2024-03-01" },
    { not: { actors: { none: { anyOf: [{ awards: { year: 1990 } }] } } }, sort: "-length", size: 5, page: 2 },
  );
  takes({ tags: ["sea", "salt"] }, { tags: { hasAny: "sea" } });
  // @ts-expect-error an unknown label
  takes({ rating: "X" });
  // @ts-expect-error an unknown name
  takes({ lenght: 5 });
  // @ts-expect-error an unknown name in a group
  takes({ anyOf: [{ lenght: 5 }] });
  // @ts-expect-error a parent's filter in a relation
  takes({ actors: { title: "a" } });
  // @ts-expect-error an operator that the kind lacks
  takes({ length: { contains: 5 } });
  // @ts-expect-error an operator that the field was not given
  takes({ since: { lte: "2024-03-01" } });
  // @ts-expect-error only lists repeat
  takes({ length: { lt: [1, 2] } });
  // @ts-expect-error the lone operator takes no list
  takes({ since: ["2024-03-01"] });
  // @ts-expect-error a value of another type
  takes({ sold: "maybe" });
  // @ts-expect-error a group has no page
  takes({ not: { page: 1 } });
});

typeChecks("a field with parse takes text, and one with several operators needs one named", ({ some, typeOf }) => {
  const hours = film.length.withTypeHandler({
    toDatabase: (span: { hours: number }) => span.hours,
    fromDatabase: (hours) => ({ hours }),
  });
  const own = defineSearch({
    filters: {
      hours: field(hours, { parse: (text) => ({ hours: Number(text) }) }),
      range: field(film.length, { operators: ["gte", "lte"] }),
    },
    facets: ["hours"],
  });
  const takes = (_form: SearchInput<typeof own>) => {};
  takes({ hours: { gt: "2" }, range: { gte: 1 } });
  // @ts-expect-error the bare name means nothing here
  takes({ range: 1 });
  search(some<Database>(), titles, own.parse()).then(({ facets }) =>
    typeOf(facets.hours).is<Counts<{ hours: number }>>()
  );
});
