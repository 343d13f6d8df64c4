/** Errors in the words of clients and servers that the tests do not run, as a user's own driver would throw them. */
import { test } from "node:test";
import { assertEquals, assertNotMatch, assertStringIncludes } from "@std/assert";
import { database, insertInto, select, table, text } from "../../../mod.ts";
import { failure } from "../support/notes.ts";

const member = table("member", { email: text() });

function failWith(dialect, message, fields) {
  const query = () => Promise.reject(Object.assign(new Error(message), fields));
  return failure(
    database({ dialect, connect: () => ({ query }) }).execute(insertInto(member).values({ email: "xyz" })),
  );
}

test("SQLite's messages are understood behind a client's prefix, and not inside a value", async () => {
  const cases = [
    ["D1_ERROR: UNIQUE constraint failed: member.email: SQLITE_CONSTRAINT", "unique"],
    ["D1_ERROR: CHECK constraint failed: born: SQLITE_CONSTRAINT (extended: SQLITE_CONSTRAINT_CHECK)", "check", "born"],
    ["SQLITE_CONSTRAINT: SQLite error: NOT NULL constraint failed: member.email", "notNull"],
    ["SQLITE_BUSY: database is locked", "serialization"],
    ["JSON path error near 'UNIQUE constraint failed'", "other"],
  ];
  for (const [message, kind, constraint] of cases) {
    const error = await failWith("sqlite", message);
    assertEquals([error.kind, error.constraint], [kind, constraint]);
  }
});

test("the values with which the mariadb connector ends a message stay out of ours", async () => {
  const ending = "\nsql: insert into `member` (`email`) values (?) - parameters:['xyz']";
  const unknown = await failWith("mysql", "(conn:7, no: 1054, SQLState: 42S22) Unknown column 'email'" + ending, {
    errno: 1054,
  });
  assertStringIncludes(unknown.message, "Unknown column");
  const duplicate = await failWith("mysql", "Duplicate entry 'xyz' for key 'one_email'" + ending, { errno: 1062 });
  assertEquals(duplicate.constraint, "one_email");
  assertNotMatch(unknown.message + duplicate.message, /xyz/);
});

test("a key is named without the table that Oracle MySQL 8 puts first", async () => {
  for (
    const [name, constraint] of [["member.PRIMARY", "PRIMARY"], ["member.by.email", "by.email"], [
      "by.email",
      "by.email",
    ]]
  ) {
    assertEquals(
      (await failWith("mysql", `Duplicate entry 'xyz' for key '${name}'`, { errno: 1062 })).constraint,
      constraint,
    );
  }
});

test("08P01 is a lost connection from a pooler, and a bad statement from the server", async () => {
  const pooler = await failWith("postgres", "server conn crashed?", { code: "08P01", severity: "FATAL" });
  const server = await failWith("postgres", "bind message", {
    code: "08P01",
    severity: "ERROR",
    routine: "exec_bind_message",
  });
  assertEquals([pooler.kind, pooler.mayHaveCommitted, server.kind, server.mayHaveCommitted], [
    "connection",
    true,
    "other",
    false,
  ]);
});

test("a driver's own batch may have committed when its answer is lost, unless it only reads", async () => {
  const batch = () => Promise.reject(new Error("D1_ERROR: Network connection lost."));
  const db = database({ dialect: "sqlite", connect: () => ({}), batch }), read = select(member.email).from(member);
  const reading = await failure(db.batch([read, read]));
  const writing = await failure(db.batch([read, insertInto(member).values({ email: "xyz" })]));
  assertEquals([reading.kind, reading.mayHaveCommitted, writing.mayHaveCommitted], ["connection", false, true]);
});

test("the overflow that stands for an aggregate cut short is explained", async () => {
  const error = await failWith("mysql", "BIGINT value is out of range in 'xyz > @@group_concat_max_len'", {
    errno: 1690,
  });
  assertStringIncludes(error.message, "max_allowed_packet");
  assertNotMatch(error.message, /xyz/);
});
