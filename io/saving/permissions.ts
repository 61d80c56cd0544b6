import type { Stats } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { printable, XhistError } from "../../src/base/index.js";
import { nodeModule, systemCode, unlessAbsent } from "../sources/index.js";

/** The owner, the group and the mode of what is replaced. */
export type Permissions = Pick<Stats, "uid" | "gid" | "mode">;

/** A rename would replace a file whatever its mode, so this asks what writing to it, or to all in a store, would. */
export async function checkWritable(path: string, isFolder: boolean): Promise<void> {
  const [{ access, constants, readdir }, { join }] = await Promise.all([nodeModule("fs/promises"), nodeModule("path")]);
  await unlessAbsent(access(path, constants.W_OK)).catch((cause) => {
    if (systemCode(cause) !== "EACCES" && systemCode(cause) !== "EPERM") throw cause;
    const message = `permission is denied: ${printable(path)} is write-protected; allow writing, or choose another name`;
    throw new XhistError("IO", message, { cause });
  });
  for (const entry of (isFolder && (await unlessAbsent(readdir(path, { withFileTypes: true })))) || [])
    if (!entry.isSymbolicLink()) await checkWritable(join(path, entry.name), entry.isDirectory());
}

/** Only root can keep another's ownership. A group that cannot be kept passes its rights to no other. */
export async function inherit(handle: FileHandle, old: Permissions | undefined): Promise<void> {
  if (old === undefined) return;
  const own = await handle.stat();
  if (own.uid !== old.uid || own.gid !== old.gid) {
    await handle
      .chown(old.uid, old.gid)
      .catch(() => handle.chown(own.uid, old.gid))
      .catch(() => undefined);
  }
  const { gid, mode } = await handle.stat();
  const wanted = gid === old.gid ? old.mode : old.mode & (~0o070 | (old.mode << 3));
  if (mode !== wanted) await handle.chmod(wanted);
}
