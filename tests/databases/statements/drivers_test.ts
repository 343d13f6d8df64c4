/** The statements in which drivers differ most: by how they bind values, read names and parse the text. */
import { assertEquals } from "@std/assert";
import {
  add,
  caseWhen,
  coalesce,
  concat,
  constant,
  containing,
  count,
  countFrom,
  deleteFrom,
  insertInto,
  integer,
  isBetween,
  isEqualTo,
  isFalse,
  isGreaterThan,
  isGreaterThanOrEqualToWhenPresent,
  isInWhenPresent,
  isLessThan,
  isLikeCaseInsensitive,
  isLikeCaseInsensitiveWhenPresent,
  isNull,
  isTrue,
  multiply,
  notExists,
  recursiveCte,
  rowNumber,
  select,
  sortColumn,
  sql,
  stringConstant,
  subQuery,
  substring,
  table,
  text,
  update,
  upper,
  value,
} from "../../../mod.ts";
import { cells, people, person, REFUSED, staffSuite, team, testingTrue } from "../support/staff.ts";

const { onEveryDriver } = staffSuite();

onEveryDriver("a correlated subquery works in a select list and in a delete", async ({ reads, writes }) => {
  const members = people.where(person.teamId, isEqualTo(team.id));
  const size = subQuery(countFrom(person).where(person.teamId, isEqualTo(team.id)).and(person.active, isTrue()));
  await reads(
    select(team.title, size.as("size")).from(team),
    testingTrue(
      "select team.title, (select count(*) from person where person.team_id = team.id " +
        "and person.active = ?) as size from team",
    ),
    [["Red", 1], ["Blue", 2], ["Green", 0]],
  );
  await writes(
    deleteFrom(team).where(notExists(members)),
    "delete from team where not exists (select person.id from person where person.team_id = team.id)",
    { affected: 1, after: [select(team.id).from(team), [1, 2]] },
  );
});

onEveryDriver("a bound expression stands in both the select list and GROUP BY", async ({ reads, gives }) => {
  const stage = () => caseWhen(person.age, isLessThan(35)).then("young").else("other").end(), shared = stage();
  const rows = [["young", 3], ["other", 2]];
  await reads(select(shared.as("stage"), count()).from(person).groupBy(shared), {
    postgres: "select case when person.age < $1 then $2 else $3 end as stage, count(*) from person " +
      "group by case when person.age < $1 then $2 else $3 end",
    others: "select case when person.age < ? then ? else ? end as stage, count(*) from person group by 1",
  }, rows);
  await gives(select(stage(), count()).from(person).groupBy(stage()).orderBy(stage().descending()), rows);
  await gives(select(upper(shared)).from(person).where(person.id, isLessThan(35)).groupBy(shared), ["OTHER", "YOUNG"]);
});

onEveryDriver(
  "an arm keeps its limit, set operators go left to right, and an offset needs no limit",
  async ({ reads }) => {
    const teams = select(team.id).from(team), aged = (age) => people.where(person.age, isEqualTo(age));
    await reads(teams.unionAll(people.orderBy(person.id.descending()).limit(1)), {
      sqlite:
        "select team.id from team union all select * from (select person.id from person order by person.id desc " +
        "limit ?)",
      others: "select team.id from team union all (select person.id from person order by person.id desc limit ?)",
    }, [1, 2, 3, 5]);
    await reads(aged(25).union(aged(30)).intersect(teams), {
      sqlite:
        "… where person.age = ? union select person.id from person where person.age = ? intersect select team.id " +
        "from team",
      others: "(select person.id from person where person.age = ? union select person.id from person " +
        "where person.age = ?) intersect select team.id from team",
    }, [2, 3]);
    await reads(people.orderBy(person.id).offset(3), {
      postgres: "… order by person.id offset ?",
      mysql: "… order by person.id limit 9223372036854775807 offset ?",
      sqlite: "… order by person.id limit -1 offset ?",
    }, [4, 5]);
  },
);

