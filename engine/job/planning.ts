// The passes over a job's files that come before any value is read.

import { isDeepStrictEqual } from "node:util";
import type { Answers, FilePiece, InputFile, Task } from "../task/task.js";
import { type PassScope, pass, type Skipped } from "./pass.js";

type Kind = "describe" | "inventory";

/** An answer that shares the coordinates which it has in common with `other`, so that a thousand files hold one grid. */
function sharingCoords<Answer extends Answers[Kind]>(answer: Answer, other: Answer | undefined): Answer {
  const known = new Map(other?.coords);
  const coords = answer.coords.map(
    ([name, own]) => [name, isDeepStrictEqual(known.get(name), own) ? (known.get(name) ?? own) : own] as const,
  );
  return { ...answer, coords };
}

/** Asks each file one thing. It gives the answers of those that could be read, and the faults of the others. */
export async function askEach<Asked extends Kind>(
  scope: Omit<PassScope, "files">,
  given: readonly InputFile[],
  task: (source: FilePiece) => Task & { readonly kind: Asked },
): Promise<[(Answers[Asked] & { readonly file: InputFile })[], Skipped]> {
  let all: Answers[Asked][] = [];
  const skipped = await pass<Asked, Answers[Asked], Answers[Asked][]>(
    { ...scope, files: given.map((file) => ({ file, pieces: [{}] })) },
    {
      task,
      answerBytes: 2 ** 20,
      add: (_, answer) => answer,
      commit: (answer) => all.push(sharingCoords(answer, all.at(-1))),
      save: () => all,
      restore(saved) {
        all = saved;
      },
    },
    () => undefined,
  );
  const lost = new Map(skipped);
  return [given.filter((_, k) => !lost.has(k)).map((file, k) => ({ ...all[k], file })), skipped];
}
