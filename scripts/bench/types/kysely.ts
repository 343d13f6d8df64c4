import type { Spelling } from "./spelling.ts";

const TYPES = {
  integer: "number",
  text: "string",
  boolean: "boolean",
  timestamp: "Date",
};

/** The program in Kysely. */
export const kysely: Spelling = {
  head: `
    import type { Generated, Kysely } from "kysely";
    declare const db: Kysely<Tables>;`,

  schema(tables) {
    const interfaces = tables.map(([name, columns]) => {
      const fields = columns.map(([key, type, nullable]) => `${key}: ${TYPES[type]}${nullable ? " | null" : ""}`);
      return `interface ${name} { id: Generated<number>; ${fields.join("; ")} }`;
    });
    return `${interfaces.join("\n")}\ninterface Tables { ${tables.map(([name]) => `${name}: ${name}`).join("; ")} }`;
  },

  queries: {
    lookUp: (t) => `db.selectFrom("${t}").selectAll().where("id", "=", id).execute()`,
    search: (t) =>
      `(() => {
        let query = db.selectFrom("${t}").select(["id", "name", "note"]);
        if (form.name !== undefined) query = query.where("name", "like", form.name);
        if (form.least !== undefined) query = query.where("amount", ">=", form.least);
        if (form.active !== undefined) query = query.where("active", "=", form.active);
        return query.orderBy("created", "desc").limit(20).execute();
      })()`,
    join: (t, c) =>
      `db.selectFrom("${t}").leftJoin("${c}", "${c}.parent", "${t}.id")
        .select(["${t}.id", "${t}.name", "${c}.status"]).where("${t}.name", "=", name).execute()`,
    report: (t, c) =>
      `db.selectFrom("${t}").innerJoin("${c}", "${c}.parent", "${t}.id")
        .select(({ fn }) => ["${t}.status", fn.count<number>("${c}.id").as("total")])
        .groupBy("${t}.status").having((eb) => eb.fn.count("${c}.id"), ">", id).orderBy("${t}.status").execute()`,
    subquery: (t, c) =>
      `db.selectFrom("${t}").select(["id", "name"])
        .where("id", "in", db.selectFrom("${c}").select("parent").where("name", "=", name)).execute()`,
    insert: (t) =>
      `db.insertInto("${t}")
        .values({ parent: id, name, status: "new", amount: 1, active: true, created: new Date() })
        .returning("id").execute()`,
    update: (t) => `db.updateTable("${t}").set({ name, amount: 2, note: null }).where("id", "=", id).execute()`,
    delete: (t) => `db.deleteFrom("${t}").where("id", "=", id).execute()`,
  },
};
