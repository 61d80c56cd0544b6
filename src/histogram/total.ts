import { type Patch, patchedTogether } from "../array/combine/index.js";
import { sameValues, type Variable } from "../array/index.js";
import { writeBins } from "../axis/index.js";
import { list, sizeOf, XhistError } from "../base/index.js";
import { inverted, packedStrides, upTo } from "../buffer/index.js";
import type { Binning, PartFrame } from "./binning.js";
import { checkCells, type Frame, MAX_CELLS } from "./frame.js";
import { COUNTS, emptyFields, offsetsOf, type Pooling, pool, WEIGHTED_COUNTS } from "./pooling.js";
import { BinsDim, KeptDim, type TotalJoin } from "./total-dims.js";

/** Where the positions of a part lie in a total: their slots along each of its dims, in the part's order of dims. */
export type Placement = ReadonlyMap<string, Int32Array>;

/**
 * Adds histograms up by label and in place. A part costs its own size: a dim that outgrows its room doubles it, and
 * labels are put in order once, at the end.
 */
export class Total {
  readonly dims: readonly string[];
  pooling: Pooling;
  readonly #join: TotalJoin;
  readonly #joiners: readonly (KeptDim | BinsDim)[];
  readonly #bins: readonly BinsDim[];
  /** The other coordinates so far. One that the parts are known to disagree on has none. */
  readonly #patches: Map<string, Patch[]> = new Map();
  #parts: number = 0;
  #room: readonly number[];
  #fields: Float64Array[] | undefined;

