/** The `generate` task: writes the tables of a live database as TypeScript. `--help` says how. */
import { database, generateTables, ResultError } from "../mod.ts";
import { HELP, parseArguments, type Request } from "./generate/arguments.ts";
import { connect, sqlitePath } from "./generate/connect.ts";
import { isCurrent, outputPath, writeAtomically } from "./generate/files.ts";
import { Refusal, shown, withoutPasswords } from "./generate/messages.ts";

async function generate({ address, importFrom, schemas }: Request): Promise<string> {
  const { driver, close } = await connect(address);
  try {
    return await generateTables(database(driver), { importFrom, schemas });
  } catch (error) {
    throw error instanceof ResultError ? new Refusal(error.message) : error;
  } finally {
    await close();
  }
}

/** Does what was asked, and gives the exit code. */
async function run(request: Request): Promise<number> {
  const { out, check, address } = request;
  if (out === undefined) {
    console.log((await generate(request)).trimEnd());
    return 0;
  }
  const path = outputPath(out, sqlitePath(address));
  const source = await generate(request);
  if (isCurrent(path, source)) {
    console.error(`${shown(out)} is up to date`);
  } else if (check) {
    console.error(`${shown(out)} is out of date: run this again without --check`);
    return 1;
  } else {
    writeAtomically(path, source);
    console.error(`Wrote ${shown(out)}`);
  }
  return 0;
}

const fallback = Deno.env.get("DATABASE_URL");
try {
  const request = parseArguments(Deno.args, fallback);
  if (request) Deno.exitCode = await run(request);
  else console.log(HELP);
} catch (error) {
  // Never the error itself: a driver's holds the URL among its fields.
  const { message } = error as Error;
  console.error(error instanceof Refusal ? message : withoutPasswords(message, [...Deno.args, fallback ?? ""]));
  Deno.exit(2);
}
