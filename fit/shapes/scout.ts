import type { Objective } from "../objective.js";
import { ShapeLikelihood } from "./likelihood.js";
import { peaksOf } from "./starts/peaks.js";

/** How many of its widths to either side a peak matters. */
const REACH = 10;

/**
 * Nearly the same likelihood, at the cost of some thousand events however many there are. They are condensed, except
 * around a peak that is too narrow for that, wherever it goes.
 */
export function scoutOf(likelihood: ShapeLikelihood): Objective {
  const { workspace, sample, events } = likelihood;
  if (sample.condensed === sample) return likelihood;
  const at = (x: Float64Array): ShapeLikelihood => {
    const peaks = peaksOf([likelihood], x);
    const sharp = sample.sharpWithin(
      peaks.map(({ centre, width }) => [centre - REACH * width, centre + REACH * width]),
    );
    return new ShapeLikelihood(workspace, sharp);
  };
  return {
    events,
    value: (x) => at(x).value(x),
    addDerivatives: (x, gradient, hessian, exact) => at(x).addDerivatives(x, gradient, hessian, exact),
  };
}
