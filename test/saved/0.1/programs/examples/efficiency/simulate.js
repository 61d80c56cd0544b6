// Invents the inputs of the workflow: a calibration sample of kaons, one of pions, and events with a track of each.
import { DataArray, Dataset } from "xhist";
import { pdf } from "xhist/fit";

/** The least transverse momentum that the detector sees, in MeV. It leaves a corner of each map empty. */
const LEAST_PT = 400;

let seed = 0;

/** Draws from a pdf, each time with the next seed, so that every run gives the same files. */
function draw(shape, count, range) {
  return shape.sample(count, { range, seed: ++seed }).values;
}

/** Tracks that the detector sees. `sign` is 1 for kaons and -1 for pions, which DLLK tells apart best at 25 GeV. */
function tracks(count, sign, typicalMomentum) {
  const momenta = draw(pdf.lognormal(Math.log(typicalMomentum), 0.7), 3 * count);
  const etas = draw(pdf.uniform(), 3 * count, [2, 5]);
  const noise = draw(pdf.gauss(0, 6), 3 * count);
  const all = Array.from(momenta, (P, i) => {
    const separation = 16 * Math.exp(-(Math.log(P / 25_000) ** 2) / 2) * (1 - 0.1 * Math.abs(etas[i] - 3));
    return { P, ETA: etas[i], DLLK: sign * separation + noise[i] };
  });
  return all.filter(({ P, ETA }) => P / Math.cosh(ETA) > LEAST_PT).slice(0, count);
}

function table(rows) {
  const column = (name) =>
    new DataArray(
      rows.map((row) => row[name]),
      { dims: ["row"] },
    );
  return new Dataset(Object.fromEntries(Object.keys(rows[0]).map((name) => [name, column(name)])));
}

/** Real tracks among fake ones, which the negative weights of a sideband cancel on average. */
export function calibration(sign) {
  const weighted = (rows, sWeight) => rows.map((row) => ({ ...row, sWeight }));
  return table([
    ...weighted(tracks(60_000, sign, 25_000), 1),
    ...weighted(tracks(8_000, 0, 25_000), 1),
    ...weighted(tracks(16_000, 0, 25_000), -0.5),
  ]);
}

/** Softer than the calibration tracks, and with other names for the variables. `selected` is there to check against. */
export function events() {
  const [kaons, pions] = [tracks(20_000, 1, 18_000), tracks(20_000, -1, 15_000)];
  return table(
    kaons.map((kaon, event) => ({
      event,
      Kaon_mom: kaon.P,
      Kaon_ETA: kaon.ETA,
      Pion_mom: pions[event].P,
      Pion_ETA: pions[event].ETA,
      selected: kaon.DLLK > 4 && pions[event].DLLK < 0,
    })),
  );
}
