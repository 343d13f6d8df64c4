/** Random criteria must select what a three-valued evaluator does. There `null` is unknown, and DROPPED no test. */
import { assert, assertEquals, assertRejects } from "@std/assert";
import * as lib from "../../../mod.ts";
import { forEachSeed } from "../../support/random.ts";
import { databaseSuite } from "../support/suite.ts";

const { onEachDatabase } = databaseSuite();

const sample = lib.table("sample", {
  id: lib.integer().primaryKey(),
  a: lib.integer().nullable(),
  b: lib.integer().nullable(),
  word: lib.text().nullable(),
});
const twin = sample.withAlias("twin");

const NUMBERS = [0, 1, 2], WORDS = ["", "Ab", "a%"];
const ROWS = [...NUMBERS, null]
  .flatMap((a) => [...NUMBERS, null].flatMap((b) => [...WORDS, null].map((word) => ({ a, b, word }))))
  .map((row, id) => ({ id, ...row }));

const DROPPED = undefined;
const absent = (value) => value === null || value === undefined;
const negation = (truth) => truth === null ? null : !truth;
const every = (truths) => truths.includes(false) ? false : truths.includes(null) ? null : true;
const some = (truths) => negation(every(truths.map(negation)));
const known = (test) => (x, y) => x === null || y === null ? null : test(x, y);
const negated = (test, negate = true) => test && negate ? (given) => negation(test(given)) : test;

/** The test of members `{ connector, test }`, in which AND binds before OR. */
function joined(members) {
  const terms = [];
  for (const { connector, test } of members.filter((member) => member.test !== DROPPED)) {
    if (connector === "or" || !terms.length) terms.push([]);
    terms.at(-1).push(test);
  }
  return terms.length ? (row) => some(terms.map((term) => every(term.map((test) => test(row))))) : DROPPED;
}

const COMPARISONS = {
  isEqualTo: known((x, y) => x === y),
  isNotEqualTo: known((x, y) => x !== y),
  isLessThan: known((x, y) => x < y),
  isLessThanOrEqualTo: known((x, y) => x <= y),
  isGreaterThan: known((x, y) => x > y),
  isGreaterThanOrEqualTo: known((x, y) => x >= y),
};
const { isEqualTo: equal, isLessThanOrEqualTo: atMost } = COMPARISONS;

const maybe = (random, values) => random.pick(random.chance(0.3) ? [null, undefined] : values);

/** Each gives a condition and its test of one cell. `Not` is "Not" or "". */
const ON_NUMBERS = [
  (random) => {
    const name = random.pick(Object.keys(COMPARISONS)), value = maybe(random, NUMBERS);
    const condition = random.chance() ? lib[name + "WhenPresent"](value) : lib[name](value).filter(lib.isPresent);
    return [condition, absent(value) ? DROPPED : (cell) => COMPARISONS[name](cell, value)];
  },
  (random) => {
    const value = maybe(random, NUMBERS), mapped = maybe(random, NUMBERS);
    const test = absent(value) || absent(mapped) ? DROPPED : (cell) => equal(cell, mapped);
    return [lib.isEqualToWhenPresent(value).map(() => mapped), test];
  },
  (random, Not) => {
    const low = maybe(random, NUMBERS), high = maybe(random, NUMBERS);
    const test = absent(low) || absent(high) ? DROPPED : (cell) => every([atMost(low, cell), atMost(cell, high)]);
    return [lib[`is${Not}BetweenWhenPresent`](low).and(high), negated(test, !!Not)];
  },
  (random, Not) => {
    const list = maybe(random, [random.list(0, 3, () => maybe(random, NUMBERS))]);
    const items = (list ?? []).filter((item) => !absent(item));
    const test = items.length ? (cell) => some(items.map((item) => equal(cell, item))) : DROPPED;
    return [lib[`is${Not}InWhenPresent`](list), negated(test, !!Not)];
  },
  (random, Not) => {
    const items = random.list(0, 3, () => random.pick([...NUMBERS, null]));
    return [lib[`is${Not}In`](items), negated((cell) => some(items.map((item) => equal(cell, item))), !!Not)];
  },
  (random, Not) => {
    const kept = random.chance(0.7);
    return [lib[`is${Not}Null`]().filter(() => kept), kept ? negated((cell) => cell === null, !!Not) : DROPPED];
  },
  (random, Not) => {
    const value = random.pick([...NUMBERS, null]);
    return [lib[`is${Not}DistinctFrom`](value), negated((cell) => cell !== value, !!Not)];
  },
];

