/** Shows that large statements cost in proportion to their size, and that deep ones are refused. It needs `gc`. */
import { ok, strictEqual, throws } from "node:assert";
import { getHeapStatistics } from "node:v8";
import {
  insertInto,
  isEqualTo,
  isIn,
  LimitExceededError,
  not,
  postgresStrategy,
  type Rendered,
  select,
  type Strategy,
  withConfiguration,
} from "../../../mod.ts";
import { person } from "../build/dynamic_sql.ts";
import { listOf, type Person, personWith } from "../support/people.ts";
import { duration, heading, judge, megabytes, note, printTable, times, whole } from "../support/report.ts";
import { checkHeapLimit } from "../support/runtimes.ts";
import { interleave, median, now, QUICK } from "../support/timing.ts";

type Build = (ids: number[], people: Person[]) => { render(strategy: Strategy): Rendered };

const { gc } = globalThis as unknown as { gc(): void };
const SMALL = QUICK ? 2000 : 20_000, LARGE = SMALL * 10, DEPTH = 100_000, ROUNDS = 5;
const UNLIMITED = withConfiguration(postgresStrategy, { maxParameters: 10_000_000 });

const SHAPES: [name: string, valuesEach: number, build: Build][] = [
  ["List items", 1, (ids) => select(person.id).from(person).where(person.id, isIn(ids))],
  ["Inserted rows", 6, (_, people) => insertInto(person).values(people)],
  ["Chained `or()` calls", 1, (ids) => {
    let query = select(person.id).from(person).where(person.id, isEqualTo(ids[0]!));
    for (let at = 1; at < ids.length; at++) {
      query = query.or(person.id, isEqualTo(ids[at]!));
    }
    return query;
  }],
];

function liveBytes(): number {
  gc();
  return getHeapStatistics().used_heap_size;
}

/**
 * Gives the time and the live heap of one statement of `size`. It makes as many as add up to the large size and holds
 * them all, so that the collector has the same work at both sizes.
 */
function sampler(build: Build, valuesEach: number, size: number): () => { ms: number; bytes: number } {
  const inputs = listOf(LARGE / size, (turn) => {
    const ids = listOf(size, (at) => turn + at);
    return { ids, people: valuesEach > 1 ? ids.map(personWith) : [] };
  });
  return () => {
    const before = liveBytes(), start = now();
    const held = inputs.map(({ ids, people }) => {
      const statement = build(ids, people), rendered = statement.render(UNLIMITED);
      ok(rendered.sql.charCodeAt(rendered.sql.length >> 1));
      return { statement, rendered };
    });
    const ms = now() - start, bytes = liveBytes() - before;
    for (const { rendered } of held) {
      strictEqual(rendered.values.length, size * valuesEach);
    }
    return { ms: ms / held.length, bytes: bytes / held.length };
  };
}

function refuseNesting(): number {
  const start = now();
  throws(() => {
    let criterion = not(person.id, isEqualTo(1));
    for (let depth = 1; depth < DEPTH; depth++) criterion = not(criterion);
    select(person.id).from(person).where(criterion).render(postgresStrategy);
  }, LimitExceededError);
  return now() - start;
}

checkHeapLimit(512);
const refusedIn = refuseNesting(), rows: string[][] = [];
for (const [name, valuesEach, build] of SHAPES) {
  const samplers = [SMALL, LARGE].map((size) => sampler(build, valuesEach, size));
  await interleave(samplers, 1);
  const samples = await interleave(samplers, ROUNDS);
  for (const [label, key, write] of [["time", "ms", duration], ["memory", "bytes", megabytes]] as const) {
    const [small = NaN, large = NaN] = samples.map((each) => median(each.map((sample) => sample[key])));
    rows.push([`${name}: ${label}`, write(small), write(large), times(large / small)]);
    judge(`${name}: ten times the size takes at most 15× the ${label}`, large / small <= 15);
  }
}

heading("Growth under a 512 MB heap");
printTable([["Measure", whole(SMALL), whole(LARGE), "Growth (linear is 10×)"], ...rows]);
note(`${whole(DEPTH)} nested \`not()\` calls end in a \`LimitExceededError\` after ${duration(refusedIn)}.`);
judge("Deep nesting is refused within a second", refusedIn <= 1000);
