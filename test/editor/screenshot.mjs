// Takes the docs' pictures from the packaged extension, and draws its icon: npm run screenshot
import { pathToFileURL } from "node:url";
import { openWorkbench, sights } from "./harness/index.mjs";
import { launchBrowser } from "./harness/launch.mjs";
import { EXAMPLES, inProject, lineOf, VSIX } from "./project.mjs";

const settings = {
  "breadcrumbs.enabled": false,
  "editor.hover.above": false,
  "editor.scrollBeyondLastLine": false,
  "editor.renderLineHighlight": "none",
  "editor.minimap.enabled": false,
  "editor.occurrencesHighlight": "off",
  "editor.stickyScroll.enabled": false,
  "window.commandCenter": false,
  "window.customTitleBarVisibility": "never",
  "window.menuBarVisibility": "hidden",
  "workbench.activityBar.location": "hidden",
  "workbench.layoutControl.enabled": false,
};

const PANEL_HEIGHT = 146;
const SIDE_BAR_WIDTH = 400;
const LOG_HEIGHT = 170;

async function take(name, viewport, arrange, theme = "Default Dark Modern") {
  const workbench = await openWorkbench({
    vsix: [VSIX],
    folder: EXAMPLES,
    settings: { ...settings, "workbench.colorTheme": theme },
    viewport,
  });
  try {
    await arrange(workbench);
    await workbench.page.waitForTimeout(1000); // Until a hover has faded in and the scroll bars out.
    await workbench.page.screenshot({ path: inProject(`docs/${name}.png`) });
  } finally {
    await workbench.close();
  }
}

async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
}

const browser = await launchBrowser();
const sheet = await browser.newPage({ viewport: { width: 256, height: 256 } });
await sheet.goto(pathToFileURL(inProject("media/icon.svg")).href);
await sheet.screenshot({ path: inProject("media/icon.png"), omitBackground: true });
await browser.close();

await take("screenshot", { width: 940, height: 880 }, async ({ page, openFile, runCommand, hover }) => {
  await openFile("arbiter.v");
  await runCommand("View: Close Primary Side Bar");
  await runCommand("View: Toggle Problems");
  await page.locator(".markers-panel .monaco-list-row", { hasText: "redundant" }).first().waitFor();
  await page.locator(".codelens-decoration", { hasText: "fault coverage" }).waitFor();

  const panel = await page.locator(".part.panel").boundingBox();
  const middle = panel.width / 2;
  await drag(page, [middle, panel.y], [middle, panel.y + panel.height - PANEL_HEIGHT]);

  // On its load, where the hover hides no code and does not repeat the Problems panel.
  await (await hover(lineOf("arbiter.v", "overlap);"), "overlap")).getByText("SCOAP").waitFor();
});

await take("diagnosis", { width: 1280, height: 600 }, async ({ page, openFile, runCommand }) => {
  const see = sights(page);
  await openFile("adder.v");
  await runCommand("View: Keep Editor");
  await runCommand("View: New Editor Group Below");
  await openFile("adder.fail");
  await see.lens(/^Diagnose$/).click();
  await see.row("1. Stuck-at").waitFor();

  await see.faults.locator(".pane-header .title").click();
  const sideBar = await page.locator(".part.sidebar").boundingBox();
  await drag(page, [sideBar.x + sideBar.width, 300], [SIDE_BAR_WIDTH, 300]);
  const log = await page.locator(".editor-group-container").last().boundingBox();
  await drag(page, [800, log.y], [800, log.y + log.height - LOG_HEIGHT]);
  await see.row("bit1.half stuck at 1").click();
  await page.getByText("Best candidate").waitFor();
  await page.mouse.move(SIDE_BAR_WIDTH / 2, 12);
});

await take(
  "schematic",
  { width: 1400, height: 600 },
  async ({ page, openFile, runCommand, goToLine }) => {
    await openFile("arbiter.v");
    await runCommand("View: Close Primary Side Bar");
    await sights(page).lens("fault coverage").waitFor();
    await goToLine(lineOf("arbiter.v", "and (overlap"), 9);
    await runCommand("FaultLens: Show Schematic");
    await page
      .frameLocator("iframe.webview")
      .frameLocator("#active-frame")
      .locator(".tag.clash")
      .first()
      .waitFor();
    await drag(page, [700, 300], [530, 300]);
    await runCommand("View: Focus First Editor Group");
    await page.mouse.move(0, 0);
  },
  "Default Light Modern",
);
