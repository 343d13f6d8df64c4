/** Packs the project and installs it, outside the checkout and as a user would. */
import { cpSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Command, outputOf, ROOT } from "../test/command.ts";
import { finishPackage, REGISTRY_MANIFEST } from "./finish.ts";

/** Makes `folder` a repository with the files that a commit of the working tree would hold. */
export async function commitCopy(folder: string): Promise<void> {
  const listed = await outputOf(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of listed.split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  }
  const settings = ["user.name=check", "user.email=check@localhost", "commit.gpgsign=false"].flatMap((s) => ["-c", s]);
  for (const args of [["init"], ["add", "--all"], ["commit", "--message=Copy"]]) {
    await outputOf(["git", ...settings, ...args], { cwd: folder });
  }
}

/** Runs `npm pack` in a clone with nothing installed. Gives the tarball, and the paths in it. */
export async function pack(clone: string): Promise<{ tarball: string; paths: string[] }> {
  const tarball = join(clone, await outputOf(["npm", "pack", "--silent"], { cwd: clone }));
  const paths = (await outputOf(["tar", "-tzf", tarball])).split("\n").map((path) => path.replace("package/", ""));
  return { tarball, paths };
}

/**
 * Packs what `build:npm` would. dnt is only on JSR, so the compiler stands in for it: it writes the declarations where
 * dnt does, beside the manifest that dnt is given.
 */
export async function packForRegistry(folder: string): Promise<string> {
  await outputOf(["npm", "run", "build:types", "--", "--outDir", join(folder, "esm")]);
  writeFileSync(join(folder, "package.json"), JSON.stringify(REGISTRY_MANIFEST));
  await finishPackage(folder);
  return (await pack(folder)).tarball;
}

/** Makes `folder` a user's project with the programs in consumer/, and runs `install` there. */
export async function startProject(folder: string, install: Command): Promise<string> {
  cpSync(join(ROOT, "scripts/packages/consumer"), folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await outputOf(install, { cwd: folder });
  return folder;
}
