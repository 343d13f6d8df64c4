/** What each call is given, and what it must give or store. */
import { deepStrictEqual, ok } from "node:assert";
import { type Database, insertInto, select, sql } from "../../../mod.ts";
import { CITIES, listOf, personWith } from "../support/people.ts";
import { whole } from "../support/report.ts";
import type { Dialect } from "../support/scratch.ts";
import type { Calls } from "./caller.ts";
import { newcomer, PEOPLE, PHONES, PRODUCTS, PURCHASES, STATUSES } from "./shop.ts";

/** One row of the benchmark's table. */
export interface Workload<Input> {
  title: string;
  /** The calls take these in turn. */
  inputs: Input[];
  /** Runs before each call, and is not timed. */
  beforeEach?(): unknown;
  /** Runs before each contender's check, and is not timed. */
  beforeCheck?(): Promise<unknown>;
  /** Throws unless a call with `input` that gave `result` did what it should. */
  check(input: Input, result: unknown): unknown;
}

export type Workloads = { [Name in keyof Calls]: Workload<Parameters<Calls[Name]>[0]> };

interface Keyed {
  id: number;
}

const COUNT = PEOPLE.length;

/** Rows without their prototypes, in which drivers differ. */
const plain = <T>(value: unknown): T => JSON.parse(JSON.stringify(value));

const byId = (rows: Keyed[]): Keyed[] => rows.toSorted((a, b) => a.id - b.id);

const READS: Omit<Workloads, "insert" | "update"> = {
  lookUp: {
    title: "Key look-up",
    inputs: listOf(1000, (at) => at * 7919 % COUNT),
    check(id, row) {
      const { name, email } = personWith(id);
      deepStrictEqual(plain(row), { id, name, email });
    },
  },
  search: {
    title: "Search over three tables",
    inputs: listOf(420, (at) => ({ city: CITIES[at % 7]!, age: 18 + at % 60, status: STATUSES[at % 3]! })),
    check({ city, age, status }, rows) {
      const expected = PURCHASES.filter((each) => {
        const buyer = PEOPLE[each.personId]!;
        return each.status === status && buyer.city === city && buyer.age === age;
      }).slice(-20).reverse().map(({ id, total, personId, productId }) => (
        { id, total, name: PEOPLE[personId]!.name, title: PRODUCTS[productId]!.title }
      ));
      ok(expected.length);
      deepStrictEqual(plain(rows), expected);
    },
  },
  list: {
    title: "`isIn` of about 1,000",
    inputs: listOf(101, (at) => listOf(950 + at, (item) => (at + item * 7) % COUNT)),
    check: (ids, rows) => deepStrictEqual(byId(plain(rows)), byId(ids.map((id) => ({ id, name: PEOPLE[id]!.name })))),
  },
  read: {
    title: `Read ${whole(COUNT)}`,
    // Nobody is under 18, so every bound gives all the rows.
    inputs: listOf(18, (age) => age),
    check: (_, rows) => deepStrictEqual(plain(rows), PEOPLE),
  },
  nested: {
    title: "50 parents, two collections",
    inputs: listOf(100, (at) => at * 7919 % (COUNT - 50)),
    check(firstId, rows) {
      const expected = PEOPLE.slice(firstId, firstId + 50).map(({ id, name }) => ({
        id,
        name,
        purchases: PURCHASES.filter((each) => each.personId === id).map(({ id, status, total }) => ({
          id,
          status,
          total,
        })),
        phones: PHONES.filter((each) => each.personId === id).map(({ id, digits }) => ({ id, digits })),
      }));
      const given = plain<{ purchases: Keyed[]; phones: Keyed[] }[]>(rows);
      deepStrictEqual(
        given.map((row) => ({ ...row, purchases: byId(row.purchases), phones: byId(row.phones) })),
        expected,
      );
    },
  },
};

/** The workloads, with the writes checked and undone through `db`. */
export function workloadsOn(db: Database, dialect: Dialect): Workloads {
  const empty = () => db.execute(sql.raw(dialect === "sqlite" ? "delete from newcomer" : "truncate table newcomer"));
  const stored = () => db.selectMany(select(newcomer.allColumns()).from(newcomer).orderBy(newcomer.id));
  let score = 0;
  const changes = listOf(1000, (at) => ({ id: at * 7919 % COUNT, score }));
  return {
    ...READS,
    insert: {
      title: `Insert ${whole(COUNT)}`,
      inputs: listOf(2, (crowd) => listOf(COUNT, (at) => personWith(crowd * COUNT + at))),
      beforeEach: empty,
      check: async (people) => deepStrictEqual(await stored(), people),
    },
    update: {
      title: "`updateMany` of 1,000",
      inputs: [changes],
      async beforeCheck() {
        await empty();
        await db.execute(insertInto(newcomer).values(PEOPLE));
        await db.execute(sql.raw(dialect === "mysql" ? "analyze table newcomer" : "analyze newcomer"));
      },
      // MariaDB skips a row that is set to what it holds, so every call has scores that no call had before.
      beforeEach() {
        for (const change of changes) change.score = score += 0.25;
      },
      async check() {
        const changed = new Map(changes.map((change) => [change.id, change]));
        deepStrictEqual(await stored(), PEOPLE.map((each) => ({ ...each, ...changed.get(each.id) })));
      },
    },
  };
}
