/** What the commands that run a job on a netlist have in common. */
import { Command, InvalidArgumentError, Option } from "commander";
import { RULE_IDS } from "../findings/rules";
import { splitDefine } from "../formats/file-list";
import { InputError } from "../jobs/errors";
import type { Position } from "../jobs/api";
import { parsePosition } from "../jobs/fault-choice";
import { Files } from "../jobs/files";
import { runJob, type Job, type JobContext } from "../jobs/job";
import { DEFAULTS, RTL_MODES, SCAN_MODES } from "../jobs/options";
import { PROJECT_FILE } from "../jobs/project";
import { Cancellation } from "../runtime/cancellation";
import { ProgressBar } from "./progress-bar";

export const EXIT = { gateFailed: 1, badInput: 2, internalError: 3 };

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

export function numberUpTo(most: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(most === 100 ? text.replace(/%$/, "") : text);
    if (!(value >= 0 && value <= most))
      throw new InvalidArgumentError(`Expected a number from 0 to ${most}.`);
    return value;
  };
}

export function place(text: string): Position {
  const position = parsePosition(text);
  if (!position) throw new InvalidArgumentError("Expected [FILE:]LINE[:COLUMN].");
  return position;
}

function collectRule(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [id, severity] = text.split("=");
  if (severity && RULE_IDS.some((known) => known === id)) return { ...earlier, [id]: severity };
  throw new InvalidArgumentError(`Expected RULE=SEVERITY, where the rules are ${RULE_IDS.join(", ")}.`);
}

export const collect = (text: string, earlier: string[] = []) => [...earlier, text];

function collectDefine(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [name, body] = splitDefine(text);
  if (!/^[A-Za-z_][\w$]*$/.test(name)) throw new InvalidArgumentError("Expected NAME or NAME=TEXT.");
  return { ...earlier, [name]: body };
}

function collectConstraint(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const match = /^(.+)=([01])$/.exec(text);
  if (!match) throw new InvalidArgumentError("Expected NAME=0 or NAME=1.");
  return { ...earlier, [match[1]]: Number(match[2]) };
}

export const conflictLimitOption = () =>
  new Option(
    "--conflict-limit <n>",
    `SAT conflicts to spend on one fault (default: ${DEFAULTS.conflictLimit})`,
  ).argParser(wholeNumber);

const YEAR_IN_SECONDS = 365 * 86_400;

export const timeLimitOption = () =>
  new Option("--time-limit <seconds>", "stop then, keep what is found, and say what is not proved").argParser(
    numberUpTo(YEAR_IN_SECONDS),
  );

interface Flags {
  json?: boolean;
  rule?: Record<string, string>;
  constrain?: Record<string, number>;
  define?: Record<string, string>;
  fileList?: string[];
  includeDir?: string[];
}

/** Options that have another job run in the command's place, with the command's job inside it. */
export interface Launcher {
  options: Option[];
  launch(
    job: { name: string },
    options: object,
  ): { job: Job<unknown, unknown>; options: object; format?: (result: unknown) => string } | undefined;
}

export interface About {
  description: string;
  options: Option[];
  launcher?: Launcher;
  examples: string[];
}

/** Runs the job with the design's options and the given ones, and prints its result unless told not to. */
export type Run<Result> = (options: object, format?: (result: Result) => string) => Promise<Result>;

