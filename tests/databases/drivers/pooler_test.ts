/** PgBouncer in transaction mode, where each transaction may reach another session of the server. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { assertEquals } from "@std/assert";
import { isEqualTo, readCursor, select } from "../../../mod.ts";
import { add, CREATE_NOTE, failure, hold, ids, note } from "../support/notes.ts";
import { startProxy } from "../support/proxy.ts";
import { observe, until } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();
const PGBOUNCER = [...process.env.PATH.split(delimiter), "/usr/sbin"].map((folder) => join(folder, "pgbouncer")).find(
  existsSync,
);

const isListening = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(socket.destroy())).on("error", () => resolve(false));
  });

/** Starts one before the database at `address`, with two connections to it. */
async function startPooler(address) {
  const { hostname, port, pathname, username, password } = new URL(address);
  const unused = await startProxy(address), ownPort = +new URL(unused.address).port;
  await unused.close();
  const folder = mkdtempSync(join(tmpdir(), "dynamic-sql-pooler-")), settings = join(folder, "pgbouncer.ini");
  const login = `user=${username} ${password && `password=${decodeURIComponent(password)}`}`;
  writeFileSync(
    settings,
    [
      "[databases]",
      `${pathname.slice(1)} = host=${hostname} port=${port || 5432} ${login}`,
      "[pgbouncer]",
      "listen_addr = 127.0.0.1",
      `listen_port = ${ownPort}`,
      "unix_socket_dir =",
      "auth_type = any",
      "pool_mode = transaction",
      "default_pool_size = 2",
      "server_round_robin = 1",
    ].join("\n"),
  );
  // It refuses to run as root.
  const asOther = userInfo().uid === 0 ? ["-u", "nobody"] : [];
  if (asOther.length) chmodSync(folder, 0o755);
  const child = spawn(PGBOUNCER, [...asOther, settings], { stdio: "ignore" }), exited = once(child, "exit");
  await until(() => isListening(ownPort));
  async function stop() {
    child.kill("SIGKILL");
    await exited;
    rmSync(folder, { recursive: true });
  }
  return { address: unused.address, stop };
}

async function expectWorking(t, db) {
  const list = Array.from({ length: 40 }, (_, id) => id);
  await Promise.all(list.map(async (id) => {
    await (id % 2 ? add(db, id) : db.transaction((tx) => tx.transaction((inner) => add(inner, id))));
    assertEquals(await db.selectOne(select(note.id).from(note).where(note.id, isEqualTo(id))), { id });
  }));
  assertEquals((await Array.fromAsync(readCursor(db, select(note.id).from(note)))).length, list.length);

  const server = await observe(t), open = await hold(db, (tx) => add(tx, 100).then(() => server.idOf(tx)));
  await server.kill(open.value);
  assertEquals((await failure(open.finish((tx) => add(tx, 101)))).kind, "connection");
  assertEquals(await ids(t.db), list);
}

if (!PGBOUNCER && !process.env.CI) {
  test("PgBouncer in transaction mode", { skip: "pgbouncer is not installed" }, () => {});
} else {
  onEveryDriver("statements, transactions and cursors work through PgBouncer in transaction mode", async (t) => {
    if (!PGBOUNCER) throw new Error("Cannot test a pooler in CI: pgbouncer is not installed");
    await t.run(CREATE_NOTE);
    const pooler = await startPooler(t.address);
    // Bun names statements of its own accord, unless it is told not to.
    const settings = t.name.startsWith("Bun") ? { prepare: false } : {};
    const { db, close } = await t.connect({ at: pooler.address, poolSize: 6, settings });
    try {
      await expectWorking(t, db);
    } finally {
      await close();
      await pooler.stop();
    }
  }, ({ place, pooled }) => place === "postgres" && pooled);
}
