/** Any text comes back as it was or is refused, and never changes the statement's structure. */
import { assertEquals, assertRejects } from "@std/assert";
import {
  byExample,
  containing,
  cte,
  deleteFrom,
  DynamicSqlError,
  endingWith,
  insertInto,
  integer,
  isEqualTo,
  isLike,
  isLikeCaseInsensitive,
  QueryError,
  select,
  sortColumn,
  sql,
  startingWith,
  stringConstant,
  table,
  text,
  update,
  upper,
} from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEveryDriver } = databaseSuite();

const WHOLE = ["__proto__", "constructor", "toString", "hasOwnProperty", "then", "length", "null", "select", "0", ""];

// No two differ only in case, so that LIKE finds the same under every database's case rule.
const PIECES = [
  ..."'\"`\\%_?$;:.,()[]{}*#@!= \t\n\r\x1aax1éß中\u2019\u02bc\u00a0\ufeff😀",
  ...[
    "''",
    "\\'",
    "\\\\",
    "--",
    "/*",
    "*/",
    "$1",
    "$$",
    "$&",
    ":p1",
    "#{p1}",
    "${x}",
    "' or 1 = 1 -- ",
    "x".repeat(40),
  ],
];

function anyText(random) {
  if (random.chance(0.15)) return random.pick(WHOLE);
  return random.text(random.chance(0.1) ? [...PIECES, "\0", "\0", "\ud800", "\udc00"] : PIECES, 1, 6);
}

/** The names and the values of each dialect, as its database reads them. */
const TOKENS = {
  postgres: /("(?:[^"]|"")*")|E'(?:[^'\\]|\\[^]|'')*'|'(?:[^']|'')*'|\$\d+/g,
  mysql: /(`(?:[^`]|``)*`)|(?:_utf8mb4 x)?'(?:[^'\\]|\\[^]|'')*'|\?/g,
  sqlite: /("(?:[^"]|"")*"|`(?:[^`]|``)*`)|'(?:[^']|'')*'|\?/g,
};

/**
 * Whether `make(text)` renders. If it does, its structure must be that of a harmless word's. It may be refused only if
 * no database could hold the text.
 */
function renders({ dialect, strategy }, make, text, isName = false) {
  const structure = (given) => make(given).render(strategy).sql.replace(TOKENS[dialect], (_, name) => name ? "N" : "V");
  // On MySQL a column with a name like __proto__ also gets an alias, since mysql2 refuses to read it otherwise.
  const harmless = structure(text === "__proto__" ? "__word__" : "word");
  try {
    assertEquals(structure(text), harmless);
    return true;
  } catch (error) {
    const unfit = text.includes("\0") || !text.isWellFormed() || isName && !text;
    if (unfit && error instanceof DynamicSqlError) return false;
    throw error;
  }
}

const note = table("note", { id: integer().primaryKey(), body: text() });
const NOTES = "create table note (id integer primary key, body {text})";
const notes = select(note.allColumns()).from(note).orderBy(note.id);

// The column holds 200 characters.
const anyBody = (random) => anyText(random).replace(/x{80,}/g, "x");

onEveryDriver("any text is stored and found, as a value and as a string constant", async (context) => {
  const { db, run } = context;
  await run(NOTES);
  await forEachSeed(40, async (random, id) => {
    const body = anyBody(random), [written, sought] = random.shuffle([(given) => given, stringConstant]);
    const store = (given) => insertInto(note).values({ body: written(given), id });
    const find = (given) => notes.where(note.body, isEqualTo(sought(given))).and(note.id, isEqualTo(id));
    if (!renders(context, store, body)) return;
    await db.execute(store(body));
    const query = renders(context, find, body) ? find(body) : notes.where(note.id, isEqualTo(id));
    assertEquals(await db.selectMany(query), [{ id, body }]);
  });
});

const MATCHERS = [[containing, "includes"], [startingWith, "startsWith"], [endingWith, "endsWith"]];

