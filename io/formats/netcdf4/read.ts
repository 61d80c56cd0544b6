import { show, sizeOf } from "../../../src/base/index.js";
import {
  blockShape,
  copyInto,
  cutBox,
  type DType,
  isBigInt,
  isInteger,
  packedView,
  type Storage,
  viewOf,
} from "../../../src/buffer/index.js";
import { allocateUnset, checkExpansion, widthOf } from "../../codecs/index.js";
import {
  cfReader,
  chunkShapes,
  groupParts,
  INTERNAL_ATTRS,
  type RawAttrs,
  type RawVariable,
} from "../../conventions/cf/index.js";
import type { FormatReader } from "../../conventions/index.js";
import { type ByteSource, pause } from "../../sources/index.js";
import type { FormatOptions, ReaderOptions } from "../options.js";
import { histogramsReader } from "../uhi/file.js";
import { deflatedReader } from "./deflated.js";
import { classOf, dtypeFor, readElements } from "./elements.js";
import { type Hdf5File, openHdf5 } from "./file.js";
import { type NamedMember, readGroup } from "./group.js";
import { histogramsAt } from "./histograms.js";
import { unlimitedSizes } from "./unlimited.js";

const BLOCK_BYTES = 1 << 22;
/** The library takes kilobytes for each chunk of a read, however small. */
const BLOCK_CHUNKS = 1 << 10;
/** Deflate, shuffle, Fletcher32, szip, n-bit and scale-offset are built in. The others are plug-ins. */
const LAST_BUILT_IN_FILTER = 6;

function publicAttrs(attrs: RawAttrs): Map<string, unknown> {
  const isScale = attrs.get("CLASS") === "DIMENSION_SCALE";
  const internal = INTERNAL_ATTRS.filter((name) => isScale || (name !== "CLASS" && name !== "NAME"));
  return new Map([...attrs].filter(([name]) => !internal.includes(name)));
}

/** What stands past the end of a variable. An integer that has no fill value is given the one at the end of its range. */
function padding(dtype: DType, attrs: Map<string, unknown>): unknown {
  if (!isInteger(dtype)) return dtype === "string" ? null : Number.NaN;
  const own = attrs.get("_FillValue");
  if (ArrayBuffer.isView(own)) return (own as Int32Array)[0];
  const bits = BigInt(8 * widthOf(dtype));
  const fill = dtype.startsWith("u") ? 2n ** bits - 1n : 1n - 2n ** (bits - 1n);
  attrs.set("_FillValue", isBigInt(dtype) ? fill : Number(fill));
  return attrs.get("_FillValue");
}

function rawVariable(
  source: ByteSource,
  file: Hdf5File,
  member: NamedMember,
  sizes: ReadonlyMap<string, number>,
  options: ReaderOptions,
): RawVariable | string {
  const { dims, metadata } = member;
  const { shape: stored, size } = metadata;
  const own = dtypeFor(metadata);
  const plugin = member.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (own === undefined) return `has ${classOf(metadata)} elements of ${size} bytes, which no dtype holds`;
  if (stored === null) return "has no values";
  if (metadata.virtual_sources?.length) return "is virtual: its values are in other files, so open those";
  if (plugin) return `needs the HDF5 plug-in ${show(plugin.name)} (${plugin.id}); repack it with "nccopy -d 4"`;
  const isChar = own === "string" && !metadata.vlen && size === 1 && member.hasDims;
  const dtype = isChar ? "uint8" : own;
  const attrs = publicAttrs(member.attrs);
  const shape = stored.map((length, d) =>
    metadata.maxshape?.[d] === length ? length : (sizes.get(dims[d]) ?? length),
  );
  const fill = sizeOf(shape) === sizeOf(stored) ? undefined : isChar ? 0 : padding(dtype, attrs);
  const chunks = metadata.chunks ?? undefined;
  const cells = Math.min(BLOCK_BYTES / Math.max(size, widthOf(dtype)), BLOCK_CHUNKS * sizeOf(chunks ?? stored));
  const block = blockShape(stored, cells, chunks);
  const readDeflated = deflatedReader(source, file, member, dtype);
  return {
    dims,
    shape,
    type: isChar ? "char" : dtype,
    attrs,
    chunks,
    plain: !member.hasDims,
    async read(start: readonly number[], count: readonly number[]): Promise<Storage> {
      checkExpansion(
        Math.max(sizeOf(count), sizeOf(chunks ?? [])) * Math.max(size, widthOf(dtype)),
        file.size,
        options,
      );
      const target = packedView(allocateUnset(dtype, sizeOf(count)), count);
      if (fill !== undefined) (target.data as unknown[]).fill(fill);
      const written = count.map((length, d) => Math.max(0, Math.min(length, stored[d] - start[d])));
      for (const box of cutBox({ start, shape: written }, block)) {
        await pause(options.signal);
        if (await readDeflated?.(box, viewOf(target, box, start))) continue;
        const take = (values: Storage): void => copyInto(viewOf(target, box, start), packedView(values, box.shape));
        await file.use((library, id) => readElements(library, id, member, dtype, box, take));
      }
      return target.data;
    },
  };
}

/** Opens one group of a NetCDF-4 or HDF5 file. */
export async function openNetcdf4(source: ByteSource, options: FormatOptions): Promise<FormatReader> {
  const parts = groupParts(options.group);
  const file = await openHdf5(source);
  try {
    const group = await readGroup(file, parts);
    const { attrs, variables: members, groups, links } = group;
    const path = parts.map((part) => `/${part}`).join("");
    const close = async (): Promise<void> => file.close();
    const histograms = await histogramsAt(file, path, group, options);
    if (histograms.length > 0) {
      const reader = histogramsReader(histograms, { wanted: options.wanted });
      return { ...reader, groups: histograms.length > 1 ? groups : [], close };
    }
    const sizes = await unlimitedSizes(file, path, members, parts.length + groups.length === 0);
    const variables = new Map(
      members.map((member) => [member.name, rawVariable(source, file, member, sizes, options)]),
    );
    for (const name of links) variables.set(name, "is a link to something that is not in this file");
    const reader = await cfReader(
      { attrs: publicAttrs(attrs), variables, groups, unlimited: [...sizes.keys()], defaultFill: true, close },
      options,
    );
    return { ...reader, chunks: chunkShapes(variables) };
  } catch (error) {
    file.close();
    throw error;
  }
}
