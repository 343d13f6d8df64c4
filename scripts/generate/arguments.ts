/** The task's command line. */
import { Refusal } from "./messages.ts";

/** What `--help` prints. */
export const HELP = `Writes the tables and views of a live database as TypeScript.

Usage: deno task generate [database] [options]

The database is one of these. The default is the variable DATABASE_URL.
  postgres://user@host:5432/name
  mysql://user@host:3306/name       also for MariaDB
  path/to/file.db                   SQLite, opened read-only

Options:
  --out <file>            Write to this file, not to standard output
  --check                 Write nothing, and say whether --out is up to date
  --import-from <module>  Import from this module, not from @dynamic-sql/core
  --schema <name>         Read only this schema; repeat it for several
  -h, --help              Show this text

Exit code: 0 when done, 1 when --check finds the file out of date, 2 on an error.

Deno echoes a task's arguments. Put a URL that holds a password in DATABASE_URL,
or run "deno task --quiet generate".`;

/** What a command line asks for. */
export interface Request {
  readonly address: string;
  readonly out: string | undefined;
  readonly check: boolean;
  readonly importFrom: string | undefined;
  readonly schemas: readonly string[] | undefined;
}

function misuse(what: string): Refusal {
  return new Refusal(`Cannot ${what}: see --help`);
}

/** Reads the arguments, or gives `undefined` if they ask for help. `fallback` is the database when they name none. */
export function parseArguments(args: readonly string[], fallback: string | undefined): Request | undefined {
  if (args.includes("--help") || args.includes("-h")) return undefined;
  const values: Record<string, string[]> = { "--out": [], "--import-from": [], "--schema": [] };
  const addresses: string[] = [];
  const rest = args.filter((arg) => arg !== "--");
  for (let arg; (arg = rest.shift()) !== undefined;) {
    if (arg === "--check") continue;
    // Only an option's name is ever repeated: what follows it, as in -psecret, may be a password.
    const [, option, attached] = /^(--[\w-]*|-.)(?:=(.*))?/s.exec(arg) ?? [];
    if (!option) {
      addresses.push(arg);
      continue;
    }
    if (!values[option]) throw misuse(`use the option ${option}${option === "--check" ? " with a value" : ""}`);
    const value = attached ?? rest.shift();
    if (!value || attached === undefined && value.startsWith("--")) throw misuse(`use ${option} without a value`);
    if (option === "--schema" && value.includes("://")) throw misuse("use a URL as a schema");
    if (values[option].push(value) > 1 && option !== "--schema") throw misuse(`use ${option} twice`);
  }
  const address = addresses[0] ?? fallback;
  const [out] = values["--out"]!;
  const check = args.includes("--check");
  if (addresses.length > 1) throw misuse("read more than one database");
  if (!address) throw misuse("generate tables without a database URL or a SQLite file");
  if (check && !out) throw misuse("use --check without --out");
  const schemas = values["--schema"]!;
  return { address, out, check, importFrom: values["--import-from"]![0], schemas: schemas[0] ? schemas : undefined };
}
