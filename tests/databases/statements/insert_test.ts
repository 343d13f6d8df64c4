import { assertRejects } from "@std/assert";
import {
  add,
  constant,
  cte,
  insert,
  insertBatch,
  insertInto,
  insertMultiple,
  InvalidSqlError,
  isEqualTo,
  isGreaterThan,
  max,
  select,
  stringConstant,
  update,
  upper,
  value,
} from "../../../mod.ts";
import { person, staffSuite, team } from "../support/staff.ts";

const { onEachDatabase } = staffSuite();

const newTeams = select(team.allColumns()).from(team).where(team.id, isGreaterThan(3));
const adds = (...rows) => ({ affected: rows.length, after: [newTeams, rows] });

onEachDatabase("insertInto writes each form of set", async ({ writes }) => {
  const start = insertInto(team).set(team.id).toConstant(4).set(team.title).toStringConstant("It's").set(team.city);
  await writes(
    start.toValue("Bern"),
    "insert into team (id, title, city) values (4, 'It''s', ?)",
    adds([4, "It's", "Bern"]),
  );
  await writes(
    start.toValueWhenPresent(null),
    "insert into team (id, title) values (4, 'It''s')",
    adds([4, "It's", "Rome"]),
  );
  await writes(
    start.toValueOrNull(undefined),
    "insert into team (id, title, city) values (4, 'It''s', null)",
    adds([4, "It's", null]),
  );
  await writes(start.toNull(), "insert into team (id, title, city) values (4, 'It''s', null)", adds([4, "It's", null]));
  await writes(
    start.toValue(select(max(team.city)).from(team)),
    "insert into team (id, title, city) values (4, 'It''s', (select max(team.city) from team))",
    adds([4, "It's", "Oslo"]),
  );
});

onEachDatabase("insert, insertMultiple and insertBatch write each form of map", async ({ writes }) => {
  const forms = [{ id: 4, label: "Gold", place: null }, { id: 5, label: "Pink", place: "Bern" }];
  const mapped = (start) =>
    start.into(team).withMappedColumn(team.id).map(team.title).toProperty("label").map(team.city);
  await writes(
    mapped(insert(forms[0])).toProperty("place"),
    "insert into team (id, title, city) values (?, ?, ?)",
    adds([4, "Gold", null]),
  );
  await writes(
    mapped(insert(forms[0])).toPropertyWhenPresent("place"),
    "insert into team (id, title) values (?, ?)",
    adds([4, "Gold", "Rome"]),
  );
  await writes(
    mapped(insertMultiple(forms)).toNull(),
    "insert into team (id, title, city) values (?, ?, null), (?, ?, null)",
    adds([4, "Gold", null], [5, "Pink", null]),
  );
  await writes(
    mapped(insertBatch(forms)).toProperty("place"),
    "insert into team (id, title, city) values (?, ?, ?)",
    adds([4, "Gold", null], [5, "Pink", "Bern"]),
  );
  await writes(
    insertMultiple([4, 5]).into(team).map(team.id).toRow().map(team.title).toStringConstant("New"),
    "insert into team (id, title) values (?, 'New'), (?, 'New')",
    adds([4, "New", "Rome"], [5, "New", "Rome"]),
  );
  await writes(
    insert("Gold").into(team).map(team.id).toConstant(4).map(team.title).toRow(),
    "insert into team (id, title) values (4, ?)",
    adds([4, "Gold", "Rome"]),
  );
});

onEachDatabase("insertInto takes a select, a union and a cte", async ({ writes }) => {
  const into = insertInto(team).withColumnList(team.title, team.id);
  const late = select(person.name, person.id).from(person).where(person.id, isGreaterThan(3));
  const common = cte("late", late);
  await writes(
    into.withSelectStatement(late),
    "insert into team (title, id) select person.name, person.id from person where person.id > ?",
    adds([4, "Di", "Rome"], [5, "Ed", "Rome"]),
  );
  await writes(
    into.withSelectStatement(late.orderBy(person.id).limit(1).union(select(stringConstant("Jo"), constant(9)))),
    {
      sqlite: "insert into team (title, id) select * from (select person.name, person.id from person " +
        "where person.id > ? order by person.id limit ?) union select 'Jo', 9",
      others: "insert into team (title, id) (select person.name, person.id from person where person.id > ? " +
        "order by person.id limit ?) union select 'Jo', 9",
    },
    adds([4, "Di", "Rome"], [9, "Jo", "Rome"]),
  );
  await writes(
    into.withSelectStatement(select(common.allColumns()).from(common)),
    "insert into team (title, id) with late as (select person.name, person.id from person " +
      "where person.id > ?) select late.name, late.id from late",
    adds([4, "Di", "Rome"], [5, "Ed", "Rome"]),
  );
  await writes(
    insertInto(team).withSelectStatement(
      select(add(team.id, team.id), team.title, value(null)).from(team).where(team.id, isEqualTo(3)),
    ),
    "insert into team (id, title, city) select (team.id + team.id), team.title, ? from team where team.id = ?",
    adds([6, "Green", null]),
  );
});

onEachDatabase("an insert returns columns, defaults and expressions", async ({ writes }) => {
  await writes(
    insertInto(team).values([{ id: 4, title: "Gold" }, { id: 5, title: "Pink" }]).returning(
      team.city,
      upper(team.title).as("loud"),
    ),
    {
      postgres:
        "insert into team (id, title) values (?, ?), (?, ?) returning team.city, upper(team.title::text) as loud",
      others: "insert into team (id, title) values (?, ?), (?, ?) returning team.city, upper(team.title) as loud",
    },
    { ...adds([4, "Gold", "Rome"], [5, "Pink", "Rome"]), returned: [["Rome", "GOLD"], ["Rome", "PINK"]] },
  );
});

onEachDatabase("a column that is given twice ends the same on every database", async ({ db }) => {
  const twice = insertInto(team).set(team.id).toValue(4).set(team.title).toValue("a").set(team.title).toValue("b");
  await assertRejects(() => db.execute(twice), InvalidSqlError, "title");
  await assertRejects(() => db.execute(update(person).set({ age: 1 }).set({ age: 2 })), InvalidSqlError, "age");
});
