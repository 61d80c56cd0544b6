import { sizeOf } from "../../base/index.js";
import { extremeOfView, type Finish, type Fold, type Grouping, sumView, type Terms } from "../../buffer/index.js";
import { take } from "../select/take.js";
import { Variable } from "../variable.js";

/** The dims that are reduced. With `groups`, the first of them is not: it is cut into those, which lead the result. */
export interface Over {
  readonly dims: readonly string[];
  readonly groups?: Members;
}

/** Groups, none of them empty. Group g has the positions `order[starts[g]]` up to `order[starts[g + 1]]`. */
export interface Members extends Omit<Grouping, "d"> {
  readonly order: Int32Array;
  readonly starts: Int32Array;
}

/** The dims that a reduction leaves, their sizes, and how many values go into each result, or each set of groups. */
export function remaining(
  variable: Variable,
  { dims, groups }: Over,
): { dims: string[]; shape: number[]; length: number } {
  const kept = variable.dims.filter((dim) => !dims.includes(dim));
  const shape = kept.map((dim) => variable.sizeAlong(dim));
  return {
    dims: groups ? [dims[0], ...kept] : kept,
    shape: groups ? [groups.count, ...shape] : shape,
    length: sizeOf(dims.map((dim) => variable.sizeAlong(dim))),
  };
}

function foldOf({ view, dims: all }: Variable, { dims, groups }: Over): Fold {
  return {
    view,
    reduced: all.map((dim) => dims.includes(dim)),
    grouping: groups && { ...groups, d: all.indexOf(dims[0]) },
  };
}

/** {@link sumView} along named dims. */
export function foldSum(variable: Variable, over: Over, finish: Finish, terms?: Terms): Variable {
  const kept = remaining(variable, over);
  return Variable.packed(kept.dims, kept.shape, sumView(foldOf(variable, over), finish, terms));
}

/** The least or largest value that is not missing, in the Variable's own dtype. No reduced dim may be empty. */
export function foldExtreme(variable: Variable, over: Over, largest: boolean): Variable {
  const { dims, groups } = over;
  const bare = new Variable(variable.dims, variable.view, variable.dtype);
  const line = dims.slice(groups ? 1 : 0).reduce((first, dim) => first.pick(dim, 0), bare);
  const firsts = groups
    ? take(
        line,
        dims[0],
        groups.starts.subarray(0, -1).map((start) => groups.order[start]),
      )
    : line;
  const result = firsts.broadcast(remaining(variable, over).dims).copy();
  extremeOfView(foldOf(variable, over), result.view.data, largest);
  return result;
}
