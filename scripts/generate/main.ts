/** Writes the tables of a live database as TypeScript, on any runtime. `--help` says how. */
import process from "node:process";
import { database, generateTables, InvalidValueError, ResultError } from "../../mod.ts";
import { HELP, parseArguments, type Request } from "./arguments.ts";
import { connect, sqlitePath } from "./connect.ts";
import { outputPath, readOutput, writeAtomically } from "./files.ts";
import { Refusal, shown, withoutPasswords } from "./messages.ts";

async function generate({ address, options }: Request, previous?: string): Promise<string> {
  const { driver, close } = await connect(address);
  try {
    return await generateTables(database(driver), { ...options, previous });
  } catch (error) {
    throw error instanceof ResultError || error instanceof InvalidValueError ? new Refusal(error.message) : error;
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
  const existing = readOutput(path);
  const source = await generate(request, existing?.text);
  const sameText = existing?.text.trimEnd() === source.trimEnd();
  if (sameText && existing.encoding === "utf-8") {
    console.error(`${shown(out)} is up to date`);
  } else if (check) {
    const fault = sameText ? "is saved as UTF-16, which cannot be imported" : "is out of date";
    console.error(`${shown(out)} ${fault}: run this again without --check`);
    return 1;
  } else {
    writeAtomically(path, source);
    console.error(`Wrote ${shown(out)}`);
  }
  return 0;
}

/** Runs `generate` with these arguments, and sets the exit code. */
export async function main(args: readonly string[]): Promise<void> {
  const fallback = process.env.DATABASE_URL;
  try {
    const request = parseArguments(args, fallback);
    if (request) process.exitCode = await run(request);
    else console.log(HELP);
  } catch (error) {
    // Never the error itself: a driver's holds the URL among its fields.
    const { message } = error as Error;
    console.error(error instanceof Refusal ? message : withoutPasswords(message, [...args, fallback ?? ""]));
    // A client that failed to connect may still be trying.
    process.exit(2);
  }
}
