import { chromium } from "playwright-core";
import { startCodeServer } from "./code-server.mjs";
import { findProgram } from "./find-program.mjs";
import { createProfile } from "./profile.mjs";

const CHROMIUM_ARGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-gpu",
  "--disable-quic",
  "--disable-sync",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export function launchBrowser() {
  const executablePath = findProgram(["chromium", "chromium-browser", "google-chrome"], "chromium");
  return chromium.launch({ executablePath, args: CHROMIUM_ARGS });
}

/** Starts code-server on a fresh profile, and a browser whose page is still blank. */
export async function launch({ vsix = [], folder, settings, viewport = { width: 1280, height: 800 } }) {
  const profile = await createProfile({ folder, settings });
  let server, browser, closing;

  async function shutDown() {
    try {
      await browser?.close();
    } finally {
      await server?.stop();
      await profile.remove();
    }
  }
  // Only once: the server's process id may be another's by a second call.
  const close = () => (closing ??= shutDown());

  try {
    server = await startCodeServer(profile, vsix);
    browser = await launchBrowser();
    const page = await browser.newPage({ viewport, locale: "en-US" });
    return { page, profile, url: server.url, close };
  } catch (error) {
    await close();
    throw error;
  }
}
