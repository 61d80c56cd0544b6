// The CF conventions, on the raw variables of NetCDF and Zarr.

export { BLOCK_ELEMENTS, boxesOf } from "./coding.js";
export { plainAttrs } from "./decode.js";
export { type Encoded, type EncodedFile, encodeFile } from "./encode.js";
export { coordinatesIn, dimsBySize, groupParts, lastName, placesOf } from "./groups.js";
export { INTERNAL_ATTRS, netcdfHolds, netcdfTexts, netcdfValue, withFill } from "./netcdf-attrs.js";
export { chunkShapes, type RawAttrs, type RawVariable } from "./raw.js";
export { type CfOptions, cfReader } from "./reader.js";
export { timeScale } from "./time.js";
