import { type Browser, chromium } from 'playwright-core';
import { findProgram } from '../../src/system/programs.ts';
import { defer, type Glisten } from '../support/index.ts';

const OFFLINE_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export const LAPTOP = { viewport: { width: 1366, height: 768 } };
export const PHONE = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };

/** The system's Chromium, headless. */
export async function startBrowser(): Promise<Browser> {
  const executablePath = findProgram('chromium') ?? findProgram('chromium-browser');
  if (!executablePath) throw new Error('Chromium is not on the PATH. `npm test` installs what tests need.');
  const browser = await chromium.launch({ executablePath, args: OFFLINE_FLAGS });
  defer(() => browser.close());
  return browser;
}

/** The address that a show started with `--panel` prints. */
export async function panelUrl(show: Glisten): Promise<URL> {
  const line = await show.waitForLine(/http:\S+token=/);
  return new URL(line.slice(line.indexOf('http:')));
}
