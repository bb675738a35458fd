import * as vscode from "vscode";
import type { Session } from "../session";
import { FaultExplorer } from "./fault-explorer";
import { showHeatMap } from "./heat-map";
import { registerToggles } from "./toggles";

export function registerViews(session: Session): vscode.Disposable {
  return vscode.Disposable.from(new FaultExplorer(session), showHeatMap(session), registerToggles(session));
}
