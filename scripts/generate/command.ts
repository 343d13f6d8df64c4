/** The command `dynamic-sql`, which runs when it is imported. */
import process from "node:process";
import { HELP } from "./arguments.ts";
import { main } from "./main.ts";

const [subcommand, ...args] = process.argv.slice(2);

if (subcommand === "generate") {
  await main(args);
} else if (subcommand === "--help" || subcommand === "-h") {
  console.log(HELP);
} else {
  // What was typed is not repeated: it may be a URL with a password.
  console.error(`Cannot run dynamic-sql without its command: write "generate" first, or see --help`);
  process.exitCode = 2;
}
