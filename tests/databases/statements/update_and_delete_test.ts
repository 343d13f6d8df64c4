import { assertRejects } from "@std/assert";
import {
  add,
  and,
  caseOf,
  countFrom,
  deleteFrom,
  group,
  integer,
  InvalidSqlError,
  isEqualTo,
  isEqualToWhenPresent,
  isFalse,
  isIn,
  isLessThan,
  isTrue,
  max,
  min,
  NonRenderingWhereClauseError,
  notExists,
  recursiveCte,
  select,
  subQuery,
  table,
  update,
} from "../../../mod.ts";
import { other, people, person, REFUSED, staffSuite, team } from "../support/staff.ts";

const { onEachDatabase } = staffSuite();

const column = (of) => select(of).from(person).orderBy(person.id);
const leaves = (...ids) => ({ affected: 5 - ids.length, after: [people, ids] });
const ages = (affected, ...rows) => ({ affected, after: [column(person.age), rows] });

/** How PostgreSQL is told the rows of a limited write. */
const chosen = (rows, lock) => `in (with _chosen as materialized (${rows} ${lock}) select * from _chosen)`;

onEachDatabase("update writes each form of set", async ({ writes }) => {
  const bob = update(person).where(person.id, isEqualTo(2)), age = bob.set(person.age);
  const becomes = (...row) => ({
    affected: 1,
    after: [select(person.name, person.age).from(person).where(person.id, isEqualTo(2)), [row]],
  });
  await writes(age.equalTo(0), "update person set age = ? where person.id = ?", becomes("Bob", 0));
  await writes(
    age.equalTo(add(person.age, person.id)),
    "update person set age = (person.age + person.id) where person.id = ?",
    becomes("Bob", 32),
  );
  await writes(
    age.equalTo(countFrom(team)),
    "update person set age = (select count(*) from team) where person.id = ?",
    becomes("Bob", 3),
  );
  await writes(age.equalToOrNull(undefined), "update person set age = null where person.id = ?", becomes("Bob", null));
  await writes(age.equalToNull(), "update person set age = null where person.id = ?", becomes("Bob", null));
  await writes(age.equalToConstant(-1), "update person set age = -1 where person.id = ?", becomes("Bob", -1));
  await writes(
    age.equalToWhenPresent(null).set(person.name).equalToStringConstant("O'B"),
    "update person set name = 'O''B' where person.id = ?",
    becomes("O'B", 30),
  );
  await writes(
    bob.set({ name: undefined, age: null }),
    "update person set age = ? where person.id = ?",
    becomes("Bob", null),
  );
});

onEachDatabase("a CASE of plain values can be set to a column of any type", async ({ db, gives }) => {
  const either = (first, second) => caseOf(person.id).when(1).then(first).else(second).end();
  const [early, late] = [new Date("2020-01-01T01:00:00Z"), new Date("2021-01-01T23:00:00Z")];
  const changes = { born: either("2000-01-01", "2000-01-02"), pay: either("1.25", null), seen: either(early, late) };
  await db.execute(update(person).set(changes));
  await gives(select(person.born, person.pay, person.seen).from(person).orderBy(person.id).limit(2), [
    ["2000-01-01", "1.25", early],
    ["2000-01-02", null, late],
  ]);
});

onEachDatabase("every assignment of an update sees the row as it was", async ({ writes }) => {
  const cy = update(person).where(person.id, isEqualTo(3)), { age, teamId, bossId } = person;
  const becomes = (...row) => ({
    affected: 1,
    after: [select(age, teamId, bossId).from(person).where(person.id, isEqualTo(3)), [row]],
  });
  await writes(cy.set({ age: 7, teamId: age, bossId: teamId }), {
    mysql: "update person set boss_id = person.team_id, team_id = person.age, age = ? where person.id = ?",
    others: "update person set age = ?, team_id = person.age, boss_id = person.team_id where person.id = ?",
  }, becomes(7, 30, 2));
  await writes(cy.set({ teamId: bossId, bossId: teamId }), {
    mysql: "set statement sql_mode = concat(@@sql_mode, ',SIMULTANEOUS_ASSIGNMENT') for update person " +
      "set team_id = person.boss_id, boss_id = person.team_id where person.id = ?",
    others: "update person set team_id = person.boss_id, boss_id = person.team_id where person.id = ?",
  }, becomes(30, 1, 2));
  await writes(cy.set({ teamId: 3, age: select(max(team.id)).from(team).where(team.id, isLessThan(teamId)) }), {
    mysql: "update person set age = (select max(team.id) from team where team.id < person.team_id), team_id = ? " +
      "where person.id = ?",
    others: "update person set team_id = ?, age = (select max(team.id) from team where team.id < person.team_id) " +
      "where person.id = ?",
  }, becomes(1, 3, 1));
});

