/** Films with nulls in every column that may hold them, their actors, and the actors' awards. */
import { insertInto } from "../../../mod.ts";
import { actor, award, film } from "../../search/films.ts";
import { randomFrom } from "../../support/random.ts";

/** What each column holds. They are few, so that filters meet them and rows tie. */
export const VALUES = {
  title: ["royal fern", "lady fern", "hop", "50% off", "a_b", "rye, salt", "back\\slash"],
  description: ["A Royal story", "FERNS and hops", "It's 100% true", "Salt & rye"],
  rating: ["G", "PG", "R"],
  code: ["0a000000-0000-4000-8000-000000000001", "0b000000-0000-4000-8000-000000000002"],
  tags: [[], ["sea"], ["sea", "salt"], ["a,b", 'say "hi"', "salt"]],
  length: [-1, 0, 45, 60, 90],
  views: [0n, 7n, 9007199254740992n, 9007199254740993n],
  score: [-0.5, 0, 2.25, 10],
  price: ["0.5", "9.99", "10", "100"],
  sold: [true, false],
  released: ["1999-12-31", "2024-02-29", "2024-03-01"],
  updated: ["02-29T23:59:59.999", "03-01T00:00", "03-01T12:30", "03-01T23:59:59.999", "03-02T00:00"].map((time) =>
    new Date(`2024-${time}Z`)
  ),
  lastName: ["davis", "day", "o'neil"],
  age: [20, 40, 60],
  year: [1990, 2000],
};

function makeFilms() {
  const { chance, list, pick } = randomFrom(1);
  const orNull = (name) => chance(0.25) ? null : pick(VALUES[name]);
  let [actorId, awardId] = [0, 0];
  const makeAward = () => ({ id: ++awardId, actorId, year: pick(VALUES.year) });
  const makeActor = (filmId) => (
    { id: ++actorId, filmId, lastName: orNull("lastName"), age: orNull("age"), awards: list(0, 2, makeAward) }
  );
  const nullable = Object.keys(VALUES).filter((name) => name in film && name !== "title");
  return list(40, 40, (at) => ({
    id: at + 1,
    title: pick(VALUES.title),
    ...Object.fromEntries(nullable.map((name) => [name, orNull(name)])),
    actors: list(0, 3, () => makeActor(at + 1)),
  }));
}

/** Each film has its `actors`, and each actor has `awards`. */
export const FILMS = makeFilms();

/** Creates the three tables, and stores {@link FILMS} in them. */
export async function fillLibrary({ db, dialect, run, pick }) {
  const decimal = pick({ postgres: "numeric(10, 2)", mysql: "decimal(10, 2)", sqlite: "numeric" });
  const [rating, uuid, tags] = pick({
    postgres: ["rating", "uuid", "text[]"],
    mysql: ["enum('G', 'PG', 'R')", "char(36)", "json"],
    sqlite: ["text", "text", "text"],
  });
  if (dialect === "postgres") await run("create type rating as enum ('G', 'PG', 'R')");
  await run(
    `create table film (
      id integer primary key, title {text} not null, description {text}, rating ${rating}, code ${uuid},
      tags ${tags}, length smallint, views bigint, score {real},
      price ${decimal}, sold boolean, released date, updated {timestamp}
    )`,
    "create table actor (id integer primary key, film_id integer not null, last_name {text}, age integer)",
    "create table award (id integer primary key, actor_id integer not null, year integer not null)",
  );
  const actors = FILMS.flatMap((each) => each.actors);
  await db.execute(insertInto(film).values(FILMS.map(({ actors: _, ...columns }) => columns)));
  await db.execute(insertInto(actor).values(actors.map(({ awards: _, ...columns }) => columns)));
  await db.execute(insertInto(award).values(actors.flatMap((each) => each.awards)));
  // Without statistics PostgreSQL takes the tables for large, and compiles the more deeply nested statements.
  if (dialect === "postgres") await run("analyze film, actor, award");
}
