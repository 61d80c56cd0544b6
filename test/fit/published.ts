// A workspace with every modifier, and a card with every kind of line.
import { Dataset } from "xhist";
import { bins } from "./oracle.js";

const modifier = (type, name, data = null) => ({ type, name, data });
const lumi = { name: "lumi", auxdata: [1.01], sigmas: [0.03], inits: [1], bounds: [[0.5, 1.5]] };

export const WORKSPACE = {
  channels: [
    {
      name: "sr",
      samples: [
        { name: "signal", data: [4, 18], modifiers: [modifier("normfactor", "mu"), modifier("lumi", "lumi")] },
        {
          name: "top",
          data: [80, 30],
          modifiers: [
            modifier("normsys", "jes", { hi: 1.15, lo: 0.92 }),
            modifier("histosys", "jes", { hi_data: [74, 37], lo_data: [83, 28] }),
            modifier("staterror", "stat", [4, 3]),
            modifier("shapesys", "model", [8, 0]),
          ],
        },
        {
          name: "fakes",
          data: [20, -1],
          modifiers: [modifier("shapefactor", "free"), modifier("staterror", "stat", [3, 1])],
        },
      ],
    },
    {
      name: "cr",
      samples: [
        {
          name: "fakes",
          data: [200, 50],
          modifiers: [modifier("shapefactor", "free"), modifier("staterror", "stat", [10, 0])],
        },
      ],
    },
  ],
  observations: [
    { name: "sr", data: [93, 62] },
    { name: "cr", data: [220, 41] },
  ],
  measurements: [
    { name: "free", config: { poi: "mu", parameters: [lumi] } },
    { name: "held", config: { poi: "mu", parameters: [lumi, { name: "jes", inits: [0.5], fixed: true }] } },
  ],
  version: "1.0.0",
};

export const COUNTING_CARD = `imax 2  number of channels
jmax 2
kmax 4
----------
bin          sr  cr
observation  61  231
----------
bin          sr     sr    sr    cr
process      sig    top   qcd   top
process      0      1     2     1
rate         12     34    4.5   200
----------
lumi    lnN    1.05      -     -    -     # a comment
scale   lnN    0.85/1.3  1.1   -    1.02/0.97  and a remark
side    gmN 9  -         -     0.5  -
loose   lnU    -         1.5   -    1.4
k       rateParam  c*  t[n-p]?  1.1  [0,5]
theory  group = scale
theory  group += lumi
`;

export const SHAPE_CARD = `imax 1
jmax 2
kmax *
shapes * * shapes.arrow $PROCESS $PROCESS_$SYSTEMATIC
shapes sig sr shapes.arrow sig$MASS sig$MASS_$SYSTEMATIC
bin sr
observation -1
bin      sr   sr   sr
process  sig  top  rare
process  0    1    2
rate     -1   161  -1
tilt   shape   -    0.5  1
width  shapeN  0.8  -    -
lumi   lnN     1.1  -    1.2
* autoMCStats 10
`;

export const TEMPLATES = {
  data_obs: [[118, 71, 19]],
  sig125: [
    [3, 14, 5],
    [0.3, 1, 0.5],
  ],
  sig125_widthUp: [[6, 12, 7]],
  sig125_widthDown: [[2, 16, 3]],
  top: [
    [100, 50, 11],
    [30, 20, 30],
  ],
  top_tiltUp: [[120, 50, 8]],
  top_tiltDown: [[90, 52, 15]],
  rare: [
    [3, -0.5, 2],
    [1, 0.5, 0.2],
  ],
  rare_tiltUp: [[3.5, -0.2, 1.5]],
  rare_tiltDown: [[2.5, -0.7, 2.5]],
};

export const SHAPES = new Dataset(
  Object.fromEntries(Object.entries(TEMPLATES).map(([name, [y, v = y.map(Math.abs)]]) => [name, bins(y, v)])),
);