onEveryDriver("any LIKE term is taken literally", async (context) => {
  const { db, run } = context;
  await run(NOTES);
  await forEachSeed(30, async (random) => {
    const term = anyBody(random).toLowerCase(), [pattern, matches] = random.pick(MATCHERS);
    const like = random.pick([isLike, isLikeCaseInsensitive]);
    const find = (given) => notes.where(note.body, like(given).map(pattern));
    // On SQLite, letters outside ASCII and a great length each have SQL of their own. The rows test those.
    const shortAscii = term.replace(/(?!\p{ASCII})\p{L}/gu, "e").slice(0, 10).toWellFormed();
    if (context.dialect === "sqlite" && term.isWellFormed() && !term.includes("\0")) renders(context, find, shortAscii);
    else if (!renders(context, find, term)) return;
    // Beside the term itself stands what it would match if its wildcards or its backslashes had their meaning.
    const near = [term.replace(/[%_]/g, "z"), term.replace(/\\(.)/gs, "$1"), `z${term}`, `${term}z`, "other"];
    const rows = [term, ...near].map((body, id) => ({ id, body }));
    await db.execute(deleteFrom(note));
    await db.execute(insertInto(note).values(rows));
    assertEquals(await db.selectMany(find(term)), rows.filter(({ body }) => body[matches](term)));
  });
});

onEveryDriver("any alias is the key of its row, also through a derived table and a cte", async (context) => {
  const { db, run } = context;
  await run(NOTES, "insert into note values (1, 'first'), (2, 'second')");
  async function check(alias, wrap) {
    const make = (given) => {
      const source = note.withAlias(given), inner = wrap(given, select(source.body.as(given)).from(source));
      return select(inner[given].as(given)).from(inner).where(inner[given], isEqualTo("first")).orderBy(
        sortColumn(given),
      );
    };
    if (renders(context, make, alias, true)) assertEquals(await db.selectMany(make(alias)), [{ [alias]: "first" }]);
  }
  const wraps = [cte, (name, query) => query.as(name)];
  for (const wrap of wraps) for (const alias of ["__proto__", "constructor"]) await check(alias, wrap);
  await forEachSeed(40, (random) => check(anyText(random), random.pick(wraps)));
});

onEveryDriver("any name of a table or a column, and any key, works in all four statements", async (context) => {
  const { db, dialect } = context, mark = dialect === "mysql" ? "`" : '"';
  const quoted = (name) => mark + name.split(mark).join(mark + mark) + mark;

  async function check(name) {
    const statements = (given) => {
      const odd = table({ name: given }, { [given]: text() });
      return [
        insertInto(odd).values([{ [given]: "a" }, { [given]: "b" }]),
        update(odd).set({ [given]: upper(odd[given]) }).orderBy(odd[given]).limit(1),
        deleteFrom(odd).where(byExample(odd, { [given]: "b" })),
        select(odd.allColumns()).from(odd),
      ];
    };
    if (![0, 1, 2, 3].every((i) => renders(context, (given) => statements(given)[i], name, true))) return;
    const writes = statements(name), query = writes.pop();
    try {
      await db.execute(sql.raw(`create table ${quoted(name)} (${quoted(name)} varchar(9))`));
    } catch (error) {
      // MySQL itself has no name that is long, ends in white space or holds a character beyond U+FFFF.
      if (dialect !== "mysql" || !/.{65}|\s$|[^\0-\uffff]/su.test(name)) throw error;
      return assertRejects(() => db.selectMany(query), QueryError);
    }
    for (const write of writes) await db.execute(write);
    assertEquals(await db.selectMany(query), [{ [name]: "A" }]);
    await db.execute(sql.raw(`drop table ${quoted(name)}`));
  }

  for (const name of ["__proto__", "constructor", "'\"`\\?$1;--"]) await check(name);
  await forEachSeed(12, (random) => check(anyText(random)));
});
