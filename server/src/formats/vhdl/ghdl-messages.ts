/** GHDL's errors, on the user's text. */
import type { Span } from "../source";
import type { Locate } from "./ghdl-netlist";

export interface GhdlError {
  /** Absent if it is in one of GHDL's own libraries, or nowhere. */
  at?: Span;
  message: string;
}

const LOCATED = /^(.*?):(\d+):(\d+):(?:(warning|note|error|fatal):)? ?(.*)/;

export function parseGhdlErrors(log: string, locate: Locate): GhdlError[] {
  if (log.includes("GHDL Bug occurred")) return [{ message: "it crashed" }];
  return log.split(/\r?\n/).flatMap((line): GhdlError | GhdlError[] => {
    const [, file, row, column, level, said] = LOCATED.exec(line) ?? [];
    if (said === undefined) {
      const general = /^\S*ghdl[^:]*:(?:error:)? (.*)/.exec(line);
      return general ? { message: general[1].replaceAll('"', "'") } : [];
    }
    // A bracket opens a remark on the error before, or an assertion that does not stop GHDL.
    if (level === "warning" || level === "note" || /^\((?!assertion (error|failure))/.test(said)) return [];
    const message = said.replace(/"([^"]*)"/g, "'$1'").replace(/\b\d+\.vhd:(\d+):\d+/g, "line $1");
    return { at: locate(file, +row, +column)?.token, message };
  });
}

/** Valid VHDL that this GHDL lacks. */
export const isLimitation = ({ message }: GhdlError) =>
  /not (yet )?(supported|implemented|handled)|unhandled|unsupported/i.test(message);
