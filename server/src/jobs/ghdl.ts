/** Runs GHDL on copies of a design's files, in a folder of its own. */
import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import type { Copy, Origin } from "../formats/vhdl/copy";
import { parseGhdlErrors, type GhdlError } from "../formats/vhdl/ghdl-messages";
import type { Cancellation } from "../runtime/cancellation";

export interface GhdlLimits {
  /** A path, or a name to look for on the PATH. */
  program: string;
  /** In the time of `performance.now`. */
  deadline: number;
  cancellation: Cancellation;
}

export interface GhdlRun {
  /** Absent if GHDL failed. */
  output?: string;
  errors: GhdlError[];
  locate: (file: string, line: number, column: number) => Origin | undefined;
}

/** GHDL could not be started, or was stopped at a limit. */
export class GhdlStopped extends Error {
  constructor(readonly reason: "missing" | "late" | "large") {
    super(`GHDL was stopped: ${reason}.`);
  }
}

const POLL_MS = 20;
export const MAX_OUTPUT = 200_000_000;

/** `command` makes the arguments from the names of the copies. */
export async function runGhdl(
  copies: readonly Copy[],
  command: (names: string[]) => string[],
  limits: GhdlLimits,
): Promise<GhdlRun> {
  limits.cancellation.check();
  const names = copies.map((_, at) => `${at}.vhd`);
  const locate = (file: string, line: number, column: number) =>
    (copies[names.indexOf(file)] as Copy | undefined)?.originOf(line, column);
  const folder = await mkdtemp(join(tmpdir(), "faultlens-"));
  try {
    for (const [at, { text }] of copies.entries()) await writeFile(join(folder, names[at]), text, "latin1");
    const { output, log } = await execute(command(names), folder, limits);
    return { output, errors: output === undefined ? parseGhdlErrors(log, locate) : [], locate };
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

async function execute(args: string[], cwd: string, { program, deadline, cancellation }: GhdlLimits) {
  const path = basename(program) === program ? program : resolve(program);
  let watch: NodeJS.Timeout | undefined;
  const { code, stdout, stderr } = await new Promise<{ code: unknown; stdout: string; stderr: string }>(
    (done) => {
      const options = { cwd, encoding: "latin1", maxBuffer: MAX_OUTPUT, windowsHide: true } as const;
      const child = execFile(path, args, options, (error, stdout, stderr) =>
        done({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
      );
      child.stdin?.end();
      watch = setInterval(() => {
        if (!cancellation.requested && performance.now() < deadline) return;
        child.kill("SIGKILL");
        // A wrapper script may leave a child that holds the pipes open.
        for (const pipe of [child.stdout, child.stderr]) pipe?.destroy();
      }, POLL_MS);
    },
  )
    .catch(({ code }: NodeJS.ErrnoException) => ({ code, stdout: "", stderr: "" }))
    .finally(() => clearInterval(watch));
  cancellation.check();
  if (code === "ERR_CHILD_PROCESS_STDIO_MAXBUFFER") throw new GhdlStopped("large");
  if (typeof code === "string" && code[0] === "E") throw new GhdlStopped("missing");
  if (performance.now() >= deadline) throw new GhdlStopped("late");
  return { output: code === 0 ? stdout : undefined, log: `${stderr}\n${code === 0 ? "" : stdout}` };
}
