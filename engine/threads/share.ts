import type { PlainVariable } from "../../src/array/convert/index.js";
import { sizeOf } from "../../src/base/index.js";
import { copyInto, memoryOrder, type Storage } from "../../src/buffer/index.js";
import type { Task } from "../task/task.js";

/** Memory that all threads see. It is used again and again, because new pages cost more than the copy into them. */
export class SharedMemory {
  readonly #free: SharedArrayBuffer[] = [];

  /** A task whose samples other threads can read, and the way to give their memory back. */
  share(task: Task): [Task, () => void] {
    const taken: SharedArrayBuffer[] = [];
    const release = (): void => {
      this.#free.push(...taken);
    };
    if (task.kind !== "fill" || "file" in task.source) return [task, release];
    const { variables, weights, where, groups } = task.source;
    const copy = (variable: PlainVariable): PlainVariable => this.#copy(variable, taken);
    const source = {
      ...task.source,
      variables: variables.map(copy),
      weights: weights && copy(weights),
      where: where && copy(where),
      groups: groups?.map(([dim, codes, count]) => [dim, copy(codes), count] as const),
    };
    return [{ ...task, source }, release];
  }

  #storage(like: Storage, size: number, taken: SharedArrayBuffer[]): Storage {
    if (Array.isArray(like)) return new Array(size).fill(null);
    const bytes = size * like.BYTES_PER_ELEMENT;
    const fits = this.#free.findLastIndex(({ byteLength }) => byteLength >= bytes && byteLength <= 2 * bytes + 64);
    const [buffer] =
      fits < 0 ? [new SharedArrayBuffer(2 ** Math.ceil(Math.log2(Math.max(8, bytes))))] : this.#free.splice(fits, 1);
    taken.push(buffer);
    const Typed = like instanceof Uint8Array ? Uint8Array : like.constructor;
    return Reflect.construct(Typed, [buffer, 0, size]);
  }

  /** The copy keeps the order in memory and what is broadcast, so that it is summed in the same order. */
  #copy(variable: PlainVariable, taken: SharedArrayBuffer[]): PlainVariable {
    const { data } = variable;
    if (!Array.isArray(data) && data.buffer instanceof SharedArrayBuffer) return variable;
    const shape = variable.shape.map((size, d) => (variable.stride[d] === 0 ? Math.min(1, size) : size));
    const stride = shape.map(() => 0);
    let step = 1;
    for (const d of memoryOrder(variable.stride).reverse()) {
      stride[d] = variable.stride[d] === 0 ? 0 : step;
      step *= shape[d];
    }
    const copy = { ...variable, data: this.#storage(data, sizeOf(shape), taken), stride, offset: 0 };
    copyInto({ ...copy, shape }, { ...variable, shape });
    return copy;
  }
}
