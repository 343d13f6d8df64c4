import { and, desc, eq, gte, inArray, type Placeholder, sql } from "drizzle-orm";
import { drizzle as onSqlite } from "drizzle-orm/better-sqlite3";
import { drizzle as onMysql } from "drizzle-orm/mysql2";
import { drizzle as onPostgres, type NodePgDatabase } from "drizzle-orm/node-postgres";
import { type Caller, type Callers, type Calls, chunksOf, type Filter } from "./caller.ts";
import { MYSQL, POSTGRES, type Schema, SQLITE } from "./drizzle_schemas.ts";

/** The dialects' builders have the same methods, so PostgreSQL's type stands for all three. */
type Db = NodePgDatabase<Schema>;

type Given<T> = T | Placeholder;

/** A write, which on better-sqlite3 is run by `run`, and elsewhere by `execute`. */
interface Write {
  execute(values?: Record<string, unknown>): unknown;
  run?(values?: Record<string, unknown>): unknown;
}

/** Runs `writes` in a transaction. Each comes with the values of its placeholders, if it has any. */
type InTransaction = (db: Db, writes: (tx: Db) => Iterable<[Write, Record<string, unknown>?]>) => unknown;

const awaitingEach: InTransaction = (db, writes) =>
  db.transaction(async (tx) => {
    for (const [write, values] of writes(tx as never)) await write.execute(values);
  });

const synchronously: InTransaction = (db, writes) =>
  db.transaction((tx) => {
    for (const [write, values] of writes(tx as never)) write.run!(values);
    return undefined as never;
  });

function selectsOf(db: Db, { person, purchase, product }: Schema) {
  const { id, name, email } = person;
  return {
    lookUp: (key: Given<number>) => db.select({ id, name, email }).from(person).where(eq(id, key)),
    search: ({ city, age, status }: { [Key in keyof Filter]: Given<Filter[Key]> }) =>
      db.select({ id: purchase.id, total: purchase.total, name, title: product.title }).from(purchase)
        .innerJoin(person, eq(id, purchase.personId))
        .innerJoin(product, eq(product.id, purchase.productId))
        .where(and(eq(person.city, city), eq(person.age, age), eq(purchase.status, status)))
        .orderBy(desc(purchase.id)).limit(20),
    list: (ids: number[]) => db.select({ id, name }).from(person).where(inArray(id, ids)),
    read: (minAge: Given<number>) => db.select().from(person).where(gte(person.age, minAge)).orderBy(id),
    nested: (firstId: Given<number>) =>
      db.query.person.findMany({
        columns: { id: true, name: true },
        with: {
          purchases: { columns: { id: true, status: true, total: true } },
          phones: { columns: { id: true, digits: true } },
        },
        where: gte(id, firstId),
        orderBy: id,
        limit: 50,
      }),
  };
}

function builtEachTime(db: Db, schema: Schema, inTransaction: InTransaction): Calls {
  const selects = selectsOf(db, schema), { newcomer } = schema;
  return {
    ...selects,
    lookUp: async (id) => (await selects.lookUp(id))[0],
    insert: (people) =>
      inTransaction(db, function* (tx) {
        for (const chunk of chunksOf(people)) yield [tx.insert(newcomer).values(chunk)];
      }),
    update: (changes) =>
      inTransaction(db, function* (tx) {
        for (const { id, score } of changes) yield [tx.update(newcomer).set({ score }).where(eq(newcomer.id, id))];
      }),
  };
}

/** A list or an insert of any length cannot be prepared once. */
function preparedOnce(db: Db, schema: Schema, inTransaction: InTransaction): Caller {
  const selects = selectsOf(db, schema), { newcomer } = schema, given = sql.placeholder;
  const lookUp = selects.lookUp(given("id")).prepare("look_up");
  const search = selects.search({ city: given("city"), age: given("age"), status: given("status") }).prepare("search");
  const read = selects.read(given("minAge")).prepare("read");
  const nested = selects.nested(given("firstId")).prepare("nested");
  return {
    lookUp: async (id) => (await lookUp.execute({ id }))[0],
    search: (filter) => search.execute({ ...filter }),
    read: (minAge) => read.execute({ minAge }),
    nested: (firstId) => nested.execute({ firstId }),
    update: (changes) =>
      inTransaction(db, function* (tx) {
        const update = tx.update(newcomer).set({ score: sql`${given("score")}` }).where(eq(newcomer.id, given("id")))
          .prepare("update");
        for (const change of changes) yield [update, { ...change }];
      }),
  };
}

function callersOf(calls: (db: Db, schema: Schema, inTransaction: InTransaction) => Caller): Callers {
  return {
    sqlite: (handle) => calls(onSqlite(handle, { schema: SQLITE }) as never, SQLITE, synchronously),
    postgres: (pool) => calls(onPostgres(pool, { schema: POSTGRES }), POSTGRES, awaitingEach),
    // In its default mode a relational query has lateral joins, which MariaDB lacks.
    mysql: (pool) => calls(onMysql(pool, { schema: MYSQL, mode: "planetscale" }) as never, MYSQL, awaitingEach),
  };
}

/** The calls in Drizzle. */
export const drizzle: Callers = callersOf(builtEachTime);

/** The same with Drizzle's `prepare`: each statement is built once, with placeholders. */
export const drizzlePrepared: Callers = callersOf(preparedOnce);
