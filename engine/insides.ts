// All that the engine takes from the insides of the core and io. Every thread loads this module, so it names only
// modules that a thread needs anyway; and what a thread runs takes only types from core.ts and io/index.ts.

// Public, but taken from their own modules: a thread starts sooner without the rest of the entries.

export { openReader } from "../io/reader/reader.js";
export { regex } from "../src/axis/constructors.js";
export { histogramdd } from "../src/histogram/histogram.js";

// Options: checked as `histogramdd` and `openReader` check them, but before any data is read.

export { checkReaderOptions } from "../io/reader/reader.js";
export { BINNING_OPTIONS, type DimsOf, type HistogramDims, specsOf } from "../src/histogram/histogram.js";
export type { Values } from "../src/histogram/inputs.js";

// Surveys: what the core finds out from all the samples at once, the engine gathers piece by piece.

export { sortedQuantile } from "../src/array/compute/quantiles.js";
export { MAX_AUTOMATIC_BINS } from "../src/axis/axis.js";
export type { Samples } from "../src/fill/samples.js";
export { finiteExtent, forEachValue, forEachWithin } from "../src/fill/scan.js";
export { readInputs, type SampleOptions } from "../src/histogram/inputs.js";

// Bin choice: the same rules must give the same edges, from a survey in place of the data.

export { NO_FLOW } from "../src/axis/axis.js";
export { EdgeAxis, toPosition } from "../src/axis/edge-axis.js";
export { chooseAxis } from "../src/histogram/choose-axes.js";
export { layOut } from "../src/histogram/histogram.js";
export { ruleLattice } from "../src/histogram/rules.js";

// Block evaluation: an expression runs a block at a time, with no temporary array as large as the data.

export { match } from "../src/array/combine/align.js";
export { coordsWithin } from "../src/array/labelled.js";
export { type Block, Blocks } from "../src/buffer/blocks.js";
export { copier, copyInto } from "../src/buffer/copy.js";
export { allocate, isBigInt, type NumberArray, type Slots, type Storage, type Stored } from "../src/buffer/dtype.js";
export { recompiled } from "../src/buffer/specialise.js";
export { isPacked } from "../src/buffer/strides.js";
export { packedView } from "../src/buffer/view.js";
export { BLOCK } from "../src/fill/addresses.js";

// Pieces: arrays and axes go to threads and machines as plain data, and keep their layout in memory.

export { decodeAttr, encodeAttr } from "../src/array/convert/tagged-json.js";
export { unwrap, wrap } from "../src/array/data-array.js";
export { Labelled, NO_COORDS } from "../src/array/labelled.js";
export { Variable } from "../src/array/variable.js";
export { readBins, writeBins } from "../src/axis/coordinate.js";
export { LabelAxis } from "../src/axis/label-axis.js";
export { type Box, slabs, wholeBox, within } from "../src/buffer/box.js";
export { memoryOrder, packedStrides } from "../src/buffer/strides.js";
export { stridedView } from "../src/buffer/view.js";

// Joining: pieces add by label into one total, in place. `merge` would copy the total for every piece.

export { cast, commonType } from "../src/array/convert/cast.js";
export { anyFloat32, comparable, compareKeys, type Key, keyOf, keysOf, sameValues } from "../src/array/labels.js";
export { selectAlong } from "../src/array/select/isel.js";
export { LabelIndex } from "../src/array/select/label-index.js";
export { binnedFrame, checkCells, type Frame, framed, histogramName, inherited } from "../src/histogram/frame.js";

// Files: recognised, named in messages and blamed for faults as io does it, also where none is open.

export { ROW } from "../io/conventions/table/bind.js";
export { formatByExtension } from "../io/formats/detect.js";
export { FORMATS } from "../io/formats/formats.js";
export { checkSignal, fileError, guarded, pause, systemCode } from "../io/sources/failure.js";
export { urlName } from "../io/sources/http.js";
export { pathOf } from "../io/sources/locate.js";
