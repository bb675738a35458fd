import { analyzeJob } from "./analyze";
import { atpgJob } from "./atpg";
import { classesJob } from "./classes";
import { designErrorsJob } from "./design-errors";
import { diagnoseJob } from "./diagnose";
import { dictionaryJob } from "./dictionary";
import { distinguishJob } from "./distinguish";
import { emulateJob, emulationResultsJob } from "./emulation/jobs";
import { equivalentsJob } from "./equivalents";
import { equivJob } from "./equiv";
import { farmJob } from "./farm/farm";
import { mergeJob } from "./farm/merge";
import { shardJob } from "./farm/shard";
import { fixJob } from "./fix";
import { injectJob } from "./inject";
import { inspectJob } from "./inspect";
import { predictJob, statesJob } from "./machines/jobs";
import { probeJob } from "./probe";
import { reportPageJob } from "./report-page";
import { schematicJob } from "./schematic";
import { simulateJob } from "./simulate";
import { testPointsJob } from "./test-points";
import { dppmJob, volumeHelperJob, volumeJob, volumePageJob } from "./volume/volume";
import { whyJob } from "./why";
import { reportJob } from "./write-report";

export const JOBS = [
  analyzeJob,
  simulateJob,
  atpgJob,
  whyJob,
  schematicJob,
  testPointsJob,
  emulateJob,
  emulationResultsJob,
  injectJob,
  diagnoseJob,
  volumeJob,
  volumePageJob,
  volumeHelperJob,
  dppmJob,
  dictionaryJob,
  distinguishJob,
  probeJob,
  classesJob,
  designErrorsJob,
  equivalentsJob,
  equivJob,
  statesJob,
  predictJob,
  fixJob,
  reportJob,
  reportPageJob,
  shardJob,
  mergeJob,
  farmJob,
  inspectJob,
];
