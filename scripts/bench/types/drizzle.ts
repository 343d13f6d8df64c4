import type { Spelling } from "./spelling.ts";

/** The program in Drizzle. */
export const drizzle: Spelling = {
  head: `
    import { and, count, desc, eq, gt, gte, inArray, like } from "drizzle-orm";
    import { boolean, integer, type PgDatabase, type PgQueryResultHKT, pgTable, serial, text, timestamp }
      from "drizzle-orm/pg-core";
    declare const db: PgDatabase<PgQueryResultHKT>;`,

  schema: (tables) =>
    tables.map(([name, columns]) => {
      const fields = columns.map(([key, type, nullable]) => `${key}: ${type}()${nullable ? "" : ".notNull()"}`);
      return `const ${name} = pgTable("${name}", { id: serial().primaryKey(), ${fields.join(", ")} });`;
    }).join("\n"),

  queries: {
    lookUp: (t) => `db.select().from(${t}).where(eq(${t}.id, id))`,
    search: (t) =>
      `db.select({ id: ${t}.id, name: ${t}.name, note: ${t}.note }).from(${t})
        .where(and(
          form.name !== undefined ? like(${t}.name, form.name) : undefined,
          form.least !== undefined ? gte(${t}.amount, form.least) : undefined,
          form.active !== undefined ? eq(${t}.active, form.active) : undefined,
        ))
        .orderBy(desc(${t}.created)).limit(20)`,
    join: (t, c) =>
      `db.select({ id: ${t}.id, name: ${t}.name, status: ${c}.status }).from(${t})
        .leftJoin(${c}, eq(${c}.parent, ${t}.id)).where(eq(${t}.name, name))`,
    report: (t, c) =>
      `db.select({ status: ${t}.status, total: count(${c}.id) }).from(${t})
        .innerJoin(${c}, eq(${c}.parent, ${t}.id))
        .groupBy(${t}.status).having(gt(count(${c}.id), id)).orderBy(${t}.status)`,
    subquery: (t, c) =>
      `db.select({ id: ${t}.id, name: ${t}.name }).from(${t})
        .where(inArray(${t}.id, db.select({ parent: ${c}.parent }).from(${c}).where(eq(${c}.name, name))))`,
    insert: (t) =>
      `db.insert(${t})
        .values({ parent: id, name, status: "new", amount: 1, active: true, created: new Date() })
        .returning({ id: ${t}.id })`,
    update: (t) => `db.update(${t}).set({ name, amount: 2, note: null }).where(eq(${t}.id, id))`,
    delete: (t) => `db.delete(${t}).where(eq(${t}.id, id))`,
  },
};
