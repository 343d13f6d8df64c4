import { assertEquals, assertInstanceOf, assertRejects } from "@std/assert";
import {
  countFrom,
  deleteFrom,
  DuplicateTableAliasError,
  exists,
  insertInto,
  integer,
  isEqualTo,
  lower,
  QueryError,
  select,
  sortColumn,
  sql,
  table,
  text,
  update,
} from "../../../mod.ts";
import { people, person, REFUSED, staffSuite, team } from "../support/staff.ts";

const { onEachDatabase } = staffSuite();

/** The name under which the database knows the schema of the staff tables. */
const homeOf = ({ pick, address }) =>
  pick({ postgres: "public", mysql: `${address}`.split("/").at(-1), sqlite: "main" });

onEachDatabase("names are quoted, so keywords, capitals and quotes will do", async ({ db, run, pick, strategy }) => {
  const order = table("order", { from: integer("From"), odd: text('a"b`c.d') });
  await run(pick({
    postgres: 'create table "order" ("From" integer, "a""b`c.d" text)',
    mysql: 'create table `order` (`From` integer, `a"b``c.d` text)',
    sqlite: 'create table "order" ("From" integer, "a""b`c.d" text)',
  }));
  await db.execute(insertInto(order).values({ from: 1, odd: "x" }));
  const query = select(order.odd.as("select")).from(order, "by").where(order.from, isEqualTo(1));
  assertEquals(
    query.render(strategy).sql,
    pick({
      postgres: 'select "by"."a""b`c.d" as "select" from "order" as "by" where "by"."From" = $1',
      mysql: 'select `by`.`a"b``c.d` as `select` from `order` as `by` where `by`.`From` = ?',
      sqlite: 'select "by"."a""b`c.d" as "select" from "order" as "by" where "by"."From" = ?',
    }),
  );
  assertEquals(await db.selectMany(query), [{ select: "x" }]);
});

onEachDatabase("a name that the database lacks is an error, never a string", async ({ db }) => {
  const wrong = table("person", { missing: text() });
  for (
    const query of [
      select(wrong.missing).from(wrong),
      people.orderBy(sortColumn("missing")),
      select(wrong.missing).from(people),
    ]
  ) {
    await assertRejects(() => db.selectMany(query), QueryError);
  }
});

onEachDatabase("all four statements take a table in a schema", async (context) => {
  const { db, reads, gives } = context, home = homeOf(context), placed = team.withName(`${home}.team`);
  await db.execute(insertInto(placed).values({ id: 4, title: "Gold" }));
  await db.execute(update(placed).set({ title: lower(placed.title) }).orderBy(placed.id.descending()).limit(2));
  await db.execute(deleteFrom(placed, "t").where(placed.id, isEqualTo(1)));
  const { rows } = await db.execute(deleteFrom(placed).where(placed.id, isEqualTo(2)).returning(placed.title));
  assertEquals(rows, [{ title: "Blue" }]);
  await reads(select(placed.title).from(placed), `select ${home}.team.title from ${home}.team`, ["green", "gold"]);
  await gives(people.join(placed).on(placed.id, isEqualTo(person.bossId)), [4, 5]);
});

onEachDatabase("a catalog is written where the database has a place for it", async (context) => {
  const { db, reads, dialect } = context, home = homeOf(context);
  const { catalog } = dialect === "postgres"
    ? await db.selectOne(sql`select current_database() as catalog`)
    : { catalog: "any" };
  const whole = `${catalog}.${home}.team`;
  await reads(countFrom(team.withName(whole)), { postgres: `select count(*) from ${whole}`, others: REFUSED }, [3]);
  await reads(countFrom(team.withName(`${home}..team`)), {
    postgres: REFUSED,
    others: `select count(*) from ${home}.team`,
  }, [3]);
});

onEachDatabase("a name that is a function is asked at every render", async ({ reads }) => {
  let name = "team";
  const query = countFrom(team.withName({ schema: () => undefined, name: () => name }));
  await reads(query, "select count(*) from team", [3]);
  name = "person";
  await reads(query, "select count(*) from person", [5]);
});

onEachDatabase("an inner table never captures the columns of an outer one", async (context) => {
  const bosses = (outer, inner) =>
    select(outer.id).from(outer).where(exists(select(inner.id).from(inner).where(inner.bossId, isEqualTo(outer.id))));
  for (
    const query of [
      bosses(person, person.withName(`${homeOf(context)}.person`)),
      bosses(person.withAlias("a"), person.withAlias("A")),
      bosses(person, person.withAlias("person")),
    ]
  ) {
    await context.gives(query, [1, 3, 4]).catch((error) => assertInstanceOf(error, DuplicateTableAliasError));
  }
});

onEachDatabase("an alias may hold what the database's own names cannot", async ({ db }) => {
  for (const alias of ["😀", " lead", "\x1acontrol", "trail ", "line\n", "#mysql50#a", "é".repeat(200)]) {
    const derived = select(team.title.as(alias)).from(team).as(alias);
    const first = select(derived[alias]).from(derived).orderBy(sortColumn(alias)).limit(1);
    assertEquals(await db.selectMany(first), [{ [alias]: "Blue" }]);
  }
});
