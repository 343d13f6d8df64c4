/** Queries that people ask of Pagila, each written with no `sql` tag and compared with SQL written by hand. */
import { assert, assertEquals } from "@std/assert";
import {
  collection,
  cte,
  dateTrunc,
  deleteFrom,
  hasAll,
  insertInto,
  isEqualTo,
  isLessThan,
  pageAfter,
  select,
  sql,
  sum,
  update,
  valuesTable,
} from "../../../mod.ts";
import { databaseSuite } from "../support/suite.ts";
import { loadPagila, needing, PAGILA } from "./support.ts";

const withPagila = needing(PAGILA, databaseSuite().onEachDatabase);
const server = (target) => target.place === "postgres";

/** The rows of a query, as the server writes them in JSON. */
async function byHand(db, query) {
  const rows = JSON.parse(await db.selectValue(sql.raw(`select json_agg(q)::text from (${query}) q`)));
  assert(rows?.length, query);
  return rows;
}

/** SQL that writes an instant as a `Date` is written in JSON. */
const iso = (instant) => `to_char(${instant} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
const asJson = (rows) => JSON.parse(JSON.stringify(rows));

async function revenueByMonth(db, { payment }) {
  const month = dateTrunc(payment.paymentDate, "month").as("month");
  const query = select(month, sum(payment.amount).as("revenue")).from(payment).groupBy(month).orderBy(month);
  const expected = `select ${iso("date_trunc('month', payment_date, 'UTC')")} as month, sum(amount)::text as revenue
    from payment group by 1 order by 1`;
  assertEquals(asJson(await db.selectMany(query)), await byHand(db, expected));
}

async function filmsWithActorsAndRentals(db, { actor, film, filmActor, inventory, rental }) {
  const actors = select(actor.actorId, actor.lastName).from(actor)
    .join(filmActor).on(filmActor.actorId, isEqualTo(actor.actorId))
    .where(filmActor.filmId, isEqualTo(film.filmId)).orderBy(actor.actorId);
  const rentals = select(rental.rentalId, rental.rentalDate).from(rental)
    .join(inventory).on(inventory.inventoryId, isEqualTo(rental.inventoryId))
    .where(inventory.filmId, isEqualTo(film.filmId)).orderBy(rental.rentalDate.descending(), rental.rentalId).limit(3);
  const films = select(film.title, collection("actors", actors), collection("rentals", rentals))
    .from(film).orderBy(film.length.descending(), film.filmId);
  const expected = await byHand(
    db,
    `select title,
      array(select json_build_object('actorId', actor_id, 'lastName', last_name)
        from actor join film_actor using (actor_id) where film_id = f.film_id order by actor_id) as actors,
      array(select json_build_object('rentalId', rental_id, 'rentalDate', ${iso("rental_date")})
        from rental join inventory using (inventory_id) where film_id = f.film_id
        order by rental_date desc, rental_id limit 3) as rentals
    from film f order by length desc, film_id limit 60`,
  );
  for (let start = 0, after; start < expected.length; start += 20) {
    const page = await pageAfter(db, films, { size: 20, after });
    assertEquals(asJson(page.rows), expected.slice(start, start + 20));
    after = page.next;
  }
}

async function latestPayments(db, { payment }) {
  const query = select(payment.customerId, payment.paymentId, payment.amount).distinctOn(payment.customerId)
    .from(payment).orderBy(payment.customerId, payment.paymentDate.descending());
  const expected = `select customer_id as "customerId", payment_id as "paymentId", amount::text from payment
    where (customer_id, payment_date) in (select customer_id, max(payment_date) from payment group by 1) order by 1`;
  assertEquals(await db.selectMany(query), await byHand(db, expected));
}

async function filmsWithFeature(db, { film }) {
  const query = select(film.title, film.specialFeatures.as("features")).from(film)
    .where(film.specialFeatures, hasAll(["Deleted Scenes"])).orderBy(film.filmId);
  const expected = `select title, special_features as features from film
    where 'Deleted Scenes' = any (special_features) order by film_id`;
  assertEquals(await db.selectMany(query), await byHand(db, expected));
}

async function changePrices(db, { film }) {
  const expected = await byHand(db, "select film_id, (film_id / 100.0)::numeric(4, 2) as rate from film order by 1");
  const records = Array.from({ length: 1000 }, (_, i) => ({ id: i + 1, rate: ((i + 1) / 100).toFixed(2) }));
  const prices = valuesTable("prices", { id: film.filmId, rate: film.rentalRate }, records);
  const change = update(film).set({ rentalRate: prices.rate }).from(prices).where(film.filmId, isEqualTo(prices.id));
  assertEquals((await db.execute(change)).rowsAffected, 1000);
  assertEquals(await byHand(db, "select film_id, rental_rate as rate from film order by 1"), expected);
}

async function archivePayments(db, { payment, rental }) {
  const old = "rental_id in (select rental_id from rental where rental_date < '2022-06-01 00:00+00')";
  const toMove = await byHand(db, `select * from payment where ${old} order by payment_id`);
  const toKeep = await byHand(db, `select * from payment where not ${old} order by payment_id`);
  await db.execute(sql`create table archive (like payment)`);

  const archive = payment.withName("archive");
  const removal = deleteFrom(payment).using(rental).where(payment.rentalId, isEqualTo(rental.rentalId))
    .and(rental.rentalDate, isLessThan(new Date("2022-06-01")));
  const moved = cte("moved", removal.returning(payment.allColumns()));
  const move = insertInto(archive).withColumnList(...Object.values(archive))
    .withSelectStatement(select(moved.allColumns()).from(moved));
  assertEquals((await db.execute(move)).rowsAffected, toMove.length);
  assertEquals(await byHand(db, "select * from archive order by payment_id"), toMove);
  assertEquals(await byHand(db, "select * from payment order by payment_id"), toKeep);
}

// Loading takes longer than any query, so they share one database. Those that write come last.
withPagila("six queries on Pagila match SQL written by hand", async (context) => {
  const { db, tables } = await loadPagila(context);
  await revenueByMonth(db, tables);
  await filmsWithActorsAndRentals(db, tables);
  await latestPayments(db, tables);
  await filmsWithFeature(db, tables);
  await changePrices(db, tables);
  await archivePayments(db, tables);
}, server);