onEveryDriver("one insert takes records that have different keys", async ({ db, gives, writes }) => {
  const mixed = insertInto(team).values([{ id: 4, title: "Gold" }, { city: null, id: 5, title: "Pink" }, {
    id: 6,
    title: "Grey",
    city: "Bern",
  }]);
  const cities = select(team.city).from(team).orderBy(team.id).offset(3), rows = ["Rome", null, "Bern"];
  await writes(mixed, {
    sqlite: REFUSED,
    others: "insert into team (id, title, city) values (?, ?, default), (?, ?, ?), (?, ?, ?)",
  }, { affected: 3, after: [cities, rows] });
  // SQLite has no one statement for it, so execute runs several.
  assertEquals((await db.execute(mixed)).rowsAffected, 3);
  await gives(cities, rows);
});

onEveryDriver("aliases of 70 characters stay whole and apart", async ({ db }) => {
  const [first, second] = ["1", "2"].map((last) => "a".repeat(69) + last);
  const inner = select(person.id.as(first), person.name.as(second)).from(person).as(first);
  const query = select(inner[first], inner[second].as(second)).from(inner).orderBy(sortColumn(second).descending())
    .limit(1);
  assertEquals(await db.selectMany(query), [{ [first]: 5, [second]: "Ed" }]);
});

onEveryDriver("a string constant holds a question mark, a quote and a backslash", async ({ db, gives, reads }) => {
  await reads(select(stringConstant("it's")), "select 'it''s'", ["it's"]);
  for (const text of ["why?", "$1 :p1", "\\", "it's \\'? \\"]) {
    await gives(select(stringConstant(text), person.id).from(person).where(person.id, isEqualTo(2)), [[text, 2]]);
    await db.execute(update(team).set(team.title).equalToStringConstant(text).where(team.id, isEqualTo(1)));
    await gives(select(team.id).from(team).where(team.title, isEqualTo(text)), [1]);
  }
});

onEveryDriver(
  "isLikeCaseInsensitive finds élan",
  async ({ db, reads, gives }) => {
    await db.execute(insertInto(team).values({ id: 4, title: "élan" }));
    const like = (pattern) => select(team.title).from(team).where(team.title, isLikeCaseInsensitive(pattern));
    await reads(like("éLAN"), {
      postgres: "select team.title from team where team.title::text ilike ?",
      mysql: "select team.title from team where lower(team.title) like lower(?)",
      sqlite: "select team.title from team where replace(lower(team.title), 'É', 'é') like lower(?) escape '\\'",
    }, ["élan"]);
    await gives(like("ÉLAN"), ["élan"]);
  },
);

onEveryDriver("rowNumber finds the first row of each group", async ({ reads }) => {
  const place = rowNumber().over({ partitionBy: person.teamId, orderBy: person.age.nullsLast() });
  const ranked = select(person.name, place.as("place")).from(person).as("ranked");
  await reads(select(ranked.name).from(ranked).where(ranked.place, isEqualTo(1)), {
    mysql: "select ranked.name from (select person.name, row_number() over (partition by person.team_id " +
      "order by person.age is null, person.age) as place from person) as ranked where ranked.place = ?",
    others: "select ranked.name from (select person.name, row_number() over (partition by person.team_id " +
      "order by person.age nulls last) as place from person) as ranked where ranked.place = ?",
  }, ["Bob", "Cy", "Ed"]);
});

onEveryDriver("recursiveCte walks a tree", async ({ reads }) => {
  const tree = recursiveCte(
    "tree",
    select(person.id, value(0).as("depth")).from(person).where(person.bossId, isNull()),
    (self) => select(person.id, add(self.depth, 1)).from(person).join(self).on(self.id, isEqualTo(person.bossId)),
  );
  await reads(select(tree.allColumns()).from(tree), {
    postgres:
      "with recursive tree as (select person.id, ?::integer as depth from person where person.boss_id is null " +
      "union all select person.id, (tree.depth + ?::integer) from person join tree " +
      "on tree.id = person.boss_id) select tree.id, tree.depth from tree",
    mysql: "with recursive tree as (select person.id, cast(? as signed) as depth from person " +
      "where person.boss_id is null union all select person.id, (tree.depth + cast(? as signed)) from person " +
      "join tree on tree.id = person.boss_id) select tree.id, tree.depth from tree",
    sqlite: "with recursive tree as (select person.id, ? as depth from person where person.boss_id is null " +
      "union all select person.id, (tree.depth + ?) from person join tree on tree.id = person.boss_id) " +
      "select tree.id, tree.depth from tree",
  }, [[1, 0], [2, 1], [3, 1], [4, 2], [5, 3]]);
});

