import type { Database } from "better-sqlite3";
import type { Pool as MysqlPool } from "mysql2/promise";
import type { Pool as PgPool } from "pg";
import type { Person } from "../support/people.ts";

/** What a search asks for. */
export interface Filter {
  city: string;
  age: number;
  status: string;
}

/** A new score for one person. */
export interface Change {
  id: number;
  score: number;
}

/** The whole calls that are timed. Each may give its result or a promise of it. */
export interface Calls {
  /** Gives the `id`, `name` and `email` of one person. */
  lookUp(id: number): unknown;
  /** Gives the `id` and `total`, the buyer's `name` and the product's `title` of the last 20 purchases that match. */
  search(filter: Filter): unknown;
  /** Gives the `id` and `name` of these people. */
  list(ids: number[]): unknown;
  /** Gives every column of the people of this age or more, by `id`. */
  read(minAge: number): unknown;
  /** Gives the `id` and `name` of 50 people from this key on, with their `purchases` and their `phones`. */
  nested(firstId: number): unknown;
  /** Inserts all of the people into `newcomer`, or none. */
  insert(people: Person[]): unknown;
  /** Makes all of the changes to `newcomer`, or none. */
  update(changes: Change[]): unknown;
}

/** The calls that one contender has. */
export type Caller = Partial<Calls> & { close?(): unknown };

/** How to open a contender on each driver that it runs on. All share the one handle or pool, which stays open. */
export interface Callers {
  sqlite?(handle: Database): Caller;
  postgres?(pool: PgPool): Caller;
  mysql?(pool: MysqlPool): Caller;
}

/** The rows in one statement, for the libraries that leave splitting an insert to their user. */
export const CHUNK = 1000;

/** Cuts `people` into runs of {@link CHUNK}. */
export function* chunksOf(people: Person[]): Iterable<Person[]> {
  for (let at = 0; at < people.length; at += CHUNK) {
    yield people.slice(at, at + CHUNK);
  }
}
