/** What the tests of platforms need on this machine. Each `missing…` gives why they cannot run, or `undefined`. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { findChromium } from "../../../scripts/test/tools.ts";

const MODULES = fileURLToPath(new URL("../node_modules", import.meta.url));

export const SQLD = join(MODULES, `@sqld/${process.platform}-${process.arch}/sqld`);

export const missingPackages = () => existsSync(MODULES) ? undefined : "tests/platforms is not installed";

export const missingSqld = () =>
  missingPackages() ?? (existsSync(SQLD) ? undefined : "sqld has no build for this system");

export const missingChromium = () => missingPackages() ?? (findChromium() ? undefined : "Chromium is not on the PATH");

/** The options of a test that cannot run for `reason`, if there is one. In CI it runs all the same, and fails. */
export const unless = (reason) => ({ skip: !process.env.CI && reason || false, timeout: 240_000 });