/** Flags are named as the job's options are. `act` gets the command's own, and says what to run with them. */
export function jobCommand<Options, Result, Own>(
  job: Job<Options, Result>,
  about: About,
  act: (flags: Own, run: Run<Result>) => Promise<unknown>,
): Command {
  const command = new Command(job.name)
    .description(about.description)
    .argument("[netlist...]", "BENCH, Verilog or VHDL files, a .f file list, or a faultlens.json");
  for (const option of about.options.concat(about.launcher?.options ?? [])) command.addOption(option);
  const ownNames = new Set(about.options.map((option) => option.attributeName()));
  return command
    .option("-f, --file-list <file>", "a simulator's list of files and switches; repeatable", collect)
    .option("-D, --define <name[=text]>", "define a Verilog macro; repeatable", collectDefine)
    .option("-I, --include-dir <folder>", "look for included files here; repeatable", collect)
    .option("-y, --search <folder>", "look for undefined modules under here; repeatable", collect)
    .option("--liberty <file>", "a Liberty file, or Verilog cell models; repeatable", collect)
    .option("--top <module>", "the top module (default: the largest)")
    .option(
      "--constrain <name=value>",
      "hold an input at 0 or 1 while capturing; repeatable",
      collectConstraint,
    )
    .addOption(
      new Option(
        "--scan <mode>",
        "which flops are scanned; auto, the default, traces chains if there are any, and else takes all",
      ).choices(SCAN_MODES),
    )
    .option("--unscanned <flop>", "a flop that is not scanned, where * is any text; repeatable", collect)
    .addOption(
      new Option(
        "--rtl <mode>",
        "which behavioural code to lower; auto, the default, skips what is beneath a netlist",
      ).choices(RTL_MODES),
    )
    .option(
      "--rtl-seconds <n>",
      `time limit for lowering RTL (default: ${DEFAULTS.rtlSeconds})`,
      numberUpTo(86_400),
    )
    .option(
      "--rtl-megabytes <n>",
      `memory limit for lowering RTL (default: ${DEFAULTS.rtlMegabytes})`,
      wholeNumber,
    )
    .option("--ghdl <program>", "the GHDL that reads VHDL (default: ghdl)")
    .option("--seed <n>", `seed of every random choice (default: ${DEFAULTS.seed})`, wholeNumber)
    .option("--threads <n>", "threads to use; results do not depend on it", wholeNumber)
    .option("--rule <id=severity>", "set a rule's severity, or turn it off; repeatable", collectRule)
    .option("--json", "print the whole report as JSON")
    .addHelpText("after", examplesText(about.examples))
    .action(async (paths: string[], flags: Flags) => {
      const pick = (isOwn: boolean) =>
        Object.fromEntries(Object.entries(flags).filter(([name]) => ownNames.has(name) === isOwn));
      const { json, ...common } = pick(false) as Flags;
      await act(pick(true) as Own, (own, format) =>
        printResult(json, async (context) => {
          const options = jobOptions(paths, { ...common, ...own });
          const other = about.launcher?.launch(job, options);
          const result = await runJob(other?.job ?? job, other?.options ?? options, context);
          return { result: result as Result, format: other?.format ?? format };
        }),
      );
    });
}

export const examplesText = (examples: string[]) =>
  `\nExamples:\n${examples.map((example) => `  faultlens ${example}`).join("\n")}`;

/** A repeatable flag is named for one item, and its option for all. */
function jobOptions([first, ...files]: string[], flags: Partial<Flags>): object {
  const { rule, constrain, define, fileList, includeDir, ...others } = flags;
  const netlist = first ?? fileList?.[0] ?? (new Files().exists(PROJECT_FILE) ? PROJECT_FILE : undefined);
  if (netlist === undefined)
    throw new InputError(`error: Name a netlist or a file list, or run in a folder with a ${PROJECT_FILE}.`);
  const plurals = {
    rules: rule,
    constraints: constrain,
    defines: define,
    fileLists: fileList,
    includeDirs: includeDir,
  };
  return { netlist, files, ...plurals, ...others };
}

export function plainContext(progress: JobContext["progress"] = () => {}): JobContext {
  return { files: new Files(), cancellation: new Cancellation(), progress };
}

/** Shows the work's progress, and then its result, unless that comes without a format. */
export async function printResult<Result>(
  json: boolean | undefined,
  work: (context: JobContext) => Promise<{ result: Result; format?: (result: Result) => string }>,
): Promise<Result> {
  const bar = new ProgressBar();
  try {
    const { result, format } = await work(plainContext(bar.update.bind(bar))).finally(() => bar.clear());
    if (format) process.stdout.write(json ? `${JSON.stringify(result)}\n` : format(result));
    return result;
  } catch (error) {
    if (error instanceof InputError && json) {
      process.stdout.write(
        `${JSON.stringify({ schema: 1, error: error.message, findings: error.findings })}\n`,
      );
    }
    throw error;
  }
}
