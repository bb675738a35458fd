import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runJob } from "../../server/src/jobs/job";
import { reportJob } from "../../server/src/jobs/write-report";
import { context, folderWith } from "../support/jobs";

export const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");

/** Reports on the first of the files, which lie in a new folder. The options' paths are relative to that. */
export async function write(files, output, options = {}) {
  const folder = folderWith(files);
  const paths = { netlist: Object.keys(files)[0], output, patterns: options.patterns, root: options.root };
  const placed = Object.entries(paths).map(([key, path]) => [key, path && join(folder, path)]);
  const report = await runJob(reportJob, { ...options, ...Object.fromEntries(placed) }, context());
  return { folder, report, text: readFileSync(join(folder, output), "utf8") };
}

export const HOSTILE = {
  file: `a&b <i>'%41#é.v`,
  module: `</title><script>alert(1)</script>`,
  net: `=cmd|"/C,calc"!A0;@x<img/src=x>&amp;[a](1){0}`,
};

/** A redundancy with related places, on names that are markup, formulas, links and placeholders. */
export const hostileFiles = () => ({
  [HOSTILE.file]: `module \\${HOSTILE.module} (input a, b, output y);
  /* 😀 </pre> \u202E */ and (\\${HOSTILE.net} , a, b);
  or (y, a, \\${HOSTILE.net} );
endmodule
`,
});