onEachDatabase("update takes an alias, an order and a limit", async ({ writes }) => {
  await writes(
    update(person, "p").set({ age: person.id }).where(person.active, isFalse()),
    "update person as p set age = p.id where p.active = ?",
    ages(2, 40, 2, 30, null, 5),
  );
  await writes(
    update(other).set({ age: 0 }).where(other.active, isTrue()).orderBy(other.age.nullsLast()).limit(2),
    {
      postgres: "update person as other set age = ? where (other.id) " + chosen(
        "select other.id from person as other where other.active = ? order by other.age nulls last limit ?",
        "for no key update",
      ),
      mysql: "update person as other set age = ? where other.active <> ? order by other.age is null, other.age limit ?",
      sqlite: "update person as other set age = ? where (other.id) in (select other.id from person as other " +
        "where other.active = ? order by other.age nulls last limit ?)",
    },
    ages(2, 0, 30, 0, null, 25),
  );
  await writes(update(person).set({ age: 0 }).limit(0), {
    mysql: "update person set age = ? limit ?",
    postgres: "update person set age = ? where (person.id) " +
      chosen("select person.id from person limit ?", "for no key update"),
    sqlite: "update person set age = ? where (person.id) in (select person.id from person limit ?)",
  }, ages(0, 40, 30, 30, null, 25));
});

onEachDatabase("update reads its own table in a subquery", async ({ writes }) => {
  await writes(
    update(person).set({ age: 0 }).where(person.age, isEqualTo(select(min(person.age)).from(person))),
    "update person set age = ? where person.age = (select min(person.age) from person)",
    ages(1, 40, 30, 30, null, 0),
  );
  await writes(
    update(person).set({ age: countFrom(other).where(other.bossId, isEqualTo(person.id)) }),
    "update person set age = (select count(*) from person as other where other.boss_id = person.id)",
    ages(5, 2, 0, 1, 1, 0),
  );
});

onEachDatabase("update returns the new values, except on MySQL", async ({ writes }) => {
  const city = subQuery(select(team.city).from(team).where(team.id, isEqualTo(person.teamId)));
  await writes(
    update(person, "p").set({ age: 1 }).where(person.age, isEqualTo(30)).returning(person.age, city.as("city")),
    {
      postgres: "update person as p set age = ? where p.age = ? returning p.age, (select team.city from team " +
        "where team.id = p.team_id) as city",
      mysql: REFUSED,
      sqlite: "update person as p set age = ? where p.age = ? returning person.age, (select team.city from team " +
        "where team.id = person.team_id) as city",
    },
    { ...ages(2, 40, 1, 1, null, 25), returned: [[1, null], [1, "Oslo"]] },
  );
});

onEachDatabase("deleteFrom takes an alias, an order and a limit", async ({ writes }) => {
  await writes(deleteFrom(person, "p").where(person.age, isEqualTo(30)), {
    mysql: "delete p from person as p where p.age = ?",
    others: "delete from person as p where p.age = ?",
  }, leaves(1, 4, 5));
  await writes(deleteFrom(person).orderBy(person.age.descending().nullsFirst()).limit(2), {
    mysql: "delete from person order by person.age is null desc, person.age desc limit ?",
    postgres: "delete from person where (person.id) " +
      chosen("select person.id from person order by person.age desc nulls first limit ?", "for update"),
    sqlite: "delete from person where (person.id) in (select person.id from person " +
      "order by person.age desc nulls first limit ?)",
  }, leaves(2, 3, 5));
  await writes(
    deleteFrom(other).where(other.id, isEqualTo(1)).or(other.active, isFalse()).orderBy(other.id.descending()).limit(2),
    {
      postgres: "delete from person as other where (other.id) " + chosen(
        "select other.id from person as other where other.id = ? or other.active = ? order by other.id desc limit ?",
        "for update",
      ),
      mysql: "delete from person where person.id = ? or person.active = ? order by person.id desc limit ?",
      sqlite:
        "delete from person as other where (other.id) in (select other.id from person as other where other.id = ? " +
        "or other.active = ? order by other.id desc limit ?)",
    },
    leaves(1, 3, 4),
  );
});

onEachDatabase("a limit finds its rows by a composite key, or with no key", async ({ writes, run }) => {
  await run("create table tally (a integer, b integer)", "insert into tally values (1, 1), (1, 2), (2, 1)");
  const keyed = table("tally", { a: integer().primaryKey(), b: integer().primaryKey() });
  const bare = table("tally", { a: integer(), b: integer() }), all = select(bare.allColumns()).from(bare);
  await writes(deleteFrom(keyed).orderBy(keyed.a, keyed.b).limit(1), {
    mysql: "delete from tally order by tally.a, tally.b limit ?",
    postgres: "delete from tally where (tally.a, tally.b) " +
      chosen("select tally.a, tally.b from tally order by tally.a, tally.b limit ?", "for update"),
    sqlite: "delete from tally where (tally.a, tally.b) in (select tally.a, tally.b from tally " +
      "order by tally.a, tally.b limit ?)",
  }, { affected: 1, after: [all, [[1, 2], [2, 1]]] });
  await run("insert into tally values (1, 2)");
  await writes(deleteFrom(bare).orderBy(bare.b.descending()).limit(1), {
    postgres: "delete from tally where (tally.tableoid, tally.ctid) " +
      chosen("select tally.tableoid, tally.ctid from tally order by tally.b desc limit ?", "for update"),
    mysql: "delete from tally order by tally.b desc limit ?",
    sqlite: "delete from tally where (tally.rowid) in (select tally.rowid from tally order by tally.b desc limit ?)",
  }, { affected: 1, after: [all, [[1, 1], [1, 2], [2, 1]]] });
});