onEveryDriver("values that stand beside no column keep their types", async ({ gives }) => {
  const values = [
    null,
    "7",
    true,
    -3,
    2 ** 40,
    1.5,
    2n ** 62n + 1n,
    new Date("2024-01-01T10:00:00.250Z"),
    new Uint8Array([0, 255]),
  ];
  await gives(select(...values.map((each, i) => value(each).as(`c${i}`))), [values]);
  await gives(select(constant(true), constant(-1.5).as("real"), constant(2n ** 62n + 1n).as("big")), [[
    true,
    -1.5,
    2n ** 62n + 1n,
  ]]);
  await gives(select(add(value(1), 2), concat(value("a"), "b"), substring(value("hello"), 2, 3)), [[3, "ab", "ell"]]);
  await gives(people.where(value(10), isGreaterThan(9)).and(multiply(person.id, 1.5), isLessThan(3.5)), [1, 2]);
  await gives(people.where(add(person.pay, "0.25"), isBetween("9.5").and("21")), [2, 3, 5]);
  await gives(people.where(coalesce(person.active, false), isFalse()), [2, 5]);
});

const track = table("track", {
  id: integer().primaryKey(),
  name: text(),
  genre: integer().nullable(),
  seconds: integer(),
});

const NAMES = [
  "100% Pure",
  "1000 Miles",
  "snake_case",
  "snakescase",
  "AC\\DC",
  "ACDC",
  "Don't Stop",
  'The "Best"',
  "Café Noir",
  "Cafe Blanc",
  "pure gold",
  "What?",
];

/** Each term, with the ids of the names that hold it. */
const TERMS = [
  ["PURE", [1, 11]],
  ["%", [1]],
  ["0%", [1]],
  ["_", [3]],
  ["e_c", [3]],
  ["\\", [5]],
  ["c\\d", [5]],
  ["n't", [7]],
  ['"', [8]],
  ["café", [9]],
  ["cafe", [10]],
  ["?", [12]],
];

const search = ({ name, genres, least }) =>
  select(track.id).from(track)
    .whereWhenPresent(track.name, isLikeCaseInsensitiveWhenPresent(name).map(containing))
    .and(track.genre, isInWhenPresent(genres))
    .and(track.seconds, isGreaterThanOrEqualToWhenPresent(least))
    .orderBy(track.id);

onEveryDriver(
  "a search gives the rows of hand-written SQL, whichever filters are present",
  async ({ db, run, pick }) => {
    await run("create table track (id integer primary key, name {text}, genre integer, seconds integer)");
    await db.execute(
      insertInto(track).values(NAMES.map((name, i) => ({ id: i + 1, name, genre: i % 4 || null, seconds: i * 30 }))),
    );
    const position = pick({ postgres: "strpos", mysql: "instr", sqlite: "instr" });
    for (const [name, ids] of TERMS) assertEquals(cells(await db.selectMany(search({ name }))), ids, name);

    for (const name of [undefined, "", "PURE", "C", "_", "\\"]) {
      for (const [genres, inGenres] of [[undefined, "true"], [[], "true"], [[1, 2], "genre in (1, 2)"]]) {
        for (const [least, longEnough] of [[null, "true"], [0, "seconds >= 0"], [120, "seconds >= 120"]]) {
          const hasName = name ? sql`${sql.raw(position)}(lower(name), ${name.toLowerCase()}) > 0` : sql`true`;
          const byHand = sql`select id from track where ${hasName} and ${sql.raw(inGenres)} and ${
            sql.raw(longEnough)
          } order by id`;
          const form = { name, genres, least };
          assertEquals(
            cells(await db.selectMany(search(form))),
            cells(await db.selectMany(byHand)).map(Number),
            JSON.stringify(form),
          );
        }
      }
    }
  },
);
