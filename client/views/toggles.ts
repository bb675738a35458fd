/** The palette's commands that turn the heat map and the inlay hints on and off, and choose the hints' pattern. */
import * as vscode from "vscode";
import { counted, numeral } from "../../server/src/formats/wording";
import type { PatternChoice, PatternOffer, ViewSettings } from "../../server/src/lsp/views-protocol";
import { toUri, type UriLike } from "../commands";
import { plain, showError, withoutIcons } from "../messages";
import { isAt } from "../places";
import type { Session } from "../session";

const MESSAGE_MS = 8000;
const LEGEND = "Heat map: a wider bar is harder to test, a ring has no known test, a cross is untestable";

const settings = () => vscode.workspace.getConfiguration("faultlens");

/** Where the setting is already made, or a workspace's value would hide the change. */
function set<Key extends keyof ViewSettings>(key: Key, value: ViewSettings[Key]): Thenable<void> {
  const { Global, Workspace } = vscode.ConfigurationTarget;
  return settings().update(
    key,
    value,
    settings().inspect(key)?.workspaceValue === undefined ? Global : Workspace,
  );
}

const tell = (text: string) => vscode.window.setStatusBarMessage(withoutIcons(text), MESSAGE_MS);

export function registerToggles(session: Session): vscode.Disposable {
  const toggleHints = (kind: ViewSettings["inlayHints"]) => () =>
    set("inlayHints", settings().get("inlayHints") === kind ? "off" : kind);
  return vscode.Disposable.from(
    vscode.commands.registerCommand("faultlens.toggleHeatMap", () => {
      const isOn = !settings().get("heatMap");
      if (isOn) tell(LEGEND);
      return set("heatMap", isOn);
    }),
    vscode.commands.registerCommand("faultlens.toggleScoap", toggleHints("scoap")),
    vscode.commands.registerCommand("faultlens.toggleValues", toggleHints("values")),
    vscode.commands.registerCommand("faultlens.showValues", (uri?: UriLike, choice?: PatternChoice) =>
      showValues(session, uri ? toUri(uri) : vscode.window.activeTextEditor?.document.uri, choice).catch(
        (error: Error) => showError(error.message),
      ),
    ),
  );
}

async function showValues(session: Session, netlist?: vscode.Uri, given?: PatternChoice): Promise<void> {
  const offer = netlist && (await session.execute("faultlens.offerPatterns", netlist.toString()));
  if (!offer)
    return void vscode.window.showInformationMessage("Logic values need a design that is analysed.");
  const choice = given ?? (await askPattern(offer));
  const title = choice && (await session.execute("faultlens.showValues", netlist.toString(), choice));
  if (!title) return;
  if (settings().get("inlayHints") !== "values") await set("inlayHints", "values");
  tell(`Logic values under ${title}`);
  if (vscode.window.visibleTextEditors.some(({ document }) => isAt(document, netlist))) return;
  const options = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: false };
  await vscode.window.showTextDocument(netlist, options);
}

async function askPattern({ width, inputs, graded }: PatternOffer): Promise<PatternChoice | undefined> {
  const read = (text: string): PatternChoice | undefined => {
    const bits = text.replace(/[\s_]/g, "");
    if (/^[01x]*$/i.test(bits) && bits.length === width) return { bits };
    const number = Number(/^#(\d+)$/.exec(bits)?.[1]);
    return number >= 1 && number <= (graded?.count ?? 0) ? { pattern: number - 1 } : undefined;
  };
  const names = `${inputs.join(" ")}${width > inputs.length ? " …" : ""}`;
  const numbered = graded?.count ? `, or #1 to #${graded.count} for a pattern of ${graded.name}` : "";
  const text = await vscode.window.showInputBox({
    title: "Pattern to show the logic values of",
    prompt: plain(`Enter 0, 1 or x for each of ${names}${numbered}.`),
    value: graded?.count ? "#1" : "0".repeat(width),
    validateInput: (typed) =>
      read(typed)
        ? undefined
        : plain(
            `Enter ${counted(width, "value")} of 0, 1 or x${numbered}. This is ${numeral(typed.trim().length)} long.`,
          ),
  });
  return text === undefined ? undefined : read(text);
}
