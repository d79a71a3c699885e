import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const DATA = process.env.NMF_DATA ?? join(__dirname, '../../../shared/data');

const requireOutsideJest = process.getBuiltinModule('node:module').createRequire(__filename);

export const dataPath = (name: string) => join(DATA, name);

/** Reads a real data set with the built reader, as Jest's sandbox slows parsers severalfold. */
export function readData(name: string, options?) {
  return requireOutsideJest('../../dist/cjs/node/read-host-matrix.js').readHostMatrix(
    dataPath(name),
    options,
  );
}

function skipping(what: string) {
  return (name: string, body: () => void) => {
    process.stderr.write(`Skipped, for want of ${what}: ${name}\n`);
    describe.skip(name, body);
  };
}

/** For tests on the real data sets, which cannot be shipped. */
export const describeWithData = existsSync(dataPath('expected.json'))
  ? describe
  : skipping('the real data sets (set NMF_DATA)');

/** For tests that need `what`. With NMF_REQUIRE_ALL=1, they fail instead of being skipped. */
export function describeIf(available: unknown, what: string) {
  if (available) return describe;
  if (process.env.NMF_REQUIRE_ALL !== '1') return skipping(what);
  return (name: string) =>
    test(name, () => {
      throw new Error(`NMF_REQUIRE_ALL is set, but ${what} was not found.`);
    });
}

/** The path of the first of these programs that is on PATH. */
export function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export const chromiumPath =
  process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome');

export function launchChromium(args: string[] = []) {
  const { chromium } = require('playwright-core');
  return chromium.launch({ executablePath: chromiumPath, args: ['--disable-quic', ...args] });
}

export const firefoxPath = process.env.FIREFOX ?? findProgram('firefox-esr', 'firefox');

/** What Puppeteer's own profile leaves on of Firefox's background networking. */
const OFFLINE = {
  'app.normandy.enabled': false,
  'browser.region.network.url': '',
  'browser.region.update.enabled': false,
  'browser.topsites.contile.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  // With no names resolved, nothing that this list misses can leave either.
  'network.dns.disabled': true,
  'network.proxy.type': 0,
  'network.trr.mode': 5,
};

/** Playwright drives only its own build of Firefox; Puppeteer drives any, over WebDriver BiDi. */
export function launchFirefox() {
  // Puppeteer imports parts of itself lazily, which Jest's sandbox does not allow.
  return requireOutsideJest('puppeteer-core').launch({
    browser: 'firefox',
    executablePath: firefoxPath,
    // Under automation, a worker that starts another often hangs. With one core, none does unasked.
    extraPrefsFirefox: { ...OFFLINE, 'dom.maxHardwareConcurrency': 1 },
  });
}
