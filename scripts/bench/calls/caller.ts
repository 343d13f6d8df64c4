import type { Pool } from "pg";
import type { Person } from "../support/people.ts";

/** One library's whole calls. Each may give its result or a promise of it. */
export interface Caller {
  /** Gives the `id`, `name` and `email` of one person. */
  lookUp(id: number): unknown;
  /** Gives every column of the people of this age or more, by `id`. */
  read(minAge: number): unknown;
  /** Inserts all of the people or none. */
  insert(people: Person[]): unknown;
  /** Runs SQL that is not timed. */
  run(text: string): unknown;
  close?(): unknown;
}

/**
 * How to open a library's caller on each driver. SQLite's database is in memory, and so is the caller's alone.
 * The pool is shared, and stays open.
 */
export interface Callers {
  sqlite(): Caller;
  postgres(pool: Pool): Caller;
}

/** The rows in one statement, for the libraries that leave splitting an insert to their user. */
export const CHUNK = 1000;

/** Cuts `people` into runs of {@link CHUNK}. */
export function* chunksOf(people: Person[]): Iterable<Person[]> {
  for (let at = 0; at < people.length; at += CHUNK) {
    yield people.slice(at, at + CHUNK);
  }
}
