/** What the server and the client say to each other about the report. */
import type { Page } from "../jobs/report-page";
import type { ReportOptions } from "../jobs/write-report-api";

export interface ReportCommands {
  /** `uris` has, by path, the documents that are open. */
  "faultlens.showReport": (uri: string) => Page & { uris: Record<string, string> };
  /** Returns the URI of what it wrote. */
  "faultlens.exportReport": (
    uri: string,
    outputUri?: string | null,
    table?: ReportOptions["table"] | null,
  ) => string;
}
