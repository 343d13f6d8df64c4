/** The task `generate`, which is the package's command for those who work from a clone. */
import { main } from "./generate/main.ts";

// A task runs in the project's root. The user's paths start from where the command was typed.
Deno.chdir(Deno.env.get("INIT_CWD") ?? ".");
await main(Deno.args);
