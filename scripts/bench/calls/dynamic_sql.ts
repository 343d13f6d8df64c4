import {
  collection,
  database,
  type Driver,
  insertInto,
  isEqualTo,
  isGreaterThanOrEqualTo,
  isIn,
  mapper,
  mysql2Driver,
  pgDriver,
  select,
  sqliteDriver,
} from "../../../mod.ts";
import type { Callers, Calls } from "./caller.ts";
import { newcomer, person, phone, product, purchase } from "./shop.ts";

function callsOn(driver: Driver): Calls {
  const db = database(driver), newcomers = mapper(db, newcomer);
  return {
    lookUp: (id) =>
      db.selectOne(select(person.id, person.name, person.email).from(person).where(person.id, isEqualTo(id))),
    search: ({ city, age, status }) =>
      db.selectMany(
        select(purchase.id, purchase.total, person.name, product.title).from(purchase)
          .join(person).on(person.id, isEqualTo(purchase.personId))
          .join(product).on(product.id, isEqualTo(purchase.productId))
          .where(person.city, isEqualTo(city)).and(person.age, isEqualTo(age)).and(purchase.status, isEqualTo(status))
          .orderBy(purchase.id.descending()).limit(20),
      ),
    list: (ids) => db.selectMany(select(person.id, person.name).from(person).where(person.id, isIn(ids))),
    read: (minAge) =>
      db.selectMany(
        select(person.allColumns()).from(person).where(person.age, isGreaterThanOrEqualTo(minAge)).orderBy(person.id),
      ),
    nested: (firstId) =>
      db.selectMany(
        select(
          person.id,
          person.name,
          collection(
            "purchases",
            select(purchase.id, purchase.status, purchase.total).from(purchase)
              .where(purchase.personId, isEqualTo(person.id)),
          ),
          collection("phones", select(phone.id, phone.digits).from(phone).where(phone.personId, isEqualTo(person.id))),
        ).from(person).where(person.id, isGreaterThanOrEqualTo(firstId)).orderBy(person.id).limit(50),
      ),
    insert: (people) => db.execute(insertInto(newcomer).values(people)),
    update: (changes) => newcomers.updateMany(changes),
  };
}

/** The calls in this library, with its default options. */
export const dynamicSql: Callers = {
  sqlite: (handle) => callsOn(sqliteDriver(handle)),
  postgres: (pool) => callsOn(pgDriver(pool)),
  mysql: (pool) => callsOn(mysql2Driver(pool)),
};

/** The same with named statements, which only PostgreSQL must be asked for. */
export const dynamicSqlPrepared: Callers = {
  postgres: (pool) => callsOn(pgDriver(pool, { prepare: true })),
};
