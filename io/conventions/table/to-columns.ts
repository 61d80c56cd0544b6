import { ROW } from "../../../src/array/convert/index.js";
import { type AnyArray, type DataArray, type Dataset, Labelled, Variable, wrap } from "../../../src/array/index.js";
import { checkOptions, MAX_ELEMENTS, wholeNumber } from "../../../src/base/index.js";
import { slabs } from "../../../src/buffer/index.js";
import { spread } from "./buffers.js";
import { partOf, tidy } from "./tidy.js";

/**
 * The columns of the tidy table, by name and in order, each along `row`: for showing data as a table. With `maxRows`,
 * only the first rows are made, and no more than that many.
 *
 * @example
 * for (const [name, column] of toColumns(h, { maxRows: 20 })) console.log(name, column.toArray());
 */
export function toColumns(
  data: AnyArray | Dataset,
  options: { readonly maxRows?: number } = {},
): Map<string, DataArray> {
  checkOptions(options, ["maxRows"], "toColumns");
  const { grid, columns } = tidy(data, "table");
  const [box] = slabs(grid, wholeNumber("maxRows", options.maxRows ?? MAX_ELEMENTS, 1));
  const shown = columns.filter(({ exact }) => !exact);
  return new Map(
    shown.map((column) => {
      const { dtype, attrs } = column.variable;
      const variable = Variable.along(ROW, spread(partOf(column, box), box), dtype, attrs);
      return [column.name, wrap(new Labelled(variable, new Map(), column.name))];
    }),
  );
}
