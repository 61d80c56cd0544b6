import type { DType } from "../../core.js";
import { loopFor, type Operand } from "../../src/array/compute/index.js";
import { Variable } from "../../src/array/index.js";
import { sizeOf } from "../../src/base/index.js";
import {
  allocate,
  BLOCK,
  type Block,
  Blocks,
  copier,
  isBigInt,
  isPacked,
  type NumberArray,
  type Slots,
  type Storage,
} from "../../src/buffer/index.js";
import type { Term } from "./term.js";

type Call = Extract<Term, { kind: "call" }>;

/** Where a term's values for the current block are. */
interface Register {
  values: Operand;
}

/** The values of the names in an expression, whose dims agree in size. */
export type Values = ReadonlyMap<string, Variable>;

export function shapeOf(dims: readonly string[], values: Values): number[] {
  const all = [...values.values()];
  return dims.map((dim) => all.find((variable) => variable.dims.includes(dim))?.sizeAlong(dim) ?? 1);
}

function at(operand: Operand | bigint, i: number): unknown {
  return typeof operand === "object" ? operand[i] : operand;
}

/** The steps that compute one block of a term. */
class Program {
  readonly inputs: Variable[] = [];
  readonly steps: ((block: Block, start: number) => void)[] = [];
  readonly #values: Values;
  readonly #result: Variable;
  readonly #loaded: Map<string, Register> = new Map();
  readonly #free: Map<DType, Register[]> = new Map();
  readonly #temporary: Map<Register, DType> = new Map();

  constructor(values: Values, result: Variable) {
    this.#values = values;
    this.#result = result;
  }

  #buffer(dtype: DType): Storage {
    return allocate(dtype, Math.min(BLOCK, this.#result.size));
  }

  /** A block of values that lie in order is not copied. */
  #window(data: NumberArray, offset: number): Register {
    const register = { values: data };
    this.steps.push(({ shape }, start) => {
      register.values = data.subarray(offset + start, offset + start + shape.count);
    });
    return register;
  }

  #load(variable: Variable, dtype: DType): Register {
    const input = variable.broadcast(this.#result.dims, this.#result.shape);
    const { data, offset } = input.view;
    if (dtype === input.dtype && isPacked(input.view) && !Array.isArray(data))
      return this.#window(data as NumberArray, offset);
    const [k, values] = [this.inputs.push(input) - 1, this.#buffer(dtype)];
    const copy = copier(values, data);
    this.steps.push(({ shape, offsets }) => copy(shape.copies[k], 0, offsets[k]));
    return { values };
  }

  #named(term: Extract<Term, { kind: "name" }>, dtype: DType): Register {
    const key = `${dtype} ${term.name}`;
    const register = this.#loaded.get(key) ?? this.#load(compute(term, this.#values), dtype);
    this.#loaded.set(key, register);
    return register;
  }

  #operand(term: Term): Register {
    if (term.kind === "constant") return { values: typeof term.value === "bigint" ? Number(term.value) : term.value };
    if (term.kind === "name") return this.#named(term, isBigInt(term.dtype) ? "float64" : term.dtype);
    // In `u * cos(lat)`, the cosine is taken once for each latitude.
    const repeats =
      term.dims.length < this.#result.dims.length && 4 * sizeOf(shapeOf(term.dims, this.#values)) <= this.#result.size;
    return repeats ? this.#load(compute(term, this.#values), term.dtype) : this.call(term);
  }

  /** Does again, with bigints, the elements where a 64-bit integer is too large for a float64. */
  #correct({ exact, operands }: Call, [a, b]: readonly Register[], out: Register): void {
    if (exact === undefined) return;
    const [left, right] = operands.map((term, k): { values: Operand | bigint } => {
      if (term.kind === "constant") return { values: term.value };
      return term.kind === "name" ? this.#named(term, term.dtype) : [a, b][k];
    });
    const isWhole = (value: unknown): value is number | bigint => typeof value === "bigint" || Number.isInteger(value);
    this.steps.push(({ shape }) => {
      for (let i = 0; i < shape.count; i++) {
        if (!(Math.abs(Number(at(a.values, i))) >= 2 ** 53 || Math.abs(Number(at(b.values, i))) >= 2 ** 53)) continue;
        const [x, y, results] = [at(left.values, i), at(right.values, i), out.values as Slots<number>];
        if (isWhole(x) && isWhole(y) && Number(y) !== 0) results[i] = Number(exact(BigInt(x), BigInt(y)));
      }
    });
  }

  /** Adds the steps for a call. Its values go into `target`, or else into a buffer that is reused once they are read. */
  call(term: Call, target?: NumberArray): Register {
    const operands: Register[] = [];
    for (const operand of term.operands) operands.push(this.#operand(operand));
    const out = target
      ? this.#window(target, 0)
      : (this.#free.get(term.dtype)?.pop() ?? { values: this.#buffer(term.dtype) });
    const [a, b = a, c = a] = operands;
    const { formula } = term;
    const loop = loopFor(
      formula,
      out.values as Slots,
      operands.map(({ values }) => values),
    );
    this.steps.push(({ shape }) => loop(formula, out.values as Slots, shape.count, a.values, b.values, c.values));
    this.#correct(term, operands, out);
    for (const operand of operands) {
      const dtype = this.#temporary.get(operand);
      if (dtype) this.#free.set(dtype, [...(this.#free.get(dtype) ?? []), operand]);
    }
    this.#temporary.set(out, term.dtype);
    return out;
  }
}

/** The values of a term. Nothing but the result is as large as the data; it is written to `target` if that is given. */
export function compute(term: Term, values: Values, target?: Storage): Variable {
  if (term.kind === "name") return values.get(term.name) as Variable;
  const { dims, dtype } = term;
  if (term.kind === "constant") {
    const { value } = term;
    if (typeof value === "string") return Variable.packed([], [], [value], dtype);
    if (dtype === "bool") return Variable.packed([], [], Uint8Array.of(Number(value)), dtype);
    return Variable.packed([], [], Float64Array.of(Number(value)), isBigInt(dtype) ? "float64" : dtype);
  }
  const shape = shapeOf(dims, values);
  const data = target ?? allocate(dtype, sizeOf(shape));
  const result = Variable.packed(dims, shape, data, dtype, term.attrs);
  const program = new Program(values, result);
  program.call(term, data as NumberArray);
  let start = 0;
  new Blocks([...program.inputs, result], { shape, stride: shape.map(() => 0), offset: 0 }, 1, true).walk((block) => {
    for (const step of program.steps) step(block, start);
    start += block.shape.count;
  });
  return result;
}
