import {
  boolean,
  hasAll,
  hasAny,
  hasKey,
  integer,
  json,
  jsonGet,
  jsonRemove,
  jsonSet,
  jsonValue,
  not,
  real,
  table,
  text,
  whether,
} from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";
import { farFromUtc, stored } from "./functions.ts";

const { onEachDatabase } = databaseSuite();

const note = table("note", { id: integer(), body: json().nullable() });

const KEYS = [
  "a",
  "A",
  "a ",
  "a.b",
  "it's",
  '"',
  // Not a lone backslash: once V8's JSON.parse has seen that key, it may take the key `"` for it.
  "x\\",
  "",
  "0",
  "-1",
  "*",
  "$",
  "[0]",
  "é",
  "😀",
  "?",
  "\n",
  "{,}",
  "NULL",
];
const SCALARS = [
  null,
  true,
  false,
  0,
  1,
  -7,
  1.5,
  1e-7,
  2 ** 53 - 1,
  "",
  "1",
  "true",
  "null",
  "a",
  "A",
  "a ",
  '"é\\😀',
];

function someJson(random, keys, depth) {
  const shape = depth ? random.pick(["object", "object", "array", "scalar"]) : "scalar";
  if (shape === "scalar") return random.pick(SCALARS);
  const values = random.list(0, 3, () => someJson(random, keys, depth - 1));
  return shape === "array" ? values : Object.fromEntries(values.map((value) => [random.pick(keys), value]));
}

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const takes = (parent, step) => typeof step === "number" ? Array.isArray(parent) : isObject(parent);
const at = (value, path) => path.reduce((parent, step) => takes(parent, step) ? parent[step] : undefined, value);

/** A copy of `body` in which `change` has been given the parent of `path`, if there is one. */
function changed(body, path, change) {
  const copy = structuredClone(body), parent = at(copy, path.slice(0, -1)), step = path.at(-1);
  if (takes(parent, step)) change(parent, step);
  return copy;
}

const withValue = (body, path, value) =>
  changed(
    body,
    path,
    (parent, step) => parent[typeof step === "number" ? Math.min(step, parent.length) : step] = value,
  );

const without = (body, path) =>
  changed(body, path, (parent, step) => typeof step === "number" ? parent.splice(step, 1) : delete parent[step]);

onEachDatabase("the JSON functions agree with TypeScript", async (context) => {
  const db = await farFromUtc(context);
  await forEachSeed(KEYS.length, async (random, seed) => {
    await context.run("drop table if exists note", "create table note (id integer, body {json})");
    const keys = [KEYS[seed % KEYS.length], random.pick(KEYS)];
    const check = await stored(db, note, random.list(20, 20, () => ({ body: someJson(random, keys, 3) })));
    const somePath = (least) => random.list(least, 3, () => random.pick([...keys, ...keys, 0, 1, 4]));

    for (const path of [[keys[0]], [0], somePath(0), somePath(1), somePath(2)]) {
      const shown = JSON.stringify(path);
      await check(jsonGet(note.body, path), ({ body }) => at(body, path) ?? null, shown);
      for (const [type, maker] of [["string", text()], ["number", real()], ["boolean", boolean()]]) {
        // deno-lint-ignore valid-typeof
        const scalar = ({ body }) => typeof at(body, path) === type ? at(body, path) : null;
        await check(jsonValue(note.body, path, maker), scalar, `${shown} ${type}`);
      }
      if (!path.length) continue;
      const value = someJson(random, keys, 1), later = somePath(1);
      const set = jsonSet(note.body, path, value), both = `${shown} ${JSON.stringify([value, later])}`;
      await check(set, ({ body }) => withValue(body, path, value), both);
      await check(jsonRemove(note.body, path), ({ body }) => without(body, path), shown);
      await check(jsonRemove(set, later), ({ body }) => without(withValue(body, path, value), later), both);
    }

    const checkBothWays = async (condition, holds) => {
      const shown = `${condition.operator} ${JSON.stringify(condition.values)}`;
      await check(whether(note.body, condition), ({ body }) => body !== null && holds(body), shown);
      await check(whether(not(note.body, condition)), ({ body }) => body !== null && !holds(body), "not " + shown);
    };
    await checkBothWays(hasKey(keys[0]), (body) => isObject(body) && Object.hasOwn(body, keys[0]));
    const items = random.list(1, 3, () => random.pick(SCALARS.slice(1)));
    await checkBothWays(hasAll(items), (body) => Array.isArray(body) && items.every((item) => body.includes(item)));
    await checkBothWays(hasAny(items), (body) => Array.isArray(body) && items.some((item) => body.includes(item)));
  });
});