onEachDatabase("deleteFrom keeps an aliased table apart from itself in a subquery", async ({ writes }) => {
  await writes(deleteFrom(other).where(notExists(people.where(person.bossId, isEqualTo(other.id)))), {
    mysql: "delete from person where not exists (select _1_0.id from person as _1_0 where _1_0.boss_id = person.id)",
    others:
      "delete from person as other where not exists (select person.id from person where person.boss_id = other.id)",
  }, leaves(1, 3, 4));
  const boss = subQuery(select(person.name).from(person).where(person.id, isEqualTo(other.bossId)));
  await writes(deleteFrom(other).where(other.age, isEqualTo(30)).returning(other.name, boss.as("boss")), {
    postgres: "delete from person as other where other.age = ? returning other.name, (select person.name from person " +
      "where person.id = other.boss_id) as boss",
    mysql: "delete from person where person.age = ? returning person.name, (select _2_0.name from person as _2_0 " +
      "where _2_0.id = person.boss_id) as boss",
    sqlite: "delete from person as other where other.age = ? returning person.name, (select _2_0.name " +
      "from person as _2_0 where _2_0.id = person.boss_id) as boss",
  }, {
    ...leaves(1, 4, 5),
    returned: [["Bob", "Ann"], ["Cy", "Ann"]],
  });
});

onEachDatabase("an update and a delete read a recursive cte over their own table", async ({ writes }) => {
  const branch = recursiveCte(
    "branch",
    people.where(person.id, isEqualTo(3)),
    (self) => people.join(self).on(self.id, isEqualTo(person.bossId)),
  );
  const inBranch = group(person.id, isIn(select(branch.id).from(branch)));
  await writes(
    deleteFrom(person).where(inBranch),
    "delete from person where person.id in (with recursive branch as (select person.id from person " +
      "where person.id = ? union all select person.id from person join branch on branch.id = person.boss_id) " +
      "select branch.id from branch)",
    leaves(1, 2),
  );
  await writes(
    update(person).set({ bossId: null }).where(inBranch),
    "update person set boss_id = ? where person.id in (with recursive branch as (select person.id " +
      "from person where person.id = ? union all select person.id from person join branch " +
      "on branch.id = person.boss_id) select branch.id from branch)",
    { affected: 3, after: [column(person.bossId), [null, 1, null, null, null]] },
  );
});

onEachDatabase("a write whose filter vanished changes nothing", async ({ db, gives }) => {
  const nobody = group(person.id, isEqualToWhenPresent(undefined));
  for (const write of [deleteFrom(person), update(person).set({ age: 0 })]) {
    await assertRejects(() => db.execute(write.where(nobody)), NonRenderingWhereClauseError);
    await assertRejects(
      () => db.execute(write.where(person.active, isTrue()).where(nobody).limit(1)),
      NonRenderingWhereClauseError,
    );
  }
  await gives(column(person.age), [40, 30, 30, null, 25]);
});

onEachDatabase("strictWrites wants a where that is whole, or allRows", async ({ connect, gives }) => {
  const { db } = await connect({ strictWrites: true });
  const partly = group(person.active, isTrue(), and(person.age, isEqualToWhenPresent(undefined)));
  for (const write of [deleteFrom(person), deleteFrom(person, "p"), update(person).set({ age: 0 })]) {
    for (
      const loose of [write, write.limit(1), write.where(partly), write.where(person.id, isIn(people.where(partly)))]
    ) {
      await assertRejects(() => db.execute(loose), InvalidSqlError, "strictWrites");
    }
  }
  await gives(column(person.age), [40, 30, 30, null, 25]);
  await db.execute(deleteFrom(person).where(partly).configureStatement({ strictWrites: false }));
  await db.execute(update(person).set({ age: 0 }).allRows());
  await gives(column(person.age), [0, 0]);
});

onEachDatabase("strictWrites lets no condition drop in an assignment's subquery", async ({ connect }) => {
  const { db } = await connect({ strictWrites: true });
  const some = countFrom(team).whereWhenPresent(team.city, isEqualToWhenPresent(undefined));
  await assertRejects(() => db.execute(update(person).set({ age: some }).allRows()), InvalidSqlError, "strictWrites");
});