const ON_WORDS = [
  (random, Not) => {
    const term = maybe(random, ["", "A", "B", "%", "_"]);
    const holds = known((cell) => cell.toUpperCase().includes(term));
    const condition = lib[`is${Not}LikeCaseInsensitiveWhenPresent`](term).map(lib.containing);
    return [condition, absent(term) ? DROPPED : negated(holds, !!Not)];
  },
  (random, Not) => {
    const word = maybe(random, ["", "aB", "A%"]), is = known((cell) => cell.toUpperCase() === word.toUpperCase());
    return [lib[`is${Not}InCaseInsensitiveWhenPresent`]([word]), absent(word) ? DROPPED : negated(is, !!Not)];
  },
];

/** The first arguments of a call such as `where`, and their test of a row. */
function head(random, depth) {
  if (depth && random.chance(0.6)) {
    const { made, test } = random.pick(CRITERIA)(random, depth - 1);
    return { args: [made], test };
  }
  const key = random.pick(["a", "b", "word"]);
  const [condition, test] = random.pick(key === "word" ? ON_WORDS : ON_NUMBERS)(random, random.pick(["", "Not"]));
  return { args: [sample[key], condition], test: test && ((row) => test(row[key])) };
}

function member(random, depth) {
  const connector = random.pick(["and", "or"]);
  return { connector, ...call(random, depth) };
}

const spread = (members) => members.map(({ connector, args }) => lib[connector](...args));

/** All the arguments of one call, and their test of a row. */
function call(random, depth) {
  const first = head(random, depth), more = random.list(0, depth && 2, () => member(random, depth - 1));
  return { args: [...first.args, ...spread(more)], test: joined([first, ...more]) };
}

const ofWholeCriteria = (maker, combine) => (random, depth) => {
  const calls = random.list(1, 3, () => call(random, depth));
  return { made: maker(...calls.map(({ args }) => lib.group(...args))), test: combine(calls.map(({ test }) => test)) };
};

const CRITERIA = [
  ofWholeCriteria(lib.allOf, (tests) => joined(tests.map((test) => ({ connector: "and", test })))),
  ofWholeCriteria(lib.anyOf, (tests) => joined(tests.map((test) => ({ connector: "or", test })))),
  ofWholeCriteria(lib.firstOf, (tests) => tests.find((test) => test !== DROPPED)),
  (random, depth) => {
    const { args, test } = call(random, depth);
    return { made: lib.not(...args), test: negated(test) };
  },
  (random, depth) => {
    const members = random.list(0, 3, () => member(random, depth));
    return { made: lib.group(...spread(members)), test: joined(members) };
  },
  (random, depth) => {
    const { args, test } = call(random, depth), negate = random.chance();
    const same = lib.select(twin.id).from(twin).where(twin.id, lib.isEqualTo(sample.id)).whereWhenPresent(...args);
    const found = (row) => test === DROPPED || test(row) === true;
    return { made: (negate ? lib.notExists : lib.exists)(same), test: negated(found, negate) };
  },
  (random) => {
    const value = random.pick(NUMBERS), test = (row) => some([equal(row.a, value), atMost(row.a, row.b)]);
    return { made: lib.sql`${sample.a} = ${value} or ${sample.a} <= ${sample.b}`, test };
  },
  (random) => {
    const examples = random.list(1, 2, () => random.pick(ROWS)).map(({ a, word }) => ({ a, word }));
    const matches = (row) => ([key, value]) => value === null ? row[key] === null : equal(row[key], value);
    const test = (row) => some(examples.map((example) => every(Object.entries(example).map(matches(row)))));
    return { made: lib.byExample(sample, ...examples), test };
  },
];

onEachDatabase("random criteria select the rows that three-valued logic does", async ({ db, run }) => {
  await run("create table sample (id integer primary key, a integer, b integer, word {text})");
  await db.execute(lib.insertInto(sample).values(ROWS));
  let cases = 0, telling = 0;

  await forEachSeed(400, async (random) => {
    const allowed = random.chance(0.2), tests = [];
    let refused = false;
    let query = lib.select(sample.id).from(sample).orderBy(sample.id)
      .configureStatement({ emptyList: "logical", nonRenderingWhereClauseAllowed: allowed });
    for (const opener of random.list(1, 2, () => random.pick(["where", "whereWhenPresent"]))) {
      const members = random.list(1, 3, () => member(random, random.integer(0, 3))), test = joined(members);
      members.forEach(({ connector, args }, i) => query = query[i ? connector : opener](...args));
      if (test !== DROPPED) tests.push(test);
      else refused ||= opener === "where" && !allowed;
    }
    if (refused) return assertRejects(() => db.selectMany(query), lib.NonRenderingWhereClauseError);

    const expected = ROWS.filter((row) => tests.every((test) => test(row) === true)).map(({ id }) => ({ id }));
    assertEquals(await db.selectMany(query), expected);
    cases++;
    if (expected.length % ROWS.length) telling++;
  });
  assert(cases < 100 || telling > cases / 2, "Most cases must select some rows and leave others");
});
