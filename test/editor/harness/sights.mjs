const pane = (title) => `.part.sidebar .pane:has(> .pane-header[aria-label^="${title}"])`;
const [DIAGNOSIS, FAULTS] = [pane("Diagnosis"), pane("Faults")];

/** What is on the screen. */
export function sights(page) {
  const containing = (selector) => (hasText) => page.locator(selector, { hasText }).first();
  return {
    squiggles: (severity) => page.locator(`.editor-instance .squiggly-${severity}`),
    lens: containing(".codelens-decoration a"),
    status: containing('[id="faultlens.faultlens.status"]'),
    problem: containing(".markers-panel .monaco-list-row"),
    message: containing(".notification-toast"),
    row: containing(`${DIAGNOSIS} .monaco-list-row`),
    heading: containing(`${DIAGNOSIS} .message`),
    /** A button in the title of the Diagnosis view, which shows only under the pointer. */
    action: (name) => ({
      async click() {
        await page.locator(`${DIAGNOSIS} > .pane-header`).hover();
        await page.locator(`${DIAGNOSIS} .actions`).getByRole("button", { name }).click();
      },
    }),
    faults: page.locator(FAULTS),
    faultRow: containing(`${FAULTS} .monaco-list-row`),
    question: containing(".quick-input-title"),
    line: containing(".editor-instance .view-line"),
  };
}
