// Other axes and storages beside Boost.Histogram, and what else finds bins beside a plain fill.
import "../huge-pages.js";
import { axis, digitize, histogram, profile } from "xhist";
import { startBoost } from "../fill/boost.js";
import { flat, misplaced, normals } from "../fill/peers.js";
import { race, report } from "../measure.js";

const N = 1e7;
const [x, samples] = [normals(N), new Float64Array(N).map(Math.random)];
const [bins, round] = [axis.regular(100, -3, 3), axis.regular(36, 0, 2, { circular: true })];

// These come before the texts are made: a large result starts a collection, which would walk all 10^7 of them.
const counts = histogram(flat(x), { bins });
const { fill, ...others } = await race({
  fill: () => histogram(flat(x), { bins }),
  digitize: () => digitize(flat(x), bins),
  lookup: () => counts.hist.lookup(flat(x)),
  'the rule "fd"': () => histogram(flat(x), { bins: "fd" }),
});
report(
  "Against a plain fill",
  Object.entries(others).map(([name, ms]) => ({ case: name, ms, "time ratio": ms / fill })),
);

const wide = Float64Array.from(x);
const codes = new Float32Array(N).map(() => Math.floor(20 * Math.random()));
const kinds = ["kind 0", "kind 1", "kind 2", "kind 3"];
const few = codes.map((code) => code % 4);
const [integers, texts] = [flat(Int32Array.from(codes)), flat(Array.from(few, (code) => kinds[code]))];

/** Ours, and Boost's job: its columns, an axis that gives their number of bins, its samples and its kind. */
const WORKLOADS = {
  circular: [() => histogram(flat(x), { bins: round }), [[x], round, undefined, "circular"]],
  "20 integer categories": [
    () => histogram(integers, { bins: axis.category([...Array(20).keys()]) }),
    [[codes], axis.integer(0, 20), undefined, "codes"],
  ],
  "4 text categories": [
    () => histogram(texts, { bins: axis.category(kinds) }),
    [[few], axis.integer(0, 4), undefined, "texts"],
  ],
  profile: [() => profile(flat(wide), flat(samples, "y"), { bins }).get("count"), [[wide], bins, samples, "profile"]],
};

const boost = startBoost();
if (boost === undefined) console.log("Boost.Histogram is left out: it needs g++ and Debian's libboost-dev.");
const rows = [];
for (const [workload, [xhist, job]] of Object.entries(WORKLOADS)) {
  const times = await race({ ...(boost && { boost: boost.contender(...job) }), xhist }, { rounds: 5 });
  if (boost && misplaced(xhist().values, boost.counts()) > N / 1e5) throw new Error(`${workload}: the counts disagree`);
  rows.push({ workload, ms: times.xhist, Boost: times.boost && times.boost / times.xhist });
}
boost?.stop();
report("Axes and storages: Boost's time over xhist's", rows);
