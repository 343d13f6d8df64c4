import { assertEquals } from "@std/assert";
import { once } from "node:events";
import { connect } from "node:net";
import process from "node:process";
import { pipeline } from "node:stream";
import { test } from "node:test";
import { neonConfig, Pool } from "@neondatabase/serverless";
import { createWebSocketStream, WebSocketServer } from "ws";
import { database, pgDriver } from "../../mod.ts";
import { PLACES } from "../databases/support/places.ts";
import { REX, usePets } from "./programs/pets.ts";
import { unless } from "./support/needs.ts";

/** Does what Neon's proxy does: it carries each WebSocket's bytes to PostgreSQL and back. */
async function startBridge({ hostname, port }) {
  const bridge = new WebSocketServer({ host: "127.0.0.1", port: 0 }).on("connection", (socket) => {
    const client = createWebSocketStream(socket);
    pipeline(client, connect(port || 5432, hostname), client, () => {});
  });
  await once(bridge, "listening");
  return bridge;
}

test(
  "Neon's Pool gives exact rows, with transactions",
  unless(!process.env.PG_URL && "PG_URL is not set"),
  async () => {
    const place = await PLACES.postgres();
    const connectionString = await place.empty();
    const bridge = await startBridge(new URL(connectionString));
    neonConfig.wsProxy = () => `127.0.0.1:${bridge.address().port}`;
    neonConfig.useSecureWebSocket = false;
    neonConfig.pipelineConnect = false;
    const pool = new Pool({ connectionString });
    try {
      assertEquals(await usePets(database(pgDriver(pool))), { failure: "unique", rows: [REX], streamed: [REX] });
    } finally {
      await pool.end();
      bridge.close();
      await place.drop();
    }
  },
);
