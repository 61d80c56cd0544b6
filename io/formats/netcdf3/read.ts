import { show, sizeOf, XhistError } from "../../../src/base/index.js";
import { packedStrides, type Storage } from "../../../src/buffer/index.js";
import { allocateUnset, bytesOf, swapBytes, widthOf } from "../../codecs/index.js";
import { cfReader, type RawVariable } from "../../conventions/cf/index.js";
import type { FormatReader } from "../../conventions/index.js";
import { type ByteSource, corrupt } from "../../sources/index.js";
import type { ReaderOptions } from "../options.js";
import { type Header, type HeaderVariable, readHeader } from "./header.js";
import { readSlab } from "./slab.js";
import { padded } from "./types.js";

function hasRecords({ dims }: HeaderVariable): boolean {
  return dims[0]?.size === 0;
}

/** The bytes of a variable, or of one record of it, without padding. */
function lengthOf({ dims, type }: HeaderVariable): number {
  return sizeOf(dims.map(({ size }) => size || 1)) * widthOf(type);
}

/** Checks that the variables lie apart and within the file, and returns the number of records and their size. */
function checkLayout(header: Header, size: number): [records: number, recordSize: number] {
  const byPlace = header.variables.toSorted((a, b) => a.begin - b.begin);
  const repeated = byPlace.filter(hasRecords);
  // The records of a lone record variable are not padded.
  const recordSize =
    repeated.length === 1 ? lengthOf(repeated[0]) : repeated.reduce((sum, own) => sum + padded(lengthOf(own)), 0);
  const first = repeated[0]?.begin ?? size;
  const records = header.records ?? (recordSize > 0 ? Math.max(0, Math.floor((size - first) / recordSize)) : 0);
  let end = header.length;
  for (const variable of [...byPlace.filter((own) => !hasRecords(own)), ...repeated]) {
    const { name, begin } = variable;
    const [length, times] = [lengthOf(variable), hasRecords(variable) ? records : 1];
    // The stated length cannot hold 4 GiB, and some writers leave it 0 until there is a record.
    if (times > 0 && length < 2 ** 31 && padded(variable.length) !== padded(length)) {
      throw corrupt(`the shape of ${show(name)} does not agree with its length`);
    }
    if (times === 0) continue;
    if (begin < end || (hasRecords(variable) && begin + length > first + recordSize)) {
      throw corrupt(`${show(name)} overlaps another part of the file`);
    }
    end = begin + length;
    const last = end + (times - 1) * recordSize;
    if (!(last <= size)) {
      throw new XhistError(
        "INVALID_FILE",
        `it is cut off: it has ${size} bytes, but ${show(name)} ends at byte ${last}`,
      );
    }
  }
  return [records, recordSize];
}

/** Opens a file in NetCDF's classic format: CDF-1, CDF-2 (64-bit offsets) or CDF-5 (64-bit data). */
export async function openNetcdf3(source: ByteSource, options: ReaderOptions): Promise<FormatReader> {
  const header = await readHeader(source);
  const [records, recordSize] = checkLayout(header, source.size);
  const rawVariable = (variable: HeaderVariable): RawVariable => {
    const { dims, type, attrs, begin } = variable;
    const [shape, width] = [dims.map(({ size }) => size || records), widthOf(type)];
    const steps = packedStrides(shape).map((step, d) => (dims[d].size === 0 ? recordSize : step * width));
    return {
      dims: dims.map(({ name }) => name),
      shape,
      type,
      attrs,
      async read(start: readonly number[], count: readonly number[]): Promise<Storage> {
        const values = allocateUnset(type, sizeOf(count));
        const offset = start.reduce((sum, at, d) => sum + at * steps[d], begin);
        await readSlab(source, bytesOf(values), offset, count, steps, width);
        swapBytes(bytesOf(values), width);
        return values;
      },
    };
  };
  const variables = new Map(header.variables.map((variable) => [variable.name, rawVariable(variable)]));
  const unlimited = header.variables
    .filter(hasRecords)
    .slice(0, 1)
    .map(({ dims }) => dims[0].name);
  return cfReader({ attrs: header.attrs, variables, unlimited, defaultFill: true }, options);
}
