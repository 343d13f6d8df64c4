import { assert, assertEquals, assertGreater } from "@std/assert";
import { countFrom, insertInto, integer, isEqualTo, select, table, update } from "../../../mod.ts";
import { observe, onServer } from "../support/server.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEachDatabase, onEveryDriver } = databaseSuite();
const WORKERS = 20, ACCOUNTS = 10, OPENING = 1000;
const account = table("account", { id: integer().primaryKey(), balance: integer() });
const ledger = table("ledger", { id: integer().primaryKey() });

/** Transfer `n` is between any two accounts, and always the same two. */
function transferOf(n) {
  const from = n * 7 % ACCOUNTS;
  return { from, to: (from + 1 + n % (ACCOUNTS - 1)) % ACCOUNTS, amount: 1 + n % 13 };
}

/** It writes what it has read, so any update that is lost shows in the balances. */
async function transfer(tx, n) {
  const { from, to, amount } = transferOf(n);
  await tx.execute(insertInto(ledger).values({ id: n }));
  // In one order, since PostgreSQL takes a second to see a deadlock.
  for (const [id, change] of [[from, -amount], [to, amount]].sort(([a], [b]) => a - b)) {
    const { balance } = await tx.selectOne(select(account.balance).from(account).where(account.id, isEqualTo(id)));
    await tx.execute(update(account).set({ balance: balance + change }).where(account.id, isEqualTo(id)));
  }
}

async function transferAll(t, { transfers, killEvery }) {
  await t.run(
    "create table account (id integer primary key, balance integer)",
    "create table ledger (id integer primary key)",
  );
  const balances = Array.from({ length: ACCOUNTS }, (_, id) => ({ id, balance: OPENING }));
  await t.db.execute(insertInto(account).values(balances));
  // postgres.js would wait longer after each connection that it loses.
  const { db } = await t.connect({
    poolSize: 8,
    settings: t.name.startsWith("postgres.js") ? { backoff: () => 0 } : {},
  });
  const server = await observe(t);
  const spared = await server.idOf(t.db);
  let next = 0, attempts = 0, lost = 0;

  async function killOne(n) {
    const victims = (await server.list()).filter((id) => id !== spared);
    if (victims.length) await server.kill(victims[n % victims.length]);
  }

  async function complete(n, inDoubt = false) {
    try {
      await db.transaction((tx) => (attempts++, transfer(tx, n)), { isolation: "serializable", retries: 1000 });
    } catch (error) {
      // Only after a commit that may have happened can the ledger refuse a second try.
      if (inDoubt && error.kind === "unique") return;
      if (!killEvery || error.kind !== "connection") throw error;
      lost++;
      await complete(n, inDoubt || error.mayHaveCommitted);
    }
  }

  await Promise.all(Array.from({ length: WORKERS }, async () => {
    for (let n; (n = next++) < transfers;) {
      await Promise.all([complete(n), n % killEvery === 0 && killOne(n / killEvery)]);
    }
  }));

  for (let n = 0; n < transfers; n++) {
    const { from, to, amount } = transferOf(n);
    balances[from].balance -= amount;
    balances[to].balance += amount;
  }
  const found = await t.db.selectMany(select(account.allColumns()).from(account).orderBy(account.id));
  assertEquals(found.reduce((total, { balance }) => total + balance, 0), ACCOUNTS * OPENING);
  assertEquals([found, await t.db.count(countFrom(ledger))], [balances, transfers]);
  assertGreater(attempts, transfers + lost, "No transfer collided");
  assert(!killEvery || lost, "No transfer lost its connection");
}

onEachDatabase(
  "twenty workers' 2,000 serializable transfers keep the total",
  (t) => transferAll(t, { transfers: 2000 }),
  onServer,
);

onEveryDriver(
  "2,000 transfers keep the total while connections are killed",
  (t) => transferAll(t, { transfers: 2000, killEvery: 50 }),
  (target) => onServer(target) && target.pooled,
);
