import { basename } from "node:path";

const EDITOR = ".editor-group-container.active .editor-instance";
const ATTEMPTS = 10;
const HOVER_SETTLING_MS = 700;

/** What a user does in the workbench. Lines and columns count from 1. */
export function gestures(page) {
  const quickInput = page.locator(".quick-input-box input");
  const languageItem = page.locator('[id="status.editor.mode"]');

  async function typeInPalette(text) {
    await page.keyboard.press("F1");
    await quickInput.fill(text);
  }

  /** Chooses the entry of the open quick pick whose label contains `label`. */
  async function pick(label) {
    await page.locator(".quick-input-list .label-name", { hasText: label }).first().click();
  }

  /** Takes what the open input box or file dialog offers, once that matches `pattern`, or types `instead`. */
  async function acceptInput(pattern, instead) {
    await quickInput.waitFor();
    const matches = ([input, source]) => new RegExp(source).test(input.value);
    await page.waitForFunction(matches, [await quickInput.elementHandle(), pattern.source]);
    if (instead) await quickInput.fill(instead);
    await page.keyboard.press("Enter");
  }

  /** Runs a command by its title in the palette. */
  async function runCommand(title) {
    await typeInPalette(`>${title}`);
    await pick(title);
  }

  /** Opens a file by its path in the workspace. */
  async function openFile(path) {
    await typeInPalette(path);
    await pick(basename(path));
    await page
      .locator(`${EDITOR} .monaco-editor[data-uri$="/${encodeURI(path)}"] .view-line`)
      .first()
      .waitFor();
  }

  async function goToLine(line, column = 1) {
    await typeInPalette(`:${line}:${column}`);
    await page.locator(".quick-input-list .label-name", { hasText: `line ${line}` }).waitFor();
    await page.keyboard.press("Enter");
    await quickInput.waitFor({ state: "hidden" });
  }

  /** Points at the first whole `word` on a line, and returns the hover's locator once it has loaded. */
  async function hover(line, word) {
    const popup = page.locator(`${EDITOR} .monaco-hover:visible`);
    await goToLine(line);
    // A late code lens moves the word or closes the hover, and a late provider is not asked: point again.
    for (let attempt = 1; ; attempt++) {
      await page.mouse.move(0, 0);
      await popup.waitFor({ state: "hidden" });
      const { x, y } = await locate(line, word);
      await page.mouse.move(x, y, { steps: 2 });
      try {
        await popup.filter({ hasNotText: "Loading..." }).waitFor({ timeout: 3000 });
        await page.waitForTimeout(HOVER_SETTLING_MS);
        if ((await popup.isVisible()) && (await locate(line, word)).y === y) return popup;
        throw new Error(`The hover on line ${line} does not stay.`);
      } catch (error) {
        if (attempt === ATTEMPTS) throw error;
      }
    }
  }

  /** Applies the quick fix on a line that is called `title`. */
  async function quickFix(line, title, column = 1) {
    // On a busy machine the menu does not always open at the first key press.
    for (let attempt = 1; ; attempt++) {
      await goToLine(line, column);
      // The editor does not always draw its light bulb, so this only gives the server time.
      await page
        .locator(`${EDITOR} [class*="lightbulb"]:visible`)
        .first()
        .waitFor({ timeout: 3000 })
        .catch(() => {});
      await page.keyboard.press("ControlOrMeta+.");
      try {
        await page.locator(".action-widget", { hasText: title }).waitFor({ timeout: 3000 });
        const focused = page.locator(".action-widget .monaco-list-row.focused", { hasText: title });
        for (let row = 0; row < 9 && (await focused.count()) === 0; row++)
          await page.keyboard.press("ArrowDown");
        await focused.waitFor({ timeout: 3000 });
        return await page.keyboard.press("Enter");
      } catch (error) {
        if (attempt === ATTEMPTS) throw error;
        await page.keyboard.press("Escape");
      }
    }
  }

  async function locate(line, word) {
    const point = await page.waitForFunction(locateWord, { editor: EDITOR, line, word });
    return point.jsonValue();
  }

  /** Waits until the status bar gives the active editor's language as `name`. */
  async function waitForLanguage(name) {
    await languageItem.getByText(name, { exact: true }).waitFor();
  }

  return { openFile, runCommand, pick, acceptInput, goToLine, hover, quickFix, waitForLanguage };
}

/** Runs in the page. Monaco keeps lines in any order, so a line is found by the height of its number. */
function locateWord({ editor, line, word }) {
  const { document, NodeFilter } = globalThis;
  const all = (selector) => [...document.querySelectorAll(`${editor} ${selector}`)];
  const top = (element) => element.getBoundingClientRect().top;

  const number = all(".line-numbers").find((element) => element.textContent === String(line));
  const row = number && all(".view-line").find((element) => Math.abs(top(element) - top(number)) < 2);
  if (!row) return undefined;

  const literal = word.replace(/[^\w\s]/g, "\\$&");
  const start = row.textContent.replace(/\s/g, " ").search(new RegExp(`(?<!\\w)${literal}(?!\\w)`));
  if (start < 0) throw new Error(`Line ${line} has no "${word}": ${row.textContent}`);

  let offset = start + Math.floor(word.length / 2);
  const texts = document.createTreeWalker(row, NodeFilter.SHOW_TEXT);
  while (offset >= texts.nextNode().length) offset -= texts.currentNode.length;
  const letter = document.createRange();
  letter.setStart(texts.currentNode, offset);
  letter.setEnd(texts.currentNode, offset + 1);
  const box = letter.getBoundingClientRect();
  return { x: box.x + box.width / 3, y: box.y + box.height / 2 };
}
