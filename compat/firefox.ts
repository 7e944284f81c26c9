// Starts Firefox for `npm run test:firefox`. Playwright can drive only its own build of it, so this uses Puppeteer.
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import puppeteer from 'puppeteer-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { removeFolder, temporaryFolder } from '../test/support/folders.js';

function findFirefox() {
  const onPath = process.env.PATH.split(path.delimiter).flatMap((folder) =>
    ['firefox-esr', 'firefox'].map((name) => path.join(folder, name)),
  );
  const found = process.env.FIREFOX_PATH ?? onPath.find((file) => fs.existsSync(file));
  if (!found) throw new Error('No Firefox on PATH. Install one, or set FIREFOX_PATH.');
  return found;
}

/** Firefox calls home by itself. What these do not switch off goes to a proxy that hangs up. */
const offline = (proxyPort) => ({
  'app.normandy.enabled': false,
  'app.update.enabled': false,
  'browser.safebrowsing.downloads.enabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'extensions.update.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'network.dns.disablePrefetch': true,
  'network.trr.mode': 5,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.enabled': false,
  'network.proxy.type': 1,
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': proxyPort,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': proxyPort,
});

/** Gives a function that opens a tab. A test fails if a script in its tab throws. */
export async function startFirefox({ keepsLivePages = true } = {}) {
  const proxy = net.createServer((socket) => socket.destroy());
  await new Promise((resolve) => proxy.listen(0, '127.0.0.1', resolve));
  const home = temporaryFolder();
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: findFirefox(),
    env: { ...process.env, HOME: home },
    timeout: 90_000,
    extraPrefsFirefox: {
      ...offline(proxy.address().port),
      'browser.sessionhistory.max_total_viewers': keepsLivePages ? 8 : 0,
      // The visitor says yes when Reload asks to send the form again.
      'dom.confirm_repost.testing.always_accept': true,
    },
  });
  afterAll(async () => {
    await browser.close();
    proxy.close();
    removeFolder(home);
  });

  return async function openTab() {
    const page = await browser.newPage();
    const complaints = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    onTestFinished(async () => {
      await page.close();
      expect(complaints).toEqual([]);
    });
    return page;
  };
}
