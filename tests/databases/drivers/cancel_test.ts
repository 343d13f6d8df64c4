import { Buffer } from "node:buffer";
import { Socket } from "node:net";
import { assertEquals, assertStrictEquals } from "@std/assert";
import { sql } from "../../../mod.ts";
import { failure } from "../support/notes.ts";
import { startProxy, throughProxy } from "../support/proxy.ts";
import { observe, until } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();

onEveryDriver(
  "mysql2 kills a statement only on the server that runs it",
  throughProxy(async (t) => {
    const server = await observe({ ...t, connect: t.connectDirectly }), { db } = await t.connect();
    const controller = new AbortController(), sleeping = failure(db.selectOne(server.sleep, controller));
    const id = await server.sleeper(), { host } = await server.db.selectOne(sql`select @@hostname as host`);

    // New connections seem to reach another server, as they may behind a balancer.
    let asked = 0;
    t.proxy.rewriteAnswers((bytes) => {
      const answer = bytes.toString("latin1");
      if (answer.includes(host + " ")) asked++;
      return Buffer.from(answer.replace(host + " ", "?".repeat(host.length) + " "), "latin1");
    });
    controller.abort();
    assertStrictEquals(await sleeping, controller.signal.reason);
    await until(() => asked > 1);
    assertEquals(await server.sleepers(), [id]);

    t.proxy.rewriteAnswers(undefined);
    await until(async () => !(await server.sleepers()).length);
  }),
  ({ name }) => name === "mysql2 connection",
);

onEveryDriver("pg cancels through the sockets that its stream option makes", async (t) => {
  const { hostname, port } = new URL(t.address), server = await observe(t);
  // Like a tunnel, they lead to the server whatever address pg is given.
  class Tunnel extends Socket {
    connect() {
      return super.connect(+port, hostname);
    }
  }
  const closed = await startProxy(t.address), at = closed.address;
  await closed.close();
  const { db } = await t.connect({ at, settings: { stream: () => new Tunnel() } });
  const controller = new AbortController(), sleeping = failure(db.selectOne(server.sleep, controller));
  await server.sleeper();
  controller.abort();
  await sleeping;
  await until(async () => !(await server.sleepers()).length);
}, ({ name }) => name === "pg pool");
