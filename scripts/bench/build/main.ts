/** Builds and renders six statements in each library. Statements named as arguments are run alone. */
import { deepStrictEqual } from "node:assert";
import process from "node:process";
import { CITIES, listOf, personWith } from "../support/people.ts";
import { duration, heading, judge, printTable, times } from "../support/report.ts";
import { RUNTIME } from "../support/runtimes.ts";
import { geometricMean, type Lap, now, prepareRace } from "../support/timing.ts";
import { byHand } from "./by_hand.ts";
import type { Built, Contender, Form, Inputs } from "./contender.ts";
import { drizzle } from "./drizzle.ts";
import { dynamicSql } from "./dynamic_sql.ts";
import { knex } from "./knex.ts";
import { kysely } from "./kysely.ts";

type Name = keyof Inputs;

const CONTENDERS: Record<string, Contender> = {
  "Dynamic SQL": dynamicSql,
  Kysely: kysely,
  Drizzle: drizzle,
  Knex: knex,
  "By hand": byHand,
};

const TITLES: Record<Name, string> = {
  lookUp: "Key look-up",
  search: "Search, 32 forms",
  report: "Report",
  update: "Update",
  insert: "Insert of 100 rows",
  isIn: "`isIn` of 1,000",
};

const EVERYDAY: Name[] = ["lookUp", "search", "report", "update"];

const MEAN_LEAD = process.versions.bun ? 3 : 4;

/** The bits of `at` say which fields are filled in. */
function formWith(at: number): Form {
  return {
    name: at & 1 ? `Person ${at}%` : undefined,
    minAge: at & 2 ? 18 + at : undefined,
    maxAge: at & 4 ? 60 + at : undefined,
    cities: at & 8 ? CITIES.slice(at % 4, at % 4 + 3) : undefined,
    email: at & 16 ? personWith(at).email : undefined,
  };
}

/** Every lap goes through all of a statement's inputs a whole number of times. */
const INPUTS: { [N in Name]: Inputs[N][] } = {
  lookUp: listOf(32, (at) => 1000 + at),
  search: listOf(32, formWith),
  report: listOf(32, (at) => ({ status: at % 2 ? "paid" : "open", minCount: at })),
  update: listOf(32, personWith),
  insert: listOf(4, (at) => listOf(100, (row) => personWith(at * 100 + row))),
  isIn: listOf(4, (at) => listOf(1000, (item) => at + item * 7)),
};

const TURNS = EVERYDAY.length * 32;

const valuesOf = (built: Built): readonly unknown[] =>
  built.values ?? built.params ?? built.bindings ?? built.parameters as unknown[];

/** A statement without what is a matter of style: quotes, qualifiers, casts, punctuation and optional words. */
function essence(built: Built): { words: string[]; values: unknown[] } {
  const bare = built.sql.replaceAll('"', "").replace(/\b(person|purchase)\.|::\w+|\b(inner|as|asc)\b/g, "");
  return { words: bare.split(/[\s(),]+/).filter(Boolean), values: [...valuesOf(built)] };
}

function checkEquivalent<N extends Name>(name: N): void {
  const floor: Contender = byHand;
  for (const [label, contender] of Object.entries(CONTENDERS)) {
    for (const input of INPUTS[name]) {
      const expected = essence(floor[name](input));
      deepStrictEqual({ label, ...essence(contender[name](input)) }, { label, ...expected });
    }
  }
}

/** The everyday statements one after another, as a server would meet them. */
function inTurn({ lookUp, search, report, update }: Contender): Lap {
  const builds = [
    (at: number) => lookUp(INPUTS.lookUp[at]!),
    (at: number) => search(INPUTS.search[at]!),
    (at: number) => report(INPUTS.report[at]!),
    (at: number) => update(INPUTS.update[at]!),
  ];
  return lapOf((turn) => builds[turn % 4]!(turn >> 2), listOf(TURNS, (turn) => turn));
}

function lapOf<Input>(build: (input: Input) => Built, inputs: Input[]): Lap {
  return (calls) => {
    let seen = 0;
    const start = now();
    for (let call = 0; call < calls; call++) {
      const built = build(inputs[call % inputs.length]!), { sql } = built;
      // An engine puts off joining a string's pieces until a character is read.
      seen += sql.charCodeAt(sql.length >> 1) + valuesOf(built).length;
    }
    const took = now() - start;
    if (!seen) throw new Error("Cannot time a statement: it rendered nothing");
    return took;
  };
}

/** The fastest rival's time over ours. The last contender is no rival. */
const leadIn = (medians: number[]): number => Math.min(...medians.slice(1, -1)) / medians[0]!;

const all = Object.keys(TITLES) as Name[], named = all.filter((name) => process.argv.includes(name));
const races = new Map<Name, () => Promise<number[]>>();
// All are warmed up before any is timed, so that the engine cannot fit a library's code to one statement.
for (const name of all) {
  checkEquivalent(name);
  const laps = Object.values(CONTENDERS).map((contender) => lapOf<never>(contender[name], INPUTS[name] as never[]));
  const race = await prepareRace(laps, 300, INPUTS[name].length);
  if (!named.length || named.includes(name)) races.set(name, race);
}

const rows: string[][] = [], leads: number[] = [];
for (const [name, race] of races) {
  const medians = await race(), lead = leadIn(medians);
  rows.push([TITLES[name], ...medians.map(duration), times(lead)]);
  if (!EVERYDAY.includes(name) || leads.push(lead) < EVERYDAY.length) continue;
  const mean = geometricMean(leads);
  rows.push(["Geometric mean", ...medians.map(() => ""), times(mean)]);
  judge(`Building on ${RUNTIME} leads by about ${MEAN_LEAD}×`, mean >= MEAN_LEAD * 0.9);
}

if (!named.length) {
  const medians = await (await prepareRace(Object.values(CONTENDERS).map(inTurn), 400, TURNS))();
  rows.splice(EVERYDAY.length + 1, 0, ["The four in turn", ...medians.map(duration), times(leadIn(medians))]);
}

heading(`Build and render on ${RUNTIME}`);
printTable([["Statement", ...Object.keys(CONTENDERS), "Lead"], ...rows]);
