import type { Spelling } from "./spelling.ts";

/** The program in this library. */
export const dynamicSql: Spelling = {
  head: `
    import {
      boolean, count, type Database, deleteFrom, insertInto, integer, isEqualTo, isEqualToWhenPresent, isGreaterThan,
      isGreaterThanOrEqualToWhenPresent, isIn, isLikeWhenPresent, select, table, text, timestamp, update,
    } from "@dynamic-sql/core";
    declare const db: Database;`,

  schema: (tables) =>
    tables.map(([name, columns]) => {
      const fields = columns.map(([key, type, nullable]) => `${key}: ${type}()${nullable ? ".nullable()" : ""}`);
      return `const ${name} = table("${name}", { id: integer().primaryKey().generated(), ${fields.join(", ")} });`;
    }).join("\n"),

  queries: {
    lookUp: (t) => `db.selectMany(select(${t}.allColumns()).from(${t}).where(${t}.id, isEqualTo(id)))`,
    search: (t) =>
      `db.selectMany(select(${t}.id, ${t}.name, ${t}.note).from(${t})
        .whereWhenPresent(${t}.name, isLikeWhenPresent(form.name))
        .and(${t}.amount, isGreaterThanOrEqualToWhenPresent(form.least))
        .and(${t}.active, isEqualToWhenPresent(form.active))
        .orderBy(${t}.created.descending()).limit(20))`,
    join: (t, c) =>
      `db.selectMany(select(${t}.id, ${t}.name, ${c}.status).from(${t})
        .leftJoin(${c}).on(${c}.parent, isEqualTo(${t}.id)).where(${t}.name, isEqualTo(name)))`,
    report: (t, c) =>
      `db.selectMany(select(${t}.status, count(${c}.id).as("total")).from(${t})
        .join(${c}).on(${c}.parent, isEqualTo(${t}.id))
        .groupBy(${t}.status).having(count(${c}.id), isGreaterThan(id)).orderBy(${t}.status))`,
    subquery: (t, c) =>
      `db.selectMany(select(${t}.id, ${t}.name).from(${t})
        .where(${t}.id, isIn(select(${c}.parent).from(${c}).where(${c}.name, isEqualTo(name)))))`,
    insert: (t) =>
      `db.execute(insertInto(${t})
        .values({ parent: id, name, status: "new", amount: 1, active: true, created: new Date() })
        .returning(${t}.id)).then((result) => result.rows)`,
    update: (t) => `db.execute(update(${t}).set({ name, amount: 2, note: null }).where(${t}.id, isEqualTo(id)))`,
    delete: (t) => `db.execute(deleteFrom(${t}).where(${t}.id, isEqualTo(id)))`,
  },
};
