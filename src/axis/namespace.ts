export { boolean, category, custom, integer, regex, regular, time, variable } from "./constructors.js";
