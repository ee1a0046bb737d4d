import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { writeSigmf } from '../../sinks/sigmf-writer.js';
import { launchBrowser } from '../support/browser.js';
import { startFedMonitor, startMonitor, type MonitorProcess } from '../support/monitor.js';
import { TestSignal } from '../support/signal.js';

const RATE_HZ = 5e6;

let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

async function owned<T extends MonitorProcess>(starting: Promise<T>) {
  const monitor = await starting;
  onTestFinished(() => void monitor.child.kill('SIGKILL'));
  return monitor;
}

/** A test fails if its page throws, breaks its security policy or asks another server for anything. */
async function open(url: string, width = 1100) {
  const page = await browser.newPage({ viewport: { width, height: 700 } });
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => /Security Policy/.test(line.text()) && faults.push(line.text()));
  page.on(
    'request',
    (asked) => asked.url().includes(new URL(url).host) || faults.push(asked.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

const shows = (page: Page, selector: string, text: string | RegExp) =>
  page.locator(selector).filter({ hasText: text }).first().waitFor({ timeout: 60_000 });

describe('the dashboard', () => {
  it('shows the fail of a second class, and the verdict of each', async () => {
    const classes = ['--class', 'fcc/15.519,rss-220/handheld'];
    const { url } = await owned(startMonitor('sim:tag?channel=3', '--rate', '20M', ...classes));
    const page = await open(url);
    await shows(page, '#verdict', 'FAIL');
    await shows(page, '#margin', /−26\.\d dB/);
    await shows(page, '#verdicts', /PASS fcc\/15\.519\s*FAIL rss-220\/handheld/);
  });

  it('follows a pass, a fail, a reset, a lost connection and a new monitor', async () => {
    const monitor = await owned(startFedMonitor(RATE_HZ));
    const page = await open(monitor.url);
    await shows(page, '#verdict', 'PASS');
    await shows(page, '#margin', '+8.7 dB');
    await shows(page, '#banner', '6.501 GHz');

    monitor.burst();
    await shows(page, '#verdict', 'FAIL');
    await shows(page, '#margin', /−5\.\d dB/);
    expect(await page.title()).toMatch(/^FAIL/);

    await page.getByRole('button', { name: 'Reset hold' }).click();
    await shows(page, '#verdict', 'PASS');

    monitor.child.kill('SIGKILL');
    await shows(page, '#verdict', 'NO CONNECTION');
    expect(await page.locator('#banner').innerText()).not.toMatch(/PASS|\+8\.7/);
    expect(await page.getByRole('button', { name: 'Reset hold' }).isDisabled()).toBe(true);

    await owned(startFedMonitor(RATE_HZ, '--port', new URL(monitor.url).port));
    await shows(page, '#verdict', 'PASS');
  });

  it('takes a pass off the screen when the server freezes, or the samples stop', async () => {
    const { url, child, setFeeding } = await owned(startFedMonitor(RATE_HZ));
    const page = await open(url);
    await shows(page, '#verdict', 'PASS');
    child.kill('SIGSTOP');
    await shows(page, '#verdict', 'NO CONNECTION');
    child.kill('SIGCONT');
    await shows(page, '#verdict', 'PASS');
    setFeeding(false);
    await shows(page, '#verdict', 'NO SAMPLES');
  });

  it('marks, compares, converts, downloads and changes class from the keyboard', async () => {
    const { url, burst } = await owned(startFedMonitor(RATE_HZ, '--token', 'secret'));
    const page = await open(url);
    await shows(page, '#emissions', '6.501 GHz');
    await shows(page, '#detectors', 'RMS');
    await page.keyboard.press('p');
    await shows(page, '#markers strong', /−50\.[01]/);
    await page.keyboard.press('u');
    // At 3 m, dBµV/m is EIRP + 95.2 dB.
    await shows(page, '#markers strong', /^45\.[12]/);

    await page.keyboard.press('f');
    burst();
    await shows(page, '#markers', /Δ reference \+1[34]\.\d dB/);
    await shows(page, '#banner', /1[34]\.\d dB worse than the reference/);

    const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('d')]);
    expect(JSON.parse(readFileSync(await download.path(), 'utf8')).verdict).toBe('fail');

    await page.getByLabel('Class').selectOption('rss-220/vehicular');
    // That class allows −61.3 dBm here.
    await shows(page, '#checks', 'limit 33.9');

    await shows(await open(new URL(url).origin), '#verdict', 'TOKEN NEEDED');
  });

  it('zooms to an emission on a click, and asks for the detail there', async () => {
    const { url } = await owned(startFedMonitor(20e6));
    const page = await open(url);
    const views: any[] = [];
    page.on('websocket', (socket) =>
      socket.on('framesent', ({ payload }) => views.push(JSON.parse(`${payload}`))),
    );
    await page.reload();
    await page.locator('#emissions button', { hasText: '6.501 GHz' }).first().click();
    await expect.poll(() => views[0]?.type, { timeout: 60_000 }).toBe('view');
    const { fromHz, toHz } = views[0].range;
    expect((fromHz + toHz) / 2e6).toBeCloseTo(6501, 0);
    expect(toHz - fromHz).toBeLessThan(16e6);
  });

  it('reads, marks and zooms with the mouse', async () => {
    const page = await open((await owned(startFedMonitor(RATE_HZ))).url);
    await shows(page, '#emissions', '6.501 GHz');
    const { x, y, width, height } = (await page.locator('#spectrum .u-over').boundingBox())!;
    const moveTo = (share: number) => page.mouse.move(x + share * width, y + height / 2);
    const mhzAt = async (share: number) => {
      await moveTo(share);
      return 1000 * parseFloat(await page.locator('#readout').innerText());
    };
    const spanMhz = async () => ((await mhzAt(0.9)) - (await mhzAt(0.1))) / 0.8;
    const [whole, middle] = [await spanMhz(), await mhzAt(0.5)];

    await page.mouse.click(x + (0.5 + (6501 - middle) / whole) * width, y + height / 2);
    await shows(page, '#markers strong', /−50\.[012]/);

    await moveTo(0.25);
    await page.mouse.down();
    await moveTo(0.75);
    await page.mouse.up();
    expect((await spanMhz()) / whole).toBeCloseTo(0.5, 1);

    await page.mouse.wheel(0, -150);
    await expect.poll(async () => (await spanMhz()) / whole).toBeCloseTo(0.5 / Math.SQRT2, 1);

    await page.mouse.dblclick(x + width / 2, y + height / 2);
    expect((await spanMhz()) / whole).toBeCloseTo(1, 1);
  });

  it("fits a phone, and shows a file's name as text", async () => {
    const folder = mkdtempSync(join(tmpdir(), 'limitline-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const name = '<img src=x onerror=alert(1)>';
    const signal = new TestSignal({ rateHz: RATE_HZ, centerHz: 6.5e9, seconds: 0.05 }).noise(0.01);
    const { metaPath } = await writeSigmf(join(folder, name), signal.blocks('i16'));
    const page = await open((await owned(startMonitor(metaPath))).url, 360);
    await shows(page, '#verdict', 'INCONCLUSIVE');
    await shows(page, '#input', name);
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  });
});
