import { Command, CommanderError } from "commander";
import { version } from "../../../package.json";
import { InputError } from "../jobs/errors";
import { analyzeCommand } from "./analyze";
import { atpgCommand } from "./atpg";
import { classesCommand } from "./classes";
import { designErrorsCommand } from "./design-errors";
import { diagnoseCommand } from "./diagnose";
import { dictionaryCommand } from "./dictionary";
import { distinguishCommand } from "./distinguish";
import { emulateCommand, emulationResultsCommand } from "./emulate";
import { dppmCommand } from "./dppm";
import { equivCommand } from "./equiv";
import { shardTaskCommand } from "./farm";
import { fixCommand } from "./fix";
import { injectCommand } from "./inject";
import { EXIT } from "./job-command";
import { lspCommand } from "./lsp";
import { mergeCommand } from "./merge";
import { probeCommand } from "./probe";
import { reportCommand } from "./report";
import { schematicCommand } from "./schematic";
import { simulateCommand } from "./simulate";
import { predictCommand, statesCommand } from "./states";
import { testPointsCommand } from "./test-points";
import { volumeCommand } from "./volume";
import { whyCommand } from "./why";

const program = new Command("faultlens")
  .description("Finds the lines of a netlist that no test can exercise, and proves it.")
  .version(version)
  .exitOverride()
  .addHelpText("after", "\nExample:\n  faultlens analyze alu.v");

for (const command of [
  analyzeCommand,
  simulateCommand,
  atpgCommand,
  reportCommand,
  whyCommand,
  schematicCommand,
  testPointsCommand,
  emulateCommand,
  emulationResultsCommand,
  injectCommand,
  diagnoseCommand,
  dictionaryCommand,
  distinguishCommand,
  probeCommand,
  volumeCommand,
  dppmCommand,
  classesCommand,
  designErrorsCommand,
  fixCommand,
  equivCommand,
  statesCommand,
  predictCommand,
  mergeCommand,
  lspCommand,
]) {
  program.addCommand(command.exitOverride());
}
program.addCommand(shardTaskCommand.exitOverride(), { hidden: true });

// A reader such as `head` may close the pipe early, which is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

program.parseAsync().catch((error: Error) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
  else if (error instanceof InputError) {
    process.stderr.write(`${error.message}\n`);
    process.exitCode = EXIT.badInput;
  } else {
    process.stderr.write(`FaultLens failed, through no fault of the input:\n${error.stack}\n`);
    process.exitCode = EXIT.internalError;
  }
});