  /** It starts empty, with room for `first`. */
  constructor(first: PartFrame, pooling: Pooling, join: TotalJoin = "exact") {
    this.dims = first.dims;
    this.pooling = pooling;
    this.#join = join;
    this.#joiners = first.dims.map((dim) => {
      const binning = first.binnings.find((own) => own.dim === dim);
      return binning ? new BinsDim(binning) : new KeptDim(dim, first, join);
    });
    this.#bins = this.#joiners.filter((joiner) => joiner instanceof BinsDim);
    this.#room = first.dims.map(() => 0);
    this.place(first);
  }

  get binnings(): Binning[] {
    return this.#bins.map(({ binning }) => binning);
  }

  get shape(): number[] {
    return this.#joiners.map(({ size }) => size);
  }

  /** The contents. After `settle`, and until the next part with new labels, they are in C order and fill their arrays. */
  get fields(): Float64Array[] {
    const { shape } = this;
    if (this.#fields === undefined || shape.some((size, d) => size > this.#room[d])) {
      const doubled = shape.map((size, d) =>
        size > this.#room[d] ? Math.max(size, 2 * this.#room[d]) : this.#room[d],
      );
      this.#move(
        sizeOf(doubled) <= MAX_CELLS ? doubled : shape,
        this.#room.map((size, d) => upTo(size).map((slot) => (slot < shape[d] ? slot : -1))),
      );
    }
    return this.#fields ?? [];
  }

  /** Moves the contents to a new room, in which each old slot has one of `places`. */
  #move(room: readonly number[], places: readonly Int32Array[]): void {
    const fields = emptyFields(this.pooling, sizeOf(room));
    if (this.#fields) pool(this.pooling, fields, this.#fields, offsetsOf(places, packedStrides(room)));
    [this.#fields, this.#room] = [fields, room];
  }

  /** From now on, plain counts keep their Σw² apart. */
  weigh(): void {
    if (this.pooling !== COUNTS) return;
    this.pooling = WEIGHTED_COUNTS;
    this.#fields &&= [this.#fields[0], this.#fields[0].slice()];
  }

  /** Goes over to axes that have all the bins of its own. If it throws, nothing has changed. */
  widen(binnings: readonly Binning[]): void {
    const others = sizeOf(this.#joiners.map((joiner) => (joiner instanceof BinsDim ? 1 : joiner.size)));
    checkCells(others * sizeOf(binnings.map(({ axis }) => axis.extent)));
    for (const [k, joiner] of this.#bins.entries()) joiner.widen(binnings[k]);
  }

  #kept(dim: string): KeptDim {
    return this.#joiners[this.dims.indexOf(dim)] as KeptDim;
  }

  /** Makes room for a part, and tells where it lies. Memory is taken only once contents are added. */
  place(part: PartFrame): Placement {
    if (part.dims.length !== this.dims.length || !part.dims.every((dim) => this.dims.includes(dim))) {
      throw new XhistError(
        "MISMATCH",
        `cannot merge a histogram along ${list(part.dims)} with one along ${list(this.dims)}; rename or sum until they agree`,
      );
    }
    const bins = this.placeBins(part.binnings);
    const placement = new Map(part.dims.map((dim) => [dim, bins.get(dim) ?? this.#kept(dim).add(part)]));
    checkCells(sizeOf(this.shape));
    this.#notePatches(part, placement);
    return placement;
  }

  /** The same for the bins dims alone. If it throws, nothing has changed. */
  placeBins(binnings: readonly Binning[]): Placement {
    const own = this.#bins.map(({ binning }) => binnings.find(({ dim }) => dim === binning.dim) ?? binning);
    this.widen(this.#bins.map((joiner, k) => joiner.covering(own[k])));
    return new Map(this.#bins.map((joiner, k) => [own[k].dim, joiner.find(own[k])]));
  }

  /** The slots along the kept dims of a part that there is room for. */
  findKept(part: Frame): Placement {
    return new Map(part.dims.map((dim) => [dim, this.#kept(dim).find(part)]));
  }

  #notePatches({ coords }: PartFrame, placement: Placement): void {
    const inAll = this.#join === "files";
    if (inAll) for (const name of this.#patches.keys()) if (!coords.has(name)) this.#patches.set(name, []);
    for (const [name, coordinate] of coords) {
      if (
        this.dims.includes(name) ||
        coordinate.dims.some((dim) => this.#bins.some(({ binning }) => binning.dim === dim))
      )
        continue;
      const [earlier, places] = [this.#patches.get(name), coordinate.dims.map((dim) => placement.get(dim) ?? upTo(0))];
      const last = earlier?.at(-1);
      if (earlier === undefined) this.#patches.set(name, inAll && this.#parts > 0 ? [] : [{ coordinate, places }]);
      else if (last && !(samePlaces(last.places, places) && sameValues(last.coordinate, coordinate))) {
        if (samePlaces(last.places, places)) earlier.length = 0;
        else earlier.push({ coordinate, places });
      }
    }
    this.#parts++;
  }

  #offsets(placement: Placement): Int32Array[] {
    const strides = packedStrides(this.#room);
    return offsetsOf(
      [...placement.values()],
      [...placement.keys()].map((dim) => strides[this.dims.indexOf(dim)]),
    );
  }

  /** Adds the fields of a part, which are in its C order. */
  add(placement: Placement, part: readonly Float64Array[]): void {
    if (part.length > 1) this.weigh();
    pool(this.pooling, this.fields, part, this.#offsets(placement));
  }

  /** Adds a part that has fewer samples than bins: the cell of each sample, in the part's C order, and its weight. */
  addSamples(placement: Placement, cells: Int32Array, weights: Float64Array | undefined): void {
    if (weights) this.weigh();
    const [sums, squares] = this.fields;
    const offsets = this.#offsets(placement);
    const inOrder = offsets.every((own, d) => {
      const step = sizeOf(offsets.slice(d + 1).map(({ length }) => length));
      return own.every((offset, i) => offset === own[0] + i * step);
    });
    const origin = offsets.reduce((sum, own) => sum + own[0], 0);
    for (let i = 0; i < cells.length; i++) {
      let cell = inOrder ? origin + cells[i] : 0;
      for (let d = offsets.length - 1, rest = cells[i]; !inOrder && d >= 0; d--) {
        cell += offsets[d][rest % offsets[d].length];
        rest = (rest / offsets[d].length) | 0;
      }
      const weight = weights ? weights[i] : 1;
      sums[cell] += weight;
      if (squares) squares[cell] += weight * weight;
    }
  }

  /** Puts the labels in order, and gives up spare room. Placements from before no longer hold. */
  settle(): void {
    const { shape } = this;
    const moves = this.#joiners.map((joiner, d) => inverted(joiner.settle(), Math.max(shape[d], this.#room[d])));
    for (const patch of [...this.#patches.values()].flat()) {
      const { coordinate, places } = patch;
      patch.places = places.map((own, d) => own.map((slot) => moves[this.dims.indexOf(coordinate.dims[d])][slot]));
    }
    const stays = moves.every(
      (places, d) => this.#room[d] === shape[d] && places.every((place, slot) => place === slot),
    );
    if (this.#fields && !stays)
      this.#move(
        shape,
        moves.map((places, d) => places.subarray(0, this.#room[d])),
      );
  }

  /** The labels of the whole, as of the last `settle`. Other coordinates stay if they have one value at every place. */
  frame(): PartFrame {
    const { dims, shape, binnings } = this;
    const coords = new Map<string, Variable>();
    for (const [d, joiner] of this.#joiners.entries()) {
      if (joiner instanceof KeptDim && joiner.labels) coords.set(dims[d], joiner.labels);
    }
    for (const [name, patches] of this.#patches) {
      const whole = patches.length > 0 ? patchedTogether(patches, (dim) => shape[dims.indexOf(dim)]) : undefined;
      if (whole) coords.set(name, whole);
    }
    for (const { dim, axis, attrs } of binnings) coords.set(dim, writeBins(dim, axis, attrs));
    return { dims, shape, coords, binnings };
  }
}

function samePlaces(a: readonly Int32Array[], b: readonly Int32Array[]): boolean {
  return (
    a.length === b.length &&
    a.every((own, d) => own === b[d] || (own.length === b[d].length && own.every((slot, i) => slot === b[d][i])))
  );
}
