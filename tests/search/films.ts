/** The search that the tests declare, with a filter of every kind. */
import { assertEquals, assertThrows } from "@std/assert";
import {
  array,
  bigint,
  boolean,
  countFrom,
  date,
  decimal,
  defineSearch,
  enumeration,
  field,
  integer,
  InvalidValueError,
  isEqualTo,
  jdbcStrategy,
  real,
  related,
  select,
  table,
  text,
  timestamp,
  uuid,
  words,
} from "../../mod.ts";

export const film = table("film", {
  id: integer().primaryKey(),
  title: text(),
  description: text().nullable(),
  rating: enumeration(["G", "PG", "R"]).nullable(),
  code: uuid().nullable(),
  tags: array(text()).nullable(),
  length: integer().nullable(),
  views: bigint().nullable(),
  score: real().nullable(),
  price: decimal().nullable(),
  sold: boolean().nullable(),
  released: date().nullable(),
  updated: timestamp().nullable(),
});

export const actor = table("actor", {
  id: integer().primaryKey(),
  filmId: integer("film_id"),
  lastName: text("last_name").nullable(),
  age: integer().nullable(),
});

export const award = table("award", { id: integer().primaryKey(), actorId: integer("actor_id"), year: integer() });

export const films = defineSearch({
  filters: {
    q: words(film.title, film.description),
    title: film.title,
    rating: film.rating,
    code: film.code,
    tags: film.tags,
    length: film.length,
    views: film.views,
    score: film.score,
    price: film.price,
    sold: film.sold,
    released: film.released,
    updated: film.updated,
    since: field(film.updated, { operators: ["gte"] }),
    actors: related(select(actor.id).from(actor).where(actor.filmId, isEqualTo(film.id)), {
      last: actor.lastName,
      age: actor.age,
      awards: related(select(award.id).from(award).where(award.actorId, isEqualTo(actor.id)), { year: award.year }),
    }),
  },
  sorts: { title: film.title, length: film.length.nullsLast(), price: film.price.nullsFirst() },
  facets: ["rating", "length", "sold"],
  ignore: ["go", "utm"],
});

/** The text and values of the `where` that `input` asks for. */
export function whereOf(input: unknown, search: Pick<typeof films, "parse"> = films): [string, unknown[]] {
  const { sql, values } = countFrom(film).whereWhenPresent(search.parse(input).criterion).render(jdbcStrategy);
  return [sql.replace(/^select count\(\*\) from film( where )?/, ""), values];
}

/** The issues of `input`, which must have some. */
export function issuesOf(input: unknown, search: Pick<typeof films, "parse"> = films) {
  return assertThrows(() => search.parse(input), InvalidValueError).issues!;
}

/** Asserts that `input` has just one issue, at this dotted path and with these words. */
export function assertIssue(input: unknown, path: string, advice: string, search: Pick<typeof films, "parse"> = films) {
  const issues = issuesOf(input, search);
  assertEquals(issues.map((issue) => [issue.path.join("."), issue.message.includes(advice) || issue.message]), [
    [path, true],
  ]);
}
