import { join, relative } from "node:path";
import { toFindings } from "../../server/src/findings/finding";
import { readNetlist } from "../../server/src/jobs/design";
import { context, folderWith } from "../support/jobs";

export const gate = (name, type = "not") => `module ${name}(input a, output y); ${type} g(y, a); endmodule\n`;
export const wrapper = (name, child) =>
  `module ${name}(input a, output y); ${child} u(.a(a), .y(y)); endmodule\n`;

const PATH_OPTIONS = ["files", "fileLists", "includeDirs", "search", "liberty"];

/** A folder of files, and a way to read a design in it. All paths, in and out, are relative to it. */
export function project(contents) {
  const folder = folderWith(contents);
  const at = (path) => join(folder, path);
  const local = (text) => text.replaceAll(at("/"), "");
  function read(netlist, options = {}, buffers = {}) {
    const job = context(Object.fromEntries(Object.entries(buffers).map(([path, text]) => [at(path), text])));
    const paths = Object.fromEntries(PATH_OPTIONS.map((key) => [key, options[key]?.map(at)]));
    let design;
    try {
      design = readNetlist({ netlist: at(netlist), ...options, ...paths }, job);
    } catch (error) {
      error.message = local(error.message);
      throw error;
    }
    return {
      design,
      job,
      top: design.circuit?.scopes[0].module,
      modules: design.modules.map(({ name }) => name),
      texts: design.sources.files.map(({ path }) => relative(folder, path)),
      findings: toFindings(design.observations, design.sources).map(({ file, line, rule, message }) =>
        local(`${file}:${line} ${rule}: ${message}`),
      ),
    };
  }
  return { at, read };
}
