// Groups and windows.

export { type GroupKey, keyByLabel, keyByPeriod } from "./groups.js";
export { groupKeys, sourceOf } from "./keys.js";
export { spreadOver } from "./members.js";
export { cumsum } from "./running-sum.js";
