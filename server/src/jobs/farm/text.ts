/** Shards and merged reports, for people. */
import { counted, numeral } from "../../formats/wording";
import { formatReport, type TextOptions } from "../text-report";
import { formatVolume } from "../volume/text";
import type { MergedReport, ShardReport } from "./api";

export function formatShardReport({ shard, faults, logs }: ShardReport): string {
  const share = faults
    ? `: ${numeral(faults.detected)} of its ${counted(faults.collapsed, "fault")} detected`
    : logs === undefined
      ? ""
      : `: ${counted(logs, "log")}`;
  const saved = shard.resumed ? "was already in" : "is in";
  return `Shard ${shard.index}/${shard.count} of ${shard.job} ${saved} ${shard.file}${share}.\n`;
}

export function formatMerged(report: MergedReport, options: TextOptions): string {
  return "mix" in report ? formatVolume(report) : formatReport(report, options);
}
