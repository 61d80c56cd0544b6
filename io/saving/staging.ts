// A save works in a hidden folder beside its target, since a rename is atomic only within one file system. All of a
// user's saves there share one parent, so that the next finds what a killed one left without listing the user's files.

import { nodeModule, systemCode, unlessAbsent } from "../sources/index.js";

/** In a save's own folder: what is being written, and the folder into which a store steps aside. */
export const [FRESH, ASIDE] = ["new", "old"];
/** Whether a process of another machine still runs cannot be asked, so its work is left alone for this long. */
const DAY = 86_400_000;

let machine: Promise<string> | undefined;

/** Names the space in which process ids have a meaning. Containers may share a host's name, but not that. */
async function machineName(): Promise<string> {
  const [{ hostname }, { readlink }] = await Promise.all([nodeModule("os"), nodeModule("fs/promises")]);
  const space = await readlink("/proc/self/ns/pid").catch(() => "");
  return `${hostname().slice(0, 64)}${space}`.replace(/\W/g, "");
}

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "ESRCH";
  }
}

/** Puts back a store that stepped aside for one that never came, and removes the rest. */
async function clear(work: string, folder: string): Promise<void> {
  const [{ lstat, readdir, rename, rm }, { join }] = await Promise.all([nodeModule("fs/promises"), nodeModule("path")]);
  const unfinished = await unlessAbsent(lstat(join(work, FRESH)));
  for (const name of (unfinished && (await unlessAbsent(readdir(join(work, ASIDE))))) ?? []) {
    if (!(await unlessAbsent(lstat(join(folder, name))))) await rename(join(work, ASIDE, name), join(folder, name));
  }
  // This goes first, or a store that is half removed might be put back.
  await rm(join(work, ASIDE), { recursive: true, force: true });
  await rm(work, { recursive: true, force: true });
}

async function sweep(shared: string, folder: string, newName: () => string): Promise<void> {
  const [{ readdir, rename, stat }, { join }] = await Promise.all([nodeModule("fs/promises"), nodeModule("path")]);
  const clearIfLeft = async (name: string): Promise<void> => {
    const [host, pid] = name.split("-");
    const ended = host === (await machine) && hasEnded(Number(pid));
    if (!ended && Date.now() - (await stat(join(shared, name))).mtimeMs < DAY) return;
    // The rename claims it, and would fail a save that was still at work there rather than spoil its result.
    const claimed = join(shared, newName());
    await rename(join(shared, name), claimed);
    await clear(claimed, folder);
  };
  for (const name of await readdir(shared)) await clearIfLeft(name).catch(() => undefined);
}

/** Makes a private folder in `folder`, after clearing those of saves that were killed. */
async function makeStaging(folder: string): Promise<[work: string, shared: string]> {
  const [{ lstat, mkdir }, { join }] = await Promise.all([nodeModule("fs/promises"), nodeModule("path")]);
  machine ??= machineName();
  const prefix = `${await machine}-${process.pid}-`;
  const newName = (): string => prefix + crypto.randomUUID();
  const user = process.geteuid?.();
  for (let shared = join(folder, `.xhist-${user ?? "user"}.tmp`); ; ) {
    const made = await mkdir(shared, 0o700).then(
      () => true,
      (error) => (systemCode(error) === "EEXIST" ? false : Promise.reject(error)),
    );
    const found = made ? undefined : await unlessAbsent(lstat(shared));
    if (found && !(found.isDirectory() && found.uid === (user ?? found.uid))) {
      shared = join(folder, `.xhist-${crypto.randomUUID()}.tmp`);
      continue;
    }
    // Another save that has just ended may take the shared folder with it.
    const work = join(shared, newName());
    if (!(made || found) || !(await unlessAbsent(mkdir(work, 0o700).then(() => true)))) continue;
    if (found) await sweep(shared, folder, newName);
    return [work, shared];
  }
}

/** Lends `use` a private folder in `folder`. A failure to tidy up changes no outcome: a later save tries again. */
export async function withStaging(folder: string, use: (work: string) => Promise<void>): Promise<void> {
  const { rmdir } = await nodeModule("fs/promises");
  const [work, shared] = await makeStaging(folder);
  try {
    await use(work);
  } finally {
    await clear(work, folder)
      .then(() => rmdir(shared))
      .catch(() => undefined);
  }
}
