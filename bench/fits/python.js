import { spawnSync } from "node:child_process";

/** The Python that has Minuit, if one does. */
export const python = ["python3", "/usr/bin/python3"].find(
  (command) => spawnSync(command, ["-c", "import iminuit, scipy"]).status === 0,
);
if (python === undefined) console.log("iminuit is not installed, so xhist has no peer");
