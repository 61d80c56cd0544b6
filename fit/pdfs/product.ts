import { Jet } from "../numerics/jet.js";
import { multiply } from "../numerics/rows.js";
import { type Cells, countOf, type Part, type ShapePart } from "./part.js";
import { BLOCK, type Block, blockOf, type Places } from "./shape.js";

/** For each row of the product's jet, the row of each shape that goes into it. */
function sourceRows(shapes: readonly ShapePart[]): number[][] {
  const args = shapes.flatMap(({ slots }, v) => slots.map((_, own) => ({ v, own })));
  const rowsFor = (...derived: typeof args): number[] =>
    shapes.map(({ slots }, v) => {
      const [a, b] = derived.filter((arg) => arg.v === v).map(({ own }) => own);
      return a === undefined ? 0 : b === undefined ? 1 + a : 1 + slots.length + (a * (a + 1)) / 2 + b;
    });
  return [
    rowsFor(),
    ...args.map((a) => rowsFor(a)),
    ...args.flatMap((a, k) => args.slice(0, k + 1).map((b) => rowsFor(a, b))),
  ];
}

/** A shape's integrals over all the bins of its variable. */
function tabulate(shape: ShapePart, edges: Cells): Block {
  const bins = countOf(edges);
  const table = blockOf(shape.slots.length, bins);
  for (let start = 0; start < bins; start += BLOCK) {
    const count = Math.min(BLOCK, bins - start);
    shape.fill(edges, start, count);
    table.logScale.set(shape.block.logScale.subarray(0, count), start);
    for (const [k, row] of table.rows.entries()) row.set(shape.block.rows[k].subarray(0, count), start);
  }
  return table;
}

/** A product of shapes, one in each variable. Its arguments are theirs, end to end. */
export class ProductPart implements Part {
  readonly shapes: readonly ShapePart[];
  readonly block: Block;
  readonly slots: readonly number[];
  readonly linear: boolean = false;
  coefficient: Jet = Jet.of(0, Number.NaN);
  logNorm: number = Number.NaN;
  readonly #sources: readonly (readonly number[])[];
  #tabulated: { readonly cells: Cells; readonly tables: readonly Block[] } | undefined;

  constructor(shapes: readonly ShapePart[]) {
    this.shapes = shapes;
    this.slots = shapes.flatMap(({ slots }) => slots);
    this.block = blockOf(this.slots.length);
    this.#sources = sourceRows(shapes);
  }

  bind(values: readonly number[], weight: Jet, places: readonly Places[]): boolean {
    const { shapes } = this;
    this.#tabulated = undefined;
    if (!shapes.every((shape, v) => shape.bind(values, Jet.of(weight.size, 1), places.slice(v)))) return false;
    this.coefficient = shapes.reduce((product, { coefficient }) => product.mul(coefficient), weight);
    this.logNorm = shapes.reduce((sum, { logNorm }) => sum + logNorm, 0);
    return true;
  }

  /** Each bin of a variable recurs in many cells, so it is integrated once. */
  #fillBins(cells: Cells, variables: readonly Cells[], start: number, count: number): void {
    if (this.#tabulated?.cells !== cells)
      this.#tabulated = { cells, tables: this.shapes.map((shape, v) => tabulate(shape, variables[v])) };
    for (let v = this.shapes.length - 1, stride = 1; v >= 0; stride *= countOf(variables[v--])) {
      const { logScale, rows } = this.#tabulated.tables[v];
      const { block } = this.shapes[v];
      for (let i = 0; i < count; i++) {
        const bin = Math.floor((start + i) / stride) % logScale.length;
        block.logScale[i] = logScale[bin];
        for (let k = 0; k < rows.length; k++) block.rows[k][i] = rows[k][bin];
      }
    }
  }

  fill(cells: Cells, start: number, count: number): void {
    const { shapes } = this;
    const { logScale, rows } = this.block;
    const { variables = [] } = cells;
    if (cells.binned) this.#fillBins(cells, variables, start, count);
    else for (const [v, shape] of shapes.entries()) shape.fill(variables[v], start, count);
    logScale.fill(0, 0, count);
    for (const { block } of shapes) for (let i = 0; i < count; i++) logScale[i] += block.logScale[i];
    for (const [k, row] of rows.slice(0, this.coefficient.size > 0 ? rows.length : 1).entries()) {
      row.fill(1, 0, count);
      for (const [v, source] of this.#sources[k].entries()) multiply(row, row, shapes[v].block.rows[source], count);
    }
  }
}
