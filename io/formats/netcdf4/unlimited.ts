import { addressOf, scaleAddresses } from "./elements.js";
import type { Hdf5File } from "./file.js";
import { entriesIn, type NamedMember } from "./group.js";

/** The greatest length of any dataset below `root` along each scale, by its address; but for those in the group `except`. */
async function lengthsBelow(file: Hdf5File, root: string, except: string): Promise<Map<number, number>> {
  const lengths = new Map<number, number>();
  // Links may make a group its own descendant.
  const visited = new Set<number>();
  const groups = [root];
  for (const group of groups) {
    for (const [path, kind] of await entriesIn(file, group.split("/").filter(Boolean))) {
      if (kind === "group") {
        const address = await file.use((library, id) => addressOf(library, id, path));
        if (!visited.has(address)) groups.push(path);
        visited.add(address);
      }
      if (kind !== "dataset" || group === except) continue;
      await file.use((library, id) => {
        const { shape, maxshape } = library.get_dataset_metadata(id, path);
        if (String(shape) === String(maxshape)) return;
        const scales = scaleAddresses(library, id, path);
        // A scale has none attached, and lies along itself.
        for (const [d, scale] of (scales.length > 0 ? scales : [addressOf(library, id, path)]).entries())
          if (scale !== undefined) lengths.set(scale, Math.max(shape?.[d] ?? 0, lengths.get(scale) ?? 0));
      });
    }
  }
  return lengths;
}

/**
 * Along an unlimited dim, each variable is stored only as far as it was written. The dim is as long as the longest, in
 * whichever group that is. `alone` says that the file has no other group than `group`.
 */
export async function unlimitedSizes(
  file: Hdf5File,
  group: string,
  variables: readonly NamedMember[],
  alone: boolean,
): Promise<Map<string, number>> {
  const [sizes, scaleOf] = [new Map<string, number>(), new Map<string, string>()];
  for (const { dims, scales, metadata } of variables) {
    for (const [d, size] of (metadata.shape ?? []).entries()) {
      if (metadata.maxshape?.[d] === size) continue;
      sizes.set(dims[d], Math.max(size, sizes.get(dims[d]) ?? 0));
      if (scales[d] && !alone) scaleOf.set(dims[d], scales[d]);
    }
  }
  const byOwner = new Map<string, Map<number, number>>();
  for (const [dim, scale] of scaleOf) {
    const owner = scale.slice(0, scale.lastIndexOf("/"));
    const lengths = byOwner.get(owner) ?? (await lengthsBelow(file, owner, group));
    byOwner.set(owner, lengths);
    const address = await file.use((library, id) => addressOf(library, id, scale));
    sizes.set(dim, Math.max(sizes.get(dim) ?? 0, lengths.get(address) ?? 0));
  }
  return sizes;
}
