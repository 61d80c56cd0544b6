export { boolean, category, custom, regex } from "./categories.js";
export { integer, regular, time, variable } from "./intervals.js";
