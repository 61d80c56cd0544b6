// Several arrays into one.

export { align } from "./align.js";
export { joinVariables } from "./concat.js";
