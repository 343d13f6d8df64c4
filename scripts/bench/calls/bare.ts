import { byHand } from "../build/by_hand.ts";
import type { Person } from "../support/people.ts";
import { type Callers, type Change, chunksOf } from "./caller.ts";

const LOOK_UP = "select id, name, email from person where id = ?";
const SEARCH = `select purchase.id, purchase.total, person.name, product.title from purchase
  join person on person.id = purchase.person_id join product on product.id = purchase.product_id
  where person.city = ? and person.age = ? and purchase.status = ? order by purchase.id desc limit 20`;
const READ = "select * from person where age >= ? order by id";
const INSERT = "insert into newcomer (age, city, email, id, name, score) values ";
const UPDATE = "update newcomer set score = ? where id = ?";

const listOf = (placeholders: string): string => `select id, name from person where id in (${placeholders})`;

/** The nested select, with a database's own functions for a JSON array and a JSON object. */
const nestedBy = (array: string, object: string): string =>
  `select id, name,
    (select ${array}(${object}('id', id, 'status', status, 'total', total)) from purchase where person_id = person.id)
      as purchases,
    (select ${array}(${object}('id', id, 'digits', digits)) from phone where person_id = person.id) as phones
  from person where id >= ? order by id limit 50`;

function numbered(text: string): string {
  let count = 0;
  return text.replaceAll("?", () => `$${++count}`);
}

/** Each driver alone, as people write it, with nothing checked. */
export const bare: Callers = {
  sqlite(db) {
    const lookUp = db.prepare(LOOK_UP), search = db.prepare(SEARCH), read = db.prepare(READ);
    const nested = db.prepare<[number], Record<string, string>>(nestedBy("json_group_array", "json_object"));
    const insert = db.prepare(INSERT + "(?, ?, ?, ?, ?, ?)"), update = db.prepare(UPDATE);
    return {
      lookUp: (id) => lookUp.get(id),
      search: ({ city, age, status }) => search.all(city, age, status),
      list: (ids) => db.prepare(listOf(ids.map(() => "?").join())).all(ids),
      read: (minAge) => read.all(minAge),
      nested: (firstId) =>
        nested.all(firstId).map((row) => ({
          ...row,
          purchases: JSON.parse(row.purchases!),
          phones: JSON.parse(row.phones!),
        })),
      insert: db.transaction((people: Person[]) => {
        for (const { age, city, email, id, name, score } of people) insert.run(age, city, email, id, name, score);
      }),
      update: db.transaction((changes: Change[]) => {
        for (const { id, score } of changes) update.run(score, id);
      }),
    };
  },

  postgres(pool) {
    const rows = async (text: string, values: unknown[]) => (await pool.query(text, values)).rows;
    const lookUp = numbered(LOOK_UP), search = numbered(SEARCH), read = numbered(READ), update = numbered(UPDATE);
    const nested = numbered(nestedBy("json_agg", "json_build_object"));
    async function inTransaction(statements: [text: string, values: unknown[]][]): Promise<void> {
      const client = await pool.connect();
      try {
        await client.query("begin");
        for (const [text, values] of statements) await client.query(text, values);
        await client.query("commit");
      } finally {
        client.release();
      }
    }
    return {
      lookUp: async (id) => (await rows(lookUp, [id]))[0],
      search: ({ city, age, status }) => rows(search, [city, age, status]),
      list: (ids) => rows(listOf(ids.map((_, at) => `$${at + 1}`).join()), ids),
      read: (minAge) => rows(read, [minAge]),
      nested: (firstId) => rows(nested, [firstId]),
      insert: (people) =>
        inTransaction([...chunksOf(people)].map((chunk) => {
          const { sql, values } = byHand.insert(chunk);
          return [sql.replace("person", "newcomer"), values as unknown[]];
        })),
      update: (changes) => inTransaction(changes.map(({ id, score }) => [update, [score, id]])),
    };
  },

  mysql(pool) {
    const rows = async (text: string, values: (string | number)[]) =>
      (await pool.execute(text, values))[0] as unknown[];
    const nested = nestedBy("json_arrayagg", "json_object");
    return {
      lookUp: async (id) => (await rows(LOOK_UP, [id]))[0],
      search: ({ city, age, status }) => rows(SEARCH, [city, age, status]),
      list: async (ids) => (await pool.query(listOf("?"), [ids]))[0],
      read: (minAge) => rows(READ, [minAge]),
      nested: (firstId) => rows(nested, [firstId]),
      insert: (people) => pool.query(INSERT + "?", [people.map(Object.values)]),
      async update(changes) {
        const connection = await pool.getConnection();
        try {
          await connection.beginTransaction();
          for (const { id, score } of changes) await connection.execute(UPDATE, [score, id]);
          await connection.commit();
        } finally {
          connection.release();
        }
      },
    };
  },
};
