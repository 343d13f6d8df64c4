/** The data that the benchmarks share. */

/** A row of the table `person`. */
export interface Person {
  age: number;
  city: string;
  email: string;
  id: number;
  name: string;
  score: number;
}

/** The cities that people live in. */
export const CITIES: string[] = ["Oslo", "Lima", "Accra", "Hanoi", "Quito", "Perth", "Porto"];

/** The person with this key. Columns are in alphabetical order, since Knex sorts those of an insert. */
export function personWith(id: number): Person {
  const city = CITIES[id % CITIES.length]!;
  return { age: 18 + id % 60, city, email: `person${id}@example.com`, id, name: `Person ${id}`, score: id % 400 / 4 };
}

/** Gives `make(0)` to `make(length - 1)`. */
export function listOf<T>(length: number, make: (at: number) => T): T[] {
  return Array.from({ length }, (_, at) => make(at));
}
