import Sqlite from "better-sqlite3";
import { byHand } from "../build/by_hand.ts";
import type { Person } from "../support/people.ts";
import { type Callers, chunksOf } from "./caller.ts";

/** The floor: each driver alone, with nothing checked. */
export const bare: Callers = {
  sqlite() {
    const db = new Sqlite(":memory:");
    // Each statement is prepared once, on first use, since the table is not there yet.
    let lookUp: Sqlite.Statement, read: Sqlite.Statement, insert: Sqlite.Statement;
    return {
      lookUp: (id) => (lookUp ??= db.prepare("select id, name, email from person where id = ?")).get(id),
      read: (minAge) => (read ??= db.prepare("select * from person where age >= ? order by id")).all(minAge),
      insert: db.transaction((people: Person[]) => {
        insert ??= db.prepare("insert into person (age, city, email, id, name, score) values (?, ?, ?, ?, ?, ?)");
        for (const { age, city, email, id, name, score } of people) {
          insert.run(age, city, email, id, name, score);
        }
      }),
      run: (text) => db.exec(text),
      close: () => db.close(),
    };
  },
  postgres(pool) {
    return {
      lookUp: async (id) => (await pool.query("select id, name, email from person where id = $1", [id])).rows[0],
      read: async (minAge) => (await pool.query("select * from person where age >= $1 order by id", [minAge])).rows,
      async insert(people) {
        const client = await pool.connect();
        try {
          await client.query("begin");
          for (const chunk of chunksOf(people)) {
            const { sql, values } = byHand.insert(chunk);
            await client.query(sql, values);
          }
          await client.query("commit");
        } finally {
          client.release();
        }
      },
      run: (text) => pool.query(text),
    };
  },
};
