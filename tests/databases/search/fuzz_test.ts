import { assert, assertEquals, assertGreater } from "@std/assert";
import { InvalidValueError, LimitExceededError, search, select } from "../../../mod.ts";
import { film, films } from "../../search/films.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";
import { fillLibrary } from "./library.ts";

const { onEachDatabase } = databaseSuite();
const ids = select(film.id).from(film);

const NAMES = films.openApi().map(({ name }) => name).filter((name) => !name.includes("."));
const DOTTED_NAMES = films.openApi().map(({ name }) => name);
const PARTS = [
  ...NAMES,
  ...["actors", "awards", "none", "last", "not", "anyOf", "allOf", "in", "lt", "isNull", "go", "0", "999999999", ""],
  ...["__proto__", "constructor", "prototype", "toString", "length", "polluted"],
];
const TEXTS = [
  ...[
    "0",
    "-1",
    "40000",
    "2147483648",
    "9007199254740991",
    "9223372036854775807",
    "-9223372036854775809",
    "9".repeat(35),
  ],
  ...[
    "1.5",
    "1e308",
    "5e-324",
    "1e-30",
    "0x10",
    "1,5",
    `0.${"1".repeat(30)}`,
    "true",
    "off",
    "g",
    "title",
    "-price,length",
  ],
  ...[
    "0001-01-01",
    "9999-12-31",
    "2024-02-30",
    "0001-01-01T00:00Z",
    "9999-12-31T23:59:59.999999",
    "2024-03-01T10:00 02:00",
  ],
  ...[
    "",
    " ",
    "%",
    "_",
    "\\",
    "'",
    '"',
    "?",
    "$1",
    "[a",
    "*",
    "\0",
    "\ud800",
    "\uffff",
    "🌿",
    "İß",
    "é".repeat(1000),
    "a b c",
  ],
  "00000000-0000-0000-0000-00000000000A",
];
const SCALARS = [
  ...TEXTS,
  0,
  -0,
  7,
  0.1,
  1e300,
  NaN,
  2 ** 53,
  true,
  null,
  undefined,
  5n,
  new Date(0),
  new Date(NaN),
  [],
  {},
];

function randomJson(random, depth = 0) {
  if (depth > 0 && random.chance(depth / 4)) return random.pick(SCALARS);
  if (random.chance(0.2)) return random.list(0, 3, () => randomJson(random, depth + 1));
  return Object.fromEntries(random.list(0, 2, () => [random.pick(PARTS), randomJson(random, depth + 1)]));
}

/** Real names with awkward values, which is what gets as far as the database. */
function nearlyRight(random) {
  const nameOf = () =>
    random.text(["not.", "anyOf.1.", "allOf[7]."], 0, 1) + random.pick(random.pick([NAMES, DOTTED_NAMES]));
  const valueOf = () => random.chance(0.2) ? random.list(0, 2, () => random.pick(SCALARS)) : random.pick(SCALARS);
  return Object.fromEntries(random.list(1, 2, () => [nameOf(), valueOf()]));
}

const anyText = (random) => random.text([...PARTS, ...TEXTS, ..."..==&&[]+%{}:"], 0, 8);

function assertCallersFault(error) {
  if (error instanceof LimitExceededError) return;
  if (!(error instanceof InvalidValueError)) throw error;
  assertGreater(error.issues.length, 0);
  assert(error.issues.every(({ path, message }) => Array.isArray(path) && typeof message === "string"));
}

onEachDatabase("any input gives a request that runs, or one of the two errors", async (context) => {
  await fillLibrary(context);
  const prototypes = () => [Object, Array, String, Function, Map].map((type) => Reflect.ownKeys(type.prototype));
  const before = prototypes();
  const tried = new Set();

  await forEachSeed(4000, async (random) => {
    let request;
    try {
      request = films.parse(random.pick([randomJson, anyText, nearlyRight, nearlyRight])(random));
    } catch (error) {
      return assertCallersFault(error);
    }
    const { sql, values } = ids.whereWhenPresent(request.criterion).orderBy(...request.orderBy).render(
      context.strategy,
    );
    const meaning = [sql, values, request.size, request.page, request.after].join();
    if (tried.has(meaning)) return;
    tried.add(meaning);
    await search(context.db, ids, request, { facets: random.chance(0.1) }).catch((error) => {
      if (request.after === undefined) throw error;
      assertEquals(error.issues?.map((issue) => issue.path), [["after"]]);
    });
  });
  assertEquals(prototypes(), before);
  assertGreater(tried.size, 200);
});

onEachDatabase("the largest forms within the limits run", async (context) => {
  await fillLibrary(context);
  const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
  const forms = [
    { length: times(1000, Number) },
    { updated: times(1000, (at) => new Date(at * 1001)) },
    { updated: { notIn: times(100, (at) => `${1950 + at}-03-01`) } },
    { price: times(1000, (at) => `${at}.5`) },
    { allOf: times(100, (at) => ({ actors: { age: { ne: at } } })) },
    { anyOf: times(6, () => ({ q: "a ".repeat(16) })) },
    { not: { not: { actors: { none: { not: { awards: { none: { year: 1990 } } } } } } } },
    { size: 1, page: Number.MAX_SAFE_INTEGER },
  ];
  for (const form of forms) {
    const { rows, total } = await search(context.db, ids, films.parse(form));
    assertEquals(rows.length, form.page ? 0 : Math.min(total, 20));
  }
});
