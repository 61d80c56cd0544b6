let compiled = 0;

/** A copy of a function that the engine optimises on its own. `loop` must use nothing from the scope around it. */
export function recompiled<Loop extends (...parameters: never[]) => unknown>(loop: Loop): Loop {
  // Engines share what they learn between equal sources: the number keeps these apart.
  return new Function(`return ${loop} // ${compiled++}`)() as Loop;
}

/**
 * Gives a hot loop one compiled copy for each kind of typed array that it meets.
 *
 * A JavaScript engine optimises a function for the types that it has seen, and one loop fed many typed-array types
 * slows down for all of them. Like `ndarray-ops`, this compiles the loop anew for each type. Only the library's own
 * source is compiled, and `loop` must use nothing from the scope around it.
 */
export function specialise<Loop extends (...parameters: never[]) => unknown>(
  loop: Loop,
): (source: object, target?: object) => Loop {
  const copies = new Map<unknown, Map<unknown, Loop>>();
  return (source, target = source) => {
    let byTarget = copies.get(source.constructor);
    if (byTarget === undefined) {
      byTarget = new Map();
      copies.set(source.constructor, byTarget);
    }
    let copy = byTarget.get(target.constructor);
    if (copy === undefined) {
      copy = recompiled(loop);
      byTarget.set(target.constructor, copy);
    }
    return copy;
  };
}
