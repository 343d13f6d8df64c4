/** Watches and kills the connections to a test's own scratch database. */
import { sql } from "../../../mod.ts";

/** Chooses the drivers that talk to a server. */
export const onServer = ({ place }) => place === "postgres" || place === "mysql";

/** Asks again and again, until `check` gives something truthy. */
export async function until(check) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline;) {
    const found = await check();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  throw new Error(`Gave up waiting for ${check}`);
}

/** Opens one more connection, from which to see the others. It takes what a test's body is given. */
export async function observe({ connect, pick }) {
  const { db } = await connect({ poolSize: 1 });
  const others = pick({
    postgres: `select pid as id, state = 'active' and query like '%sleep(%' as asleep from pg_stat_activity
      where datname = current_database() and backend_type = 'client backend' and pid <> pg_backend_pid()`,
    mysql: `select id, info like '%sleep(%' as asleep from information_schema.processlist
      where db = database() and id <> connection_id()`,
  });
  const list = async (which = () => true) => (await db.selectMany(sql.raw(others))).filter(which).map(({ id }) => +id);
  const sleepers = () => list(({ asleep }) => asleep);

  return {
    db,
    list,
    sleepers,
    /** A statement that outlasts any test. */
    sleep: pick({ postgres: sql`select pg_sleep(${600})`, mysql: sql`select sleep(${600})` }),
    /** Waits for a connection to be running that statement, and gives its id. */
    sleeper: () => until(async () => (await sleepers())[0]),
    /** The id of the connection that `on` runs a statement on. */
    async idOf(on) {
      const own = pick({ postgres: "pg_backend_pid()", mysql: "connection_id()" });
      return +(await on.selectOne(sql.raw(`select ${own} as id`))).id;
    },
    /** Kills a connection, and waits until the server has let it go. */
    async kill(id) {
      const text = pick({ postgres: `select pg_terminate_backend(${id})`, mysql: `kill connection ${id}` });
      // MySQL refuses to kill one that has already gone.
      await db.execute(sql.raw(text)).catch((error) => error.cause?.errno === 1094 || Promise.reject(error));
      await until(async () => !(await list()).includes(id));
    },
  };
}
