/** The command line of `generate`. */
import type { GenerateOptions } from "../../mod.ts";
import { Refusal } from "./messages.ts";

/** What `--help` prints. */
export const HELP = `Writes the tables and views of a live database as TypeScript.

Usage: npx --no-install dynamic-sql generate [database] [options]
       bun run --bun dynamic-sql generate [database] [options]
       deno run -A <clone or URL>/scripts/dynamic-sql.js generate [database] [options]

The database is one of these. The default is the variable DATABASE_URL.
  postgres://user@host:5432/name
  mysql://user@host:3306/name       also for MariaDB, and as mysql2://
  libsql://host?authToken=token
  path/to/file.db                   SQLite, which is only read

Options:
  --out <file>            Write to this file, not to standard output
  --check                 Write nothing, and say whether --out is up to date
  --import-from <module>  Import from this module, not from @dynamic-sql/core
  --schema <name>         Read only this schema; repeat it for several
  --tables <a,b>          Declare only these tables
  --exclude <a,b>         Leave these tables out
  --types <from=maker,…>  Declare a database type or a table.column with this
                          maker, as in bigint=integer,post.sent_at=text
  -h, --help              Show this text

Exit code: 0 when done, 1 when --check finds the file out of date, 2 on an error.

Package managers and Deno echo the arguments of a script or a task, so put a URL
that holds a password in DATABASE_URL.`;

/** What a command line asks for. */
export interface Request {
  readonly address: string;
  readonly out: string | undefined;
  readonly check: boolean;
  readonly options: GenerateOptions;
}

const SINGLE_OPTIONS = ["--out", "--import-from"];

/** The options that may repeat, and what each one's value is. */
const REPEATED_OPTIONS = new Map([
  ["--schema", "schema"],
  ["--tables", "table"],
  ["--exclude", "table"],
  ["--types", "type"],
]);

/** `--schema` is singular, so people write the others so too. */
const SYNONYMS = new Map([["--table", "--tables"], ["--type", "--types"]]);

function misuse(what: string): Refusal {
  return new Refusal(`Cannot ${what}: see --help`);
}

/** Sorts the arguments into the values of each option, and those that follow none. */
function sortArguments(args: readonly string[]): { values: Map<string, string[]>; addresses: string[] } {
  const values = new Map<string, string[]>();
  const addresses: string[] = [];
  const rest = args.filter((arg) => arg !== "--");
  for (let arg; (arg = rest.shift()) !== undefined;) {
    if (arg === "--check") continue;
    // Only an option's name is ever repeated: what follows it, as in -psecret, may be a password.
    const [, typed, attached] = /^(--[\w-]*|-.)(?:=(.*))?/s.exec(arg) ?? [];
    if (!typed) {
      addresses.push(arg);
      continue;
    }
    const option = SYNONYMS.get(typed) ?? typed, noun = REPEATED_OPTIONS.get(option);
    if (!noun && !SINGLE_OPTIONS.includes(option)) {
      throw misuse(`use the option ${typed}${option === "--check" ? " with a value" : ""}`);
    }
    const value = attached ?? rest.shift();
    if (!value || attached === undefined && value.startsWith("--")) throw misuse(`use ${typed} without a value`);
    if (noun && value.includes("://")) throw misuse(`use a URL as a ${noun}`);
    if (!noun && values.has(option)) throw misuse(`use ${typed} twice`);
    values.set(option, [...values.get(option) ?? [], value]);
  }
  return { values, addresses };
}

/** The items of comma-separated lists. A comma in parentheses, as in `numeric(10,2)`, separates nothing. */
function itemsOf(lists: readonly string[] | undefined): string[] | undefined {
  return lists?.flatMap((list) => list.split(/,(?![^(]*\))/)).map((item) => item.trim()).filter(Boolean);
}

function typesOf(items: readonly string[]): Record<string, string> {
  const types = new Map<string, string>();
  for (const item of items) {
    const [, from, maker] = /^(.+?)\s*=\s*(\w+)$/s.exec(item) ?? [];
    if (!from || !maker) throw misuse("use --types without a name, = and a maker, as in bigint=integer");
    if (types.has(from) && types.get(from) !== maker) throw misuse(`give "${from}" two makers in --types`);
    types.set(from, maker);
  }
  return Object.fromEntries(types);
}

/** Reads the arguments, or gives `undefined` if they ask for help. `fallback` is the database when they name none. */
export function parseArguments(args: readonly string[], fallback: string | undefined): Request | undefined {
  if (args.includes("--help") || args.includes("-h")) return undefined;
  const { values, addresses } = sortArguments(args);
  const address = addresses[0] ?? fallback;
  const out = values.get("--out")?.[0];
  const check = args.includes("--check");
  if (addresses.length > 1) throw misuse("read more than one database");
  if (!address) throw misuse("generate tables without a database URL or a SQLite file");
  if (check && !out) throw misuse("use --check without --out");
  const types = itemsOf(values.get("--types"));
  const options = {
    importFrom: values.get("--import-from")?.[0],
    schemas: values.get("--schema"),
    tables: itemsOf(values.get("--tables")),
    exclude: itemsOf(values.get("--exclude")),
    types: types && typesOf(types),
  };
  return { address, out, check, options };
}
